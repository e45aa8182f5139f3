import type { Deck } from '../drivers/index.js';
import type { Marks } from '../effects.js';
import { element } from '../overlays/dom.js';
import { INK_CSS, inkIn } from '../overlays/ink.js';
import type { Layer } from '../overlays/layer.js';
import { POINTER_CSS, pointersIn } from '../overlays/pointers.js';
import { Magnifier } from '../overlays/zoom.js';

/** Returns a function that shows pointers, ink and zoom, and keeps them on the slide's box. */
export function marksOn(deck: Deck, layer: Layer): (marks: Marks) => void {
  const slide = element('div', 'slide');
  slide.setAttribute('aria-hidden', 'true');
  layer.add(slide, `.slide{position:absolute}${INK_CSS}${POINTER_CSS}`);
  const drawStrokes = inkIn(slide);
  const drawPointers = pointersIn(slide);
  const magnifier = new Magnifier(deck);
  let marks: Marks;
  let frame = 0;

  /** Engines move their slides without telling, so this runs every frame while anything shows. */
  function place(): void {
    const box = magnifier.apply();
    // Without a top layer the glass is magnified with the page, which fractions of it cancel out.
    const glass = layer.glass.getBoundingClientRect();
    Object.assign(slide.style, {
      left: `${(100 * (box.left - glass.left)) / glass.width}%`,
      top: `${(100 * (box.top - glass.top)) / glass.height}%`,
      width: `${(100 * box.width) / glass.width}%`,
      height: `${(100 * box.height) / glass.height}%`,
    });
    drawStrokes(marks.strokes, box);
    cancelAnimationFrame(frame);
    const showing = marks.pointers.size || marks.strokes.length || marks.zoom;
    frame = showing ? requestAnimationFrame(place) : 0;
  }
  addEventListener('beforeprint', () => magnifier.set(null));
  addEventListener('beforeprint', place);
  addEventListener('afterprint', () => show(marks));

  function show(next: Marks): void {
    const changed = next.zoom !== marks?.zoom || next.strokes.length !== marks.strokes.length;
    marks = next;
    magnifier.set(marks.zoom);
    drawPointers(marks.pointers);
    if (changed || (!frame && (marks.pointers.size || marks.zoom))) place();
  }
  return show;
}
