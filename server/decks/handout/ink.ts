import {
  colorString,
  LineCapStyle,
  LineJoinStyle,
  popGraphicsState,
  pushGraphicsState,
  setLineJoin,
  type PDFPage,
} from '@cantoo/pdf-lib';
import type { Stroke } from '../../../protocol/ink.js';
import type { Rect } from '../../../protocol/pictures.js';
import { strokeShape } from '../../../protocol/stroke-shape.js';

export const colorOf = (hex: string) => colorString(hex).rgb;

/** `box` is the slide's own, in shares of the page. */
export function drawInk(page: PDFPage, strokes: Stroke[], box: Rect): void {
  if (strokes.length === 0) return;
  const { width, height } = page.getSize();
  const size = { width: box.width * width, height: box.height * height };
  const corner = { x: box.x * width, y: (1 - box.y) * height };
  page.pushOperators(pushGraphicsState(), setLineJoin(LineJoinStyle.Round));
  for (const stroke of strokes) {
    const { points, lineWidth, opacity, color: hex } = strokeShape(stroke, size);
    const path = `M${points.map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join('L')}`;
    const [color, alpha] = [colorOf(hex), opacity < 1 ? opacity : undefined];
    const line = { borderColor: color, borderOpacity: alpha, borderLineCap: LineCapStyle.Round };
    if (lineWidth === null) page.drawSvgPath(`${path}Z`, { ...corner, color, opacity: alpha });
    else page.drawSvgPath(path, { ...corner, ...line, borderWidth: lineWidth });
  }
  page.pushOperators(popGraphicsState());
}
