import { INK_CSS, inkIn } from '../../browser/ink/overlay.js';
import { NO_INK } from '../../browser/ink/room-ink.js';
import { make } from '../../browser/participation/dom.js';
import type { Deck } from '../deck/deck.js';
import type { Layer } from './layer.js';
import type { Marks } from './marks.js';
import { POINTER_CSS, pointersIn } from './pointers.js';
import { Magnifier } from './zoom.js';

const RESTS_AFTER_FRAMES = 30;
const RESTING_WATCH_MS = 200;

/** Returns a function that shows pointers, ink and zoom, and keeps them on the slide's box. */
export function drawMarksOn(deck: Deck, layer: Layer): (marks: Marks) => void {
  const slide = make('div', { className: 'slide' });
  // It lies under the other overlays, so that a board doesn't cover their buttons.
  layer.add(slide, `.slide{position:absolute;z-index:-1}${INK_CSS}${POINTER_CSS}`);
  const drawInk = inkIn(slide);
  const drawPointers = pointersIn(slide);
  const magnifier = new Magnifier(deck);
  let marks: Marks = { pointers: new Map(), ink: NO_INK, zoom: null };
  let placed = '';
  let calmFrames = 0;
  let cancelNext: (() => void) | undefined;

  function place(): void {
    const box = magnifier.apply();
    const { ink } = marks;
    // In an overview the box is one thumbnail's, and not always that of the slide with the ink.
    slide.hidden = !ink.board && (deck.modes?.inOverview?.() ?? false);
    drawInk(ink, box);
    // In a browser without a top layer, the overlay is magnified along with the page. Giving the
    // box in percentages of the overlay cancels that out.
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

  /**
   * Engines move their slides without any event. So the box is checked in every frame until it
   * stops moving, and less often after that.
   */
  function keepWatching(): void {
    cancelNext?.();
    cancelNext = undefined;
    const { pointers, ink, zoom } = marks;
    if (!pointers.size && !zoom && !ink.board && !ink.strokes.length && !ink.live.length) return;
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
    const before = marks;
    const { pointers, ink, zoom } = (marks = next);
    magnifier.set(zoom);
    drawPointers(pointers);
    const changed =
      zoom !== before.zoom || ink.strokes !== before.ink.strokes || ink.board !== before.ink.board;
    if (changed || ((pointers.size || ink.live.length) && !cancelNext)) wake();
    else if (ink.live !== before.ink.live) place();
  };
}
