import type { InkView } from '../../browser/ink/room-ink.js';
import type { InkUpdate, LivePoints } from '../../protocol/ink.js';
import type { Point, PointerUpdate, Zoom } from '../../protocol/messages.js';

/** What lies over the slide, or magnifies it. */
export interface Marks {
  pointers: ReadonlyMap<number, Point>;
  ink: InkView;
  zoom: Zoom | null;
}

/** One of the server's events that came before the code that draws it. */
export type MissedEvent =
  ['ink', InkUpdate] | ['writing', LivePoints[]] | ['pointers', PointerUpdate[]];
