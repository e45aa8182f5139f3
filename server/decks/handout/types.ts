/** What the handout's thread is asked. */
import type { Rect } from '../../../protocol/pictures.js';
import type { SlideAdditions } from '../../common/handout.js';

export const WHOLE: Rect = { x: 0, y: 0, width: 1, height: 1 };

/** One step of the deck, as a page of some PDF. */
export interface PrintedStep {
  /** The path of that PDF. */
  file: string;
  index: number;
  /** The part of the page that the audience saw. */
  crop: Rect;
  /** The slide's own box within that part. Ink is measured across it. */
  box: Rect;
  /** The text on screen. */
  lines: string[];
  /** For an HTML deck, the path of a JPEG of the screen. It stands in for a print that differs from it. */
  screenshot?: string;
}

export interface HandoutSlide extends SlideAdditions {
  number: number;
  title: string;
  steps: PrintedStep[];
}

export type HandoutCalls = {
  add(slide: HandoutSlide): Promise<void>;
  finish(title: string): Promise<{ bytes: ArrayBuffer }>;
};
