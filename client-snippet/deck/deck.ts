import type { Slide } from '../../protocol/messages.js';
import type { Box } from '../../protocol/preview.js';
import type { EngineModes } from './driver.js';

/** The deck on this page, in the room's terms. The rest of the snippet knows no engine. */
export interface Deck {
  readonly engine: string;
  /** An engine's own presenter or print view, which neither follows nor drives. */
  readonly passive: boolean;
  /**
   * True for a deck that may have to reload in order to go back, although its slides are listed.
   */
  readonly mayReload?: boolean;
  readonly modes?: EngineModes;
  /**
   * Resolves once the latest step asked for is shown; earlier ones may be skipped. A step past the
   * end shows the last. It never rejects, and works in a hidden window.
   */
  goTo(step: number): Promise<void>;
  /** The step on screen, also after paging by hand; null when that can't be told. Cheap to call. */
  shownStep(): number | null;
  /** The number of the deck's last step, or null while that is unknown. */
  lastStep(): number | null;
  /** Null when the engine's slides can't be listed. */
  outline(): Promise<Slide[] | null>;
  /** The slide's box in the viewport. */
  box(): Box;
  /** Holds the current slide's content, such as its videos. */
  content(): Element;
  /**
   * Called when the room has a new outline, which this deck may learn from. Only viewers call it.
   */
  outlineChanged?(): void;
  /** Undoes whatever this deck set up on the page, because another driver is taking over. */
  stop?(): void;
}
