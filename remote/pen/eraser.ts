/** Erases every stroke that it touches, whole. One sweep is one action, which one Undo takes back. */
import { Store } from '../../browser/store.js';
import { DEFAULT_WIDTH, strokeId, type Sheet, type Stroke } from '../../protocol/ink.js';
import type { Point } from '../../protocol/messages.js';
import { currentSheet, expectedStrokes, sendInk, without } from './outbox.js';
import { distanceToLine, type Sample } from './smoothing.js';

const RADIUS_PX = 8;

/** The ids of the strokes that the sweep under way has touched. */
export const swept = new Store<string[]>([]);
let sweep: { sheet: Sheet | undefined; last: Point } | undefined;

/** `pixel` is the size of one of the screen's pixels in slide units, across and down. */
export function erase(to: Point, pixel: Point): void {
  const { sheet, last } = sweep ?? { sheet: currentSheet(), last: to };
  sweep = { sheet, last: to };
  // A fast sweep can jump over a thin stroke, so the points between its two positions are tested
  // too.
  const [across, down] = [(to.x - last.x) / pixel.x, (to.y - last.y) / pixel.y];
  const count = Math.max(1, Math.ceil(Math.hypot(across, down) / RADIUS_PX));
  const spots = Array.from({ length: count }, (_, index): Sample => [
    to.x / pixel.x - (across * index) / count,
    to.y / pixel.y - (down * index) / count,
    0,
  ]);
  const left = without(expectedStrokes(), swept.value);
  const hit = left.filter((stroke) => touches(stroke, spots, pixel));
  if (hit.length > 0) swept.set([...swept.value, ...hit.map(strokeId)]);
}

export function endSweep(isKept: boolean): void {
  const ids = swept.value;
  if (isKept && sweep?.sheet && ids.length > 0) sendInk({ type: 'erase-ink', ...sweep.sheet, ids });
  sweep = undefined;
  if (ids.length > 0) swept.set([]);
}

/** `spots` are in pixels. */
function touches(
  { points, width = DEFAULT_WIDTH }: Stroke,
  spots: Sample[],
  pixel: Point,
): boolean {
  const reach = RADIUS_PX + width / pixel.x / 2;
  const line = Array.from({ length: points.length / 2 }, (_, index): Sample => [
    (points[2 * index] ?? 0) / pixel.x,
    (points[2 * index + 1] ?? 0) / pixel.y,
    0,
  ]);
  const [xs, ys] = [line.map(([x]) => x), line.map(([, y]) => y)];
  const [left, right] = [Math.min(...xs) - reach, Math.max(...xs) + reach];
  const [top, bottom] = [Math.min(...ys) - reach, Math.max(...ys) + reach];
  return spots
    .filter(([x, y]) => x >= left && x <= right && y >= top && y <= bottom)
    .some((spot) => line.some((to, at) => distanceToLine(spot, line[at - 1] ?? to, to) <= reach));
}
