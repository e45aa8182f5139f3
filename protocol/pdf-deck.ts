/** What the server and the page of a PDF deck agree on: its data, and the pictures that exist. */
import type { Slide } from './messages.js';

/** In fractions of the whole, from its top left corner. */
export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/**
 * The data that is embedded in the page. Only a presenter's copy has the slides' notes and text.
 */
export interface DeckData {
  /** Part of every address, so that browsers may keep what they fetched for good. */
  version: string;
  slides: Slide[];
  /** Each step's width divided by its height. */
  ratios: number[];
  /** The stage loads clips ahead, and plays those that the deck's animation starts. */
  isStage?: boolean;
}

export interface PageLink {
  box: Rect;
  label: string;
  /** A web address, or `#` and a step. */
  href: string;
}

/** A video, a sound or an animated GIF, which is played on top of the picture. */
export interface PageClip {
  kind: 'video' | 'audio' | 'gif';
  /** A name in the version's folder. */
  src: string;
  box: Rect;
  /** The part of the clip's own picture that fills the box, if it is cropped. */
  crop?: Rect | undefined;
  /** Whether the deck's animation starts it on this step. */
  autoplay?: boolean;
}

/** Fetched for each step, with its picture. */
export interface PageContent {
  lines: string[];
  links: PageLink[];
  clips?: PageClip[];
}

/** A whole picture is this wide at 16:9. Any other shape gets as many pixels. */
export const SIZES = [480, 960, 1280, 1920, 2560, 3840] as const;
/** Past the largest size, a page is cut into this many tiles each way, all of `TILE_SIZE`. */
export const GRIDS = [3, 4, 6, 8, 12, 16] as const;
export const TILE_SIZE = 1920;
const LONGEST_SIDE = 8192;

export interface Picture {
  step: number;
  size: number;
  tile?: { grid: number; column: number; row: number };
}

export function pixelsOf(ratio: number, size: number): { width: number; height: number } {
  const width = size * Math.sqrt(ratio / (16 / 9));
  const side = (length: number) => Math.max(1, Math.min(LONGEST_SIDE, Math.round(length)));
  return { width: side(width), height: side(width / ratio) };
}

export function pictureName({ step, size, tile }: Picture): string {
  return `${step}-${tile ? `${tile.grid}-${tile.column}-${tile.row}` : size}.webp`;
}

export const contentName = (step: number) => `${step}.json`;
export const folderOf = (version: string) => `pages/${version}/`;
