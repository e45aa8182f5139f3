/** Matrices and boxes, in PDF's own notation. */

export type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];
export type Box = [left: number, bottom: number, right: number, top: number];
export type Point = [x: number, y: number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];

export function transform([a, b, c, d, e, f]: Matrix, [x, y]: Point): Point {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** The matrix that applies `first`, and then `second`. */
export function multiply(first: Matrix, second: Matrix): Matrix {
  const [a, b, c, d, e, f] = first;
  const [p, q, r, s] = second;
  return [a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, ...transform(second, [e, f])];
}

export function boxAround(points: Point[]): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
  }
  return [left, bottom, right, top];
}

export function cornersOf([left, bottom, right, top]: Box): Point[] {
  return [left, right].flatMap((x) => [bottom, top].map((y): Point => [x, y]));
}

export function transformBox(matrix: Matrix, box: Box): Box {
  return boxAround(cornersOf(box).map((corner) => transform(matrix, corner)));
}

export function intersection(a: Box, b: Box): Box {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])];
}

export function grown([left, bottom, right, top]: Box, by: number): Box {
  return [left - by, bottom - by, right + by, top + by];
}

export function overlaps(a: Box, b: Box): boolean {
  const [left, bottom, right, top] = intersection(a, b);
  return left <= right && bottom <= top;
}

export function contains(outer: Box, inner: Box): boolean {
  return intersection(outer, inner).every((edge, at) => edge === inner[at]);
}

/** Writes numbers for a content stream, which doesn't allow exponents. */
export const written = (...numbers: number[]) => numbers.map((one) => one.toFixed(5)).join(' ');
