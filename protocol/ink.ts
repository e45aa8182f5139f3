/** Ink: the strokes on a slide or on one of its boards, and the messages that carry them. */

export interface Stroke {
  /** `#rrggbb`. */
  color: string;
  /** x, y, x, y, … in slide units. Straight lines join them. */
  points: number[];
  /** In slide units, measured across the slide. Left out, it is `DEFAULT_WIDTH`. */
  width?: number;
  /** One for each point, up to `FULL_PRESSURE`. At half of that, the line is `width` wide. */
  pressures?: number[];
  /** What lies under the stroke shows through. */
  highlighter?: boolean;
  /** Chosen by the sender. A sheet never takes a second stroke with the same id. */
  id?: string;
  /** Set by the server, for pages of earlier releases, which can't read a board from the state. */
  onBoard?: true;
}

export const DEFAULT_WIDTH = 50;
export const FULL_PRESSURE = 100;
export const BOARD_COLOR = '#ffffff';

/** What ink is written on: a slide, or one of the blank boards that are kept with it. */
export interface Sheet {
  slide: number;
  /** From 1, and 0 for the slide itself. */
  board: number;
}

/** Without `board`, a command means the board that is up over that slide, or else the slide. */
interface Target {
  slide: number;
  board?: number;
}

export type InkCommand =
  | (Target & { type: 'ink'; stroke: Stroke })
  /** `ids` are those that `strokeId` gives. */
  | (Target & { type: 'erase-ink'; ids: string[] })
  | (Target & { type: 'clear-ink' })
  /** These two take back, and repeat, the sender's own last action on that sheet. */
  | (Target & { type: 'undo-ink' })
  | (Target & { type: 'redo-ink' });

/** Turns the strokes on show into: the first `keep` of those already held, then `add`. */
export interface InkUpdate {
  slide: number;
  /** Left out for the slide itself. */
  board?: number;
  keep: number;
  add: Stroke[];
  /** Only for clients with `Handshake.inkEdits`: the indexes of kept strokes that go too. */
  drop?: number[];
  /**
   * Also only for those clients: the index at which each added stroke goes, instead of at the end.
   */
  at?: number[];
}

/** The newest points of a stroke that is still being written. With none, it is withdrawn. */
export interface LivePoints extends Sheet {
  stroke: Stroke & { id: string };
}

/** The reply to `GET /api/ink`. */
export interface SlideInk {
  slide: number;
  strokes: Stroke[];
  /** Each board's strokes, up to the last board that has any. */
  boards: Stroke[][];
}

export function applyInk(held: readonly Stroke[], { keep, add, drop, at }: InkUpdate): Stroke[] {
  const strokes = held.slice(0, keep).filter((_, index) => !drop?.includes(index));
  add.forEach((stroke, index) => strokes.splice(at?.[index] ?? strokes.length, 0, stroke));
  return strokes;
}

export function countPoints(strokes: readonly Stroke[]): number {
  return strokes.reduce((sum, { points }) => sum + points.length / 2, 0);
}

/** A stroke that was sent without an id is named by a hash of what it shows (FNV-1a). */
export function strokeId({ id, color, points, width = DEFAULT_WIDTH }: Stroke): string {
  if (id) return id;
  let hash = 0x811c9dc5;
  for (const value of [parseInt(color.slice(1), 16), width, ...points]) {
    hash = Math.imul(hash ^ value, 0x01000193);
  }
  return `_${(hash >>> 0).toString(36)}`;
}

/** Continues a live stroke with its next points. */
export function joinPoints<Live extends Stroke>(start: Stroke, next: Live): Live {
  const joined = { ...next, points: [...start.points, ...next.points] };
  if (next.pressures) joined.pressures = [...(start.pressures ?? []), ...next.pressures];
  return joined;
}
