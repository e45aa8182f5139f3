/**
 * A served deck of any kind as a list of steps, each with a picture and its text. It is made from
 * the audience's copy, so it holds no notes, and anyone may fetch it.
 *
 * A page fetches `PICTURES_PATH`, and again whenever the room's state names another version. Each
 * step's files are then in the index's `folder`, under `contentName` and `pictureName`. A reply of
 * 200 may be cached for good, unless it says otherwise. A request for a step that is still to be
 * taken waits for it, and after a while gets 503. A 404 means that the step has no picture, and a
 * 410 that the deck has been saved since.
 *
 * The steps are those of the deck's first page. They don't apply while the state has a `page`.
 */
import type { PageLink, Rect } from './pdf-deck.js';

export { contentName, pictureName, pixelsOf } from './pdf-deck.js';
export type { PageLink, Picture, Rect } from './pdf-deck.js';

/** Relative to the server's root. It always answers with a `PictureIndex`. */
export const PICTURES_PATH = '_deckhand/steps/index.json';
export const stepsFolder = (version: string) => `_deckhand/steps/${version}/`;

/** Every deck with pictures has these two sizes. A phone starts with no more than `PHONE_SIZE`. */
export const THUMBNAIL_SIZE = 480;
export const PHONE_SIZE = 960;

export type PictureIndex = AvailablePictures | NoPictures;

export interface AvailablePictures {
  /** While they are being taken, the step on show is there, and the others come as they are needed. */
  status: 'ready' | 'taking';
  /** The deck's version, as in the room's state. */
  version: string;
  /** Relative to the server's root, and ending in a slash. */
  folder: string;
  /** The sizes that each picture has, smallest first. See `pixelsOf`. */
  sizes: number[];
  /** Whether the tiles of `GRIDS` exist too. */
  hasTiles: boolean;
  /** The first picture's width divided by its height. */
  ratio: number;
  /** The number of steps of each slide. Null if the deck's slides can't be listed. */
  slides: number[] | null;
}

export interface NoPictures {
  /** While it is `waiting`, ask again every few seconds. `none` holds until the deck is saved. */
  status: 'waiting' | 'none';
  cause: 'no-presenter' | 'starting' | 'no-deck' | 'hosted' | 'off' | 'no-browser' | 'failed';
  /** Where the deck itself is: a web address, or one relative to the server's root. Null if unknown. */
  deckUrl: string | null;
}

/** What is fetched for each step, beside its picture. */
export interface StepContent {
  /** From 1. Where slides can't be listed, it is the step. */
  slide: number;
  /** The slide's title. It may be empty, and it is usually among the blocks too. */
  title: string;
  /** The picture's width divided by its height. */
  ratio: number;
  /** The slide's own box within the picture. Points, ink and zoom are measured across it. */
  box: Rect;
  /** The text that the step shows, in reading order. It is all plain text, never HTML. */
  blocks: Block[];
  /** Where the links are in the picture. */
  links: PageLink[];
  /** The step has a video, a sound, a frame or a form, which only the deck itself can offer. */
  isInteractive?: true;
  /** The text's language, if the deck states it. */
  language?: string;
}

export type Block =
  | { type: 'heading'; level: number; spans: Span[] }
  | { type: 'paragraph'; spans: Span[] }
  /** `depth` is 0 in an outermost list. Only an ordered list's items have a `number`. */
  | { type: 'item'; depth: number; number?: number; spans: Span[] }
  | { type: 'code'; text: string }
  | { type: 'image'; alt: string }
  | { type: 'table'; rows: string[][]; hasHeader: boolean };

export interface Span {
  text: string;
  /** A web address, a path relative to the server's root, or `#` and a step, as in `PageLink`. */
  href?: string;
  isCode?: true;
}
