import type { Stroke } from '../../protocol/ink.js';
import { strokeShape } from '../../protocol/stroke-shape.js';

const SVG = 'http://www.w3.org/2000/svg';
/** Strokes are drawn at this width and scaled, so a zoom or a transition needs no redrawing. */
const DRAWN_WIDTH = 1_000;

export interface Size {
  width: number;
  height: number;
}

function pathOf(stroke: Stroke, size: Size): SVGPathElement {
  const { points, lineWidth, color, opacity } = strokeShape(stroke, size);
  const line = `M${points.map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join('L')}`;
  const attributes =
    lineWidth === null
      ? { d: `${line}Z`, fill: color, opacity }
      : { d: line, fill: 'none', stroke: color, 'stroke-width': lineWidth, opacity };
  const path = document.createElementNS(SVG, 'path');
  for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, String(value));
  return path;
}

/**
 * Adds an SVG to `parent`, which has the slide's box, and returns a function that makes it show a
 * list of strokes. Only those that are new are drawn, so a full page costs no more than an empty one.
 */
export function strokesIn(parent: Element, className: string) {
  const svg = parent.appendChild(document.createElementNS(SVG, 'svg'));
  svg.setAttribute('class', className);
  svg.setAttribute('aria-hidden', 'true');
  svg.setAttribute('preserveAspectRatio', 'none');
  svg.setAttribute('stroke-linecap', 'round');
  svg.setAttribute('stroke-linejoin', 'round');
  const paths = new Map<Stroke, SVGPathElement>();
  let drawn: { strokes: readonly Stroke[]; height: number } | undefined;

  return (strokes: readonly Stroke[], box: Size): void => {
    const height = Math.round((DRAWN_WIDTH * box.height) / box.width) || DRAWN_WIDTH;
    if (drawn?.strokes === strokes && drawn.height === height) return;
    if (drawn?.height !== height) svg.setAttribute('viewBox', `0 0 ${DRAWN_WIDTH} ${height}`);
    const kept = new Set(drawn?.height === height ? strokes : []);
    drawn = { strokes, height };
    for (const [stroke, path] of paths) {
      if (kept.has(stroke)) continue;
      path.remove();
      paths.delete(stroke);
    }
    let next = svg.firstElementChild;
    for (const stroke of strokes) {
      const path = paths.get(stroke) ?? pathOf(stroke, { width: DRAWN_WIDTH, height });
      paths.set(stroke, path);
      if (path === next) next = path.nextElementSibling;
      else svg.insertBefore(path, next);
    }
  };
}
