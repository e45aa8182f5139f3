import { make } from '../../browser/participation/dom.js';
import type { Deck } from '../deck/deck.js';
import { INK_CSS, inkIn } from '../overlays/ink.js';
import type { Layer } from '../overlays/layer.js';
import type { Marks } from '../overlays/marks.js';
import { POINTER_CSS, pointersIn } from '../overlays/pointers.js';
import { Magnifier } from '../overlays/zoom.js';

const RESTS_AFTER_FRAMES = 30;
const RESTING_WATCH_MS = 200;

/** Returns a function that shows pointers, ink and zoom, and keeps them on the slide's box. */
export function marksOn(deck: Deck, layer: Layer): (marks: Marks) => void {
  const slide = make('div', { className: 'slide' });
  slide.setAttribute('aria-hidden', 'true');
  layer.add(slide, `.slide{position:absolute}${INK_CSS}${POINTER_CSS}`);
  const drawStrokes = inkIn(slide);
  const drawPointers = pointersIn(slide);
  const magnifier = new Magnifier(deck);
  let marks: Marks = { pointers: new Map(), strokes: [], zoom: null };
  let placed = '';
  let calmFrames = 0;
  let cancelNext: (() => void) | undefined;

  function place(): void {
    const box = magnifier.apply();
    drawStrokes(marks.strokes, box);
    // Without a top layer the glass is magnified with the page, which fractions of it cancel out.
    const glass = layer.glass.getBoundingClientRect();
    const style = {
      left: `${(100 * (box.left - glass.left)) / glass.width}%`,
      top: `${(100 * (box.top - glass.top)) / glass.height}%`,
      width: `${(100 * box.width) / glass.width}%`,
      height: `${(100 * box.height) / glass.height}%`,
    };
    Object.assign(slide.style, style);
    const text = JSON.stringify(style);
    calmFrames = text === placed ? calmFrames + 1 : 0;
    placed = text;
    keepWatching();
  }

  /** Engines move their slides without telling: look every frame until the box rests, then seldom. */
  function keepWatching(): void {
    cancelNext?.();
    cancelNext = undefined;
    if (!marks.pointers.size && !marks.strokes.length && !marks.zoom) return;
    if (calmFrames < RESTS_AFTER_FRAMES) {
      const frame = requestAnimationFrame(place);
      cancelNext = () => cancelAnimationFrame(frame);
    } else {
      const timer = setTimeout(place, RESTING_WATCH_MS);
      cancelNext = () => clearTimeout(timer);
    }
  }

  function wake(): void {
    calmFrames = 0;
    place();
  }
  for (const type of ['resize', 'scroll']) addEventListener(type, () => cancelNext && wake());
  addEventListener('beforeprint', () => magnifier.release());

  return (next) => {
    const { zoom, strokes } = marks;
    marks = next;
    magnifier.set(next.zoom);
    drawPointers(next.pointers);
    const changed = next.zoom !== zoom || next.strokes !== strokes;
    if (changed || (next.pointers.size && !cancelNext)) wake();
  };
}
