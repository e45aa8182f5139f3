/** How long a deck gets for each thing that it may do, in milliseconds. */

/** A page that has not changed for this long has ended its move. */
export const QUIET_MS = 120;
/** The longest that a transition may take, and that a deck may ignore its controls during one. */
export const MOVE_MS = 1_600;
/** How long a press gets to show, in a deck that is known to answer at once and in any other. */
export const ANSWER_MS = { prompt: 150, slow: 1_000 };
/** How often a page that is expected to change by itself is read again. */
export const POLL_MS = 400;
/** How long a deck gets to start: at least, and at most if there is a sign that it still will. */
export const START_MS = { least: 3_000, most: 15_000 };
