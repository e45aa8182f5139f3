/** What the pager needs from a way of reading a deck's position. */
import type { Direction } from './controls.js';
import type { Changes, Judge } from './move.js';

export interface Reader {
  /** How many steps are known to exist. */
  readonly length: number;
  /** Whether the reader would recognise this step on screen. */
  knows(step: number): boolean;
  /** The step on screen, up to `limit`. Of several that fit, it is the nearest to `expected`. */
  locate(expected: number, limit?: number): number | null;
  /** Like `locate`, for a deck that was at rest on `step`. It is cheap enough to call often. */
  recheck(step: number | null): number | null;
  /** Takes what is on screen for this step, which is the first of a slide. */
  enter(step: number): void;
  cutAfter(step: number): void;
  /** Call it just before the deck is paged from a step, to judge the result. */
  watch(from: number | null, direction: Direction): Watch;
  /** The element that holds the slide on screen, if one does. */
  slide(): Element | undefined;
}

/** Judges what one press has done, and which step it has led to. */
export interface Watch extends Judge {
  /** Whether the move has passed over a slide that was expected next. */
  skipped(): boolean;
  /** If the move has led back to the deck's first slide, the step that is shown again. */
  repeated(): number | null;
  /** Records the step that was reached, if it is new, and returns its number. */
  land(changes: Changes): number | null;
}
