/** Chooses the smallest pictures that are sharp on this screen. */
import { GRIDS, pixelsOf, SIZES, TILE_SIZE, type Picture } from '../../protocol/pdf-deck.js';

/** A picture may be stretched this much before the next size is fetched. */
const STRETCH = 1.05;
/** A phone's finer pixels can't be told apart, and would double what it downloads. */
const PHONE = { shortSide: 500, pixelRatio: 2 };

export const isPhone = () => Math.min(screen.width, screen.height) < PHONE.shortSide;

/** The remote's previews are laid out at a projector's size, and then scaled down. */
function frameScale(): number {
  const frame = window.frameElement;
  return frame ? frame.getBoundingClientRect().width / innerWidth : 1;
}

/** How many of the screen's pixels one of the page's takes, before any zoom. */
export function density(): number {
  return Math.min(devicePixelRatio, isPhone() ? PHONE.pixelRatio : Infinity) * frameScale();
}

const isEnough = (ratio: number, size: number, pixels: number) =>
  pixelsOf(ratio, size).width * STRETCH >= pixels;

export const sizeFor = (sizes: readonly number[], ratio: number, pixels: number): number =>
  sizes.find((size) => isEnough(ratio, size, pixels)) ?? Math.max(...sizes);

/** The tiles that are in view, when no whole picture is `pixels` wide. */
export function tilesFor(step: number, ratio: number, pixels: number, box: DOMRect): Picture[] {
  if (window.frameElement || isEnough(ratio, Math.max(...SIZES), pixels)) return [];
  const grid =
    GRIDS.find((grid) => isEnough(ratio, TILE_SIZE, pixels / grid)) ?? Math.max(...GRIDS);
  const {
    offsetLeft = 0,
    offsetTop = 0,
    width = innerWidth,
    height = innerHeight,
  } = window.visualViewport ?? {};
  const inView = (start: number, length: number, from: number, extent: number) =>
    [...Array(grid).keys()].filter(
      (at) =>
        start + (length * (at + 1)) / grid > from && start + (length * at) / grid < from + extent,
    );
  return inView(box.top, box.height, offsetTop, height).flatMap((row) =>
    inView(box.left, box.width, offsetLeft, width).map((column) => ({
      step,
      size: TILE_SIZE,
      tile: { grid, column, row },
    })),
  );
}
