/** The published types for writing a driver: `import type { Driver } from 'deckhand/driver'`. */
import type { Slide } from '../../protocol/messages.js';
import type { Position } from '../../protocol/steps.js';

export type { Position, Slide };

/** What an engine does besides paging. Each member is for engines that have such a thing. */
export interface EngineModes {
  /** True while its overview of all slides is open. The room waits for the stage's choice. */
  inOverview?(): boolean;
  closeOverview?(): void;
  /** True while it blanks the screen. On the stage, that and the room's blackout are one state. */
  isPaused?(): boolean;
  /** Called only when `isPaused()` differs. */
  setPaused?(paused: boolean): void;
  /** Stops it from advancing by itself. Called in viewers and previews, which follow the stage's timer. */
  stopTimer?(): void;
  /**
   * Takes in the served deck as it was last saved, without a reload, and resolves to the
   * `data-deckhand-version` of the page that it read. Called on the stage, which then stays full screen.
   */
  loadSaved?(): Promise<string | undefined>;
  /**
   * Asked when the engine prevented a key's default action but did not move. `changed` has the
   * nodes that changed meanwhile. Returns true if the engine did nothing with the key.
   */
  ignoredKey?(event: KeyboardEvent, changed: Node[]): boolean;
}

/** Teaches Deckhand one slide engine. */
export interface Driver extends EngineModes {
  name: string;
  /** True once this engine is on the page and ready. Left out, it counts as true. */
  detect?(): boolean;
  slides(): Slide[] | Promise<Slide[]>;
  /** Shows a position, from wherever the deck is, without adding a history entry. */
  show(position: Position): void | Promise<void>;
  /** What is on screen now. */
  position(): Position;
  /** The element whose box is the slide's box. Left out, it is the window. */
  box?(): Element | null;
  /** The element with the current slide's content, where that isn't `box()`. */
  content?(): Element | null;
  /** True in an engine's own presenter or print view, which neither follows nor drives. */
  passive?(): boolean;
}

declare global {
  interface Window {
    /** A page's own drivers, tried before the built-in ones. Push at any time. */
    deckhandDrivers?: Driver[];
  }
}
