/** A step's picture, as sharp as the screen needs it, with its links over it. */
import type { PageLink, Picture } from '../../protocol/pdf-deck.js';
import { Downloads, type Loaded } from './downloads.js';
import { create, place, setChildren } from './elements.js';
import { density, sizeFor, tilesFor } from './sharpness.js';

/** Nothing tells a page that it has been magnified, so the view's owner calls `show` this often. */
export const RECHECK_MS = 200;
/** A picture that is drawn this much wider than its place has been magnified. */
const MAGNIFIED = 1.1;

/** The pictures of one version of a deck. */
export interface PictureSet {
  /** An address that ends in a slash. */
  folder: string;
  sizes: readonly number[];
  hasTiles: boolean;
  /** The largest size to fetch while the picture isn't magnified. */
  largestPlainSize?: number;
}

/** A step, its picture's shape, and the width in CSS pixels that it has when it isn't magnified. */
export interface Fit {
  step: number;
  ratio: number;
  width: number;
}

export interface Showing<Content> {
  /** False while the step's picture is on its way. The one before stays until then. */
  hasPicture: boolean;
  content: Content | undefined;
}

function placeTile({ image, picture: { tile } }: Loaded): HTMLElement {
  const { grid = 1, column = 0, row = 0 } = tile ?? {};
  return place(image, { x: column / grid, y: row / grid, width: 1 / grid, height: 1 / grid });
}

function linkFor({ box, label, href }: PageLink): HTMLElement {
  const link = create('a', { href, draggable: false });
  link.setAttribute('aria-label', label);
  if (!href.startsWith('#'))
    Object.assign(link, { target: '_blank', rel: 'noreferrer', title: href });
  return place(link, box);
}

export class PictureView<Content extends { links: PageLink[] }> {
  /** It fills the element that it is put in. */
  readonly element = create('div', { className: 'picture' });
  private readonly whole = create('div');
  private readonly tiles = create('div');
  private readonly links = create('div');
  private downloads: Downloads<Content> | undefined;
  private linked: Content | undefined;

  /** `arrived` is called when there is something new for `show` to put on screen. */
  constructor(
    private readonly arrived: () => void,
    { hasLinks = true } = {},
  ) {
    this.element.append(this.whole, this.tiles, ...(hasLinks ? [this.links] : []));
  }

  /** `ahead` are the steps to fetch in advance, the most urgent first. */
  show(set: PictureSet, fit: Fit, ahead: Fit[]): Showing<Content> {
    if (this.downloads?.folder !== set.folder) {
      this.stop();
      this.downloads = new Downloads(set.folder, this.arrived);
    }
    const { downloads } = this;
    const { step, ratio } = fit;
    const box = this.element.getBoundingClientRect();
    const width = box.width * (window.visualViewport?.scale ?? 1);
    const pixels = width * density();
    const tiles = set.hasTiles ? tilesFor(step, ratio, pixels, box) : [];
    // Where sharper tiles cover it, the whole picture need only be large enough for the screen.
    const needsLarger = width > fit.width * MAGNIFIED && tiles.length === 0;
    const whole = needsLarger ? { step, size: sizeFor(set.sizes, ratio, pixels) } : plain(set, fit);
    downloads.want([whole, ...tiles, ...ahead.map((next) => plain(set, next))]);

    const shown = downloads.whole(step);
    if (shown) setChildren(this.whole, [shown.image]);
    setChildren(this.tiles, tiles.flatMap((tile) => downloads.tile(tile) ?? []).map(placeTile));
    const content = downloads.content(step);
    if (content !== this.linked) setChildren(this.links, content?.links.map(linkFor) ?? []);
    this.linked = content;
    return { hasPicture: Boolean(shown), content };
  }

  /** Ends the downloads that are under way. */
  stop(): void {
    this.downloads?.want([]);
  }
}

function plain({ sizes, largestPlainSize = Infinity }: PictureSet, fit: Fit): Picture {
  const allowed = sizes.filter((size) => size <= largestPlainSize);
  return { step: fit.step, size: sizeFor(allowed, fit.ratio, fit.width * density()) };
}
