import type { Rect } from '../../../../protocol/pdf-deck.js';
import { floatOut, intOut, OUT, pdfium } from './library.js';

const PRECISION = 100_000;
const PROBE_POINTS = 1_000;

/** Turns a page's own coordinates into fractions of the page as shown: cropped and rotated. */
export class PageSpace {
  private readonly origin: [number, number];
  private readonly alongX: [number, number];
  private readonly alongY: [number, number];

  constructor(page: number) {
    const shown = (x: number, y: number): [number, number] => {
      pdfium.FPDF_PageToDevice(page, 0, 0, PRECISION, PRECISION, 0, x, y, OUT, OUT + 4);
      return [intOut(0) / PRECISION, intOut(1) / PRECISION];
    };
    const [left, top] = (this.origin = shown(0, 0));
    const perPoint = ([x, y]: [number, number]): [number, number] => [
      (x - left) / PROBE_POINTS,
      (y - top) / PROBE_POINTS,
    ];
    this.alongX = perPoint(shown(PROBE_POINTS, 0));
    this.alongY = perPoint(shown(0, PROBE_POINTS));
  }

  direction(x: number, y: number): [number, number] {
    return [x * this.alongX[0] + y * this.alongY[0], x * this.alongX[1] + y * this.alongY[1]];
  }

  /** The rectangle that the last call left in `OUT`, as two corners. */
  rectOut(read = floatOut): Rect {
    const [x1, y1] = this.direction(read(0), read(1));
    const [x2, y2] = this.direction(read(2), read(3));
    return {
      x: this.origin[0] + Math.min(x1, x2),
      y: this.origin[1] + Math.min(y1, y2),
      width: Math.abs(x2 - x1),
      height: Math.abs(y2 - y1),
    };
  }
}
