/** Arithmetic on rectangles. */
import type { Rect } from '../../../protocol/pdf-deck.js';

export function holdsMiddleOf(outer: Rect, { x, y, width, height }: Rect): boolean {
  const [across, down] = [x + width / 2 - outer.x, y + height / 2 - outer.y];
  return across >= 0 && across <= outer.width && down >= 0 && down <= outer.height;
}

export function relativeTo(outer: Rect, { x, y, width, height }: Rect): Rect {
  const rounded = (value: number) => Math.round(value * 10_000) / 10_000;
  return {
    x: rounded((x - outer.x) / outer.width),
    y: rounded((y - outer.y) / outer.height),
    width: rounded(width / outer.width),
    height: rounded(height / outer.height),
  };
}

export function union(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  const width = Math.max(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.max(a.y + a.height, b.y + b.height) - y };
}

/** The area that two rectangles share. */
export function overlap(a: Rect, b: Rect): number {
  const both = union(a, b);
  const [width, height] = [a.width + b.width - both.width, a.height + b.height - both.height];
  return Math.max(0, width) * Math.max(0, height);
}
