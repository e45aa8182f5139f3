/** A run is one delivery of a deck, from a fresh start to its end: a rehearsal, or the talk itself. */

/**
 * After this long without a presenter's command, a talk counts as abandoned. Its timer stops, and a
 * remote asks whether to start afresh.
 */
export const LEFT_AFTER_MS = 90 * 60_000;

/** Relative to the server's root. Both take `room`, and a remote may name an earlier `run`. */
export const HANDOUT_PATH = 'handout.pdf';
export const HANDOUT_STATUS_PATH = 'api/handout';

export type RunCommand =
  | { type: 'start-afresh' }
  /** Says that the run is still in use, so that no remote asks whether to start afresh. */
  | { type: 'continue' }
  /** With `share`, anyone may fetch the handout until the end is taken back. */
  | { type: 'end'; share?: boolean }
  /** Keeps a run's times as the plan, or with null drops the plan. */
  | { type: 'plan'; run: string | null }
  /** Erases a run that was put aside, with its ink and results. */
  | { type: 'clear-run'; run: string };

export interface Ended {
  /** Whether the handout is shared. */
  handout: boolean;
}

export interface RunSummary {
  id: string;
  /** The server's clock at the presenters' last command. Null while there has been none. */
  activeAt: number | null;
}

/** What a remote is told of the runs of the deck on show. */
export interface Runs {
  current: RunSummary;
  /** Those that were put aside, oldest first. */
  earlier: (RunSummary & { elapsedMs: number })[];
  /**
   * The run that the plan was taken from, and the timer's readings at which the plan enters and
   * leaves the current slide.
   */
  plan: { run: string; fromMs: number; toMs: number } | null;
}

export interface SlideTime {
  slide: number;
  title: string;
  seconds: number;
}

/** From `HANDOUT_STATUS_PATH`. Asking for it starts the work. */
export type HandoutStatus =
  | { status: 'making'; done: number; total: number }
  | { status: 'ready'; bytes: number }
  | { status: 'failed'; message: string };
