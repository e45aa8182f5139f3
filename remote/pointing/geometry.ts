import { LIMITS } from '../../protocol/limits.js';
import { SLIDE_UNITS, type Point, type Zoom } from '../../protocol/messages.js';
import { clamp } from '../numbers.js';

/** A place on the preview's box as the finger sees it, from 0 to 1 each way. */
export interface Spot {
  across: number;
  down: number;
}

const MIDDLE = SLIDE_UNITS / 2;
export const WHOLE_SLIDE: Zoom = { x: MIDDLE, y: MIDDLE, scale: 1 };

/** How far from the middle of the view a share of the box lies, in slide units. */
const offset = (share: number, scale: number) => ((share - 0.5) * SLIDE_UNITS) / scale;

/** The point of the slide that is under a spot. */
export function pointAt({ across, down }: Spot, { x, y, scale }: Zoom): Point {
  const along = (centre: number, share: number) =>
    Math.round(clamp(centre + offset(clamp(share, 0, 1), scale), 0, SLIDE_UNITS));
  return { x: along(x, across), y: along(y, down) };
}

/** The zoom that puts `anchor` under a spot, as nearly as it can with nothing outside in view. */
export function zoomHolding(anchor: Point, { across, down }: Spot, wantedScale: number): Zoom {
  const scale = Math.round(clamp(wantedScale, 1, LIMITS.zoomScale) * 100) / 100;
  const margin = Math.ceil(MIDDLE / scale);
  const along = (held: number, share: number) =>
    clamp(Math.round(held - offset(share, scale)), margin, SLIDE_UNITS - margin);
  return { x: along(anchor.x, across), y: along(anchor.y, down), scale };
}
