/** What a page and its hidden copy tell each other. */
import type { Slide } from '../../../protocol/messages.js';
import type { RowSlide } from './row.js';

/**
 * What the asking page has, and how long it took to get it. The copy waits as long for the same.
 */
export interface Expectation {
  /** The length of its row, or 0 if it has none. */
  slides: number;
  hasKeys: boolean;
  withinMs: number;
}

export type SurveyedSlide = Slide & Omit<RowSlide, 'element'>;

export type Report =
  /** The slides counted since the last report, of a row of `length`. */
  | { deckhand: 'survey'; slides: SurveyedSlide[]; length: number; isNumbered: boolean }
  | { deckhand: 'survey'; ended: 'done' | 'failed' };
