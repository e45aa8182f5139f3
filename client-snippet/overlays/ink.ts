import { drawInk } from '../../browser/ink.js';
import type { Stroke } from '../../protocol/messages.js';
import type { Box } from '../../protocol/preview.js';
import { svgElement } from './dom.js';

export const INK_CSS = '.ink{position:absolute;inset:0;width:100%;height:100%;overflow:visible}';
/** Strokes are drawn at this width and scaled, so a zoom or a transition needs no redrawing. */
const DRAWN_WIDTH = 1_000;

/** Returns a function that draws strokes in `slide`, which has the slide's box. */
export function inkIn(slide: HTMLElement): (strokes: readonly Stroke[], box: Box) => void {
  const svg = slide.appendChild(svgElement('svg', { class: 'ink', preserveAspectRatio: 'none' }));
  let drawn: { strokes: readonly Stroke[]; height: number } | undefined;
  return (strokes, box) => {
    const height = Math.round((DRAWN_WIDTH * box.height) / box.width) || DRAWN_WIDTH;
    if (drawn?.strokes === strokes && drawn.height === height) return;
    drawn = { strokes, height };
    drawInk(svg, strokes, { width: DRAWN_WIDTH, height });
  };
}
