import type { InkUpdate, LivePoints, Stroke } from '../../protocol/ink.js';
import type { Point, Zoom } from '../../protocol/messages.js';

/** What lies over the slide, or magnifies it. Ink is not among it, since `marksOn` listens for that. */
export interface Marks {
  pointers: ReadonlyMap<number, Point>;
  zoom: Zoom | null;
  /** Only the client.js of an earlier release gives these. */
  strokes?: readonly Stroke[];
}

/** An `ink` or a `writing` event that came before the code that draws it. */
export type MissedInk = InkUpdate | LivePoints[];
