import { SLIDE_UNITS, type InkUpdate, type Stroke } from '../protocol/messages.js';

const SVG = 'http://www.w3.org/2000/svg';
/** Of the slide's width. */
const PEN_WIDTH = 0.005;

export function applyInk(strokes: readonly Stroke[], { keep, add }: InkUpdate): Stroke[] {
  return [...strokes.slice(0, keep), ...add];
}

/** Fills `svg`, which lies over a slide's box of the given size, with the strokes. */
export function drawInk(
  svg: SVGSVGElement,
  strokes: readonly Stroke[],
  { width, height }: { width: number; height: number },
): void {
  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
  const paths = strokes.map(({ color, points }) => {
    const scaled = points.map((value, i) => ((i % 2 ? height : width) * value) / SLIDE_UNITS);
    const path = document.createElementNS(SVG, 'path');
    const attributes = {
      // Repeating the first point makes a single tap a visible dot.
      d: `M${scaled.slice(0, 2).join(' ')}L${scaled.join(' ')}`,
      fill: 'none',
      stroke: color,
      'stroke-width': String(Math.max(2, width * PEN_WIDTH)),
      'stroke-linecap': 'round',
      'stroke-linejoin': 'round',
    };
    for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
    return path;
  });
  svg.replaceChildren(...paths);
}
