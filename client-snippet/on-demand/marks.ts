import { INK_CSS, inkIn } from '../../browser/ink/overlay.js';
import { NO_INK, type InkView } from '../../browser/ink/room-ink.js';
import { make } from '../../browser/participation/dom.js';
import type { Deck } from '../deck/deck.js';
import { inkOfDeck } from '../overlays/deck-ink.js';
import type { Layer } from '../overlays/layer.js';
import type { Marks, MissedInk } from '../overlays/marks.js';
import { POINTER_CSS, pointersIn } from '../overlays/pointers.js';
import { Magnifier } from '../overlays/zoom.js';
import type { SessionView } from '../role.js';

const RESTS_AFTER_FRAMES = 30;
const RESTING_WATCH_MS = 200;

/**
 * Returns a function that shows pointers, ink and zoom, and keeps them on the slide's box. The
 * client.js of an earlier release passes no session, and gives the strokes with the other marks.
 */
export function marksOn(
  deck: Deck,
  layer: Layer,
  session?: SessionView,
  missedInk: MissedInk[] = [],
) {
  const slide = make('div', { className: 'slide' });
  // It lies under the other overlays, so that a board doesn't cover their buttons.
  layer.add(slide, `.slide{position:absolute;z-index:-1}${INK_CSS}${POINTER_CSS}`);
  const drawInk = inkIn(slide);
  const drawPointers = pointersIn(slide);
  const magnifier = new Magnifier(deck);
  let marks: Marks = { pointers: new Map(), zoom: null };
  let ink = NO_INK;
  const currentInk =
    session && inkOfDeck(session, missedInk, () => queueMicrotask(() => show(marks)));
  let placed = '';
  let calmFrames = 0;
  let cancelNext: (() => void) | undefined;

  function place(): void {
    const box = magnifier.apply();
    // In an overview the box is one thumbnail's, and not always that of the slide with the ink.
    slide.hidden = !ink.board && (deck.modes?.inOverview?.() ?? false);
    drawInk(ink, box);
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
    const hasInk = ink.board || ink.strokes.length || ink.live.length;
    if (!marks.pointers.size && !hasInk && !marks.zoom) return;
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

  function show(next: Marks): void {
    const before = { ...ink, zoom: marks.zoom };
    marks = next;
    ink = currentInk?.() ?? viewOf(next);
    magnifier.set(next.zoom);
    drawPointers(next.pointers);
    const changed =
      next.zoom !== before.zoom || ink.strokes !== before.strokes || ink.board !== before.board;
    if (changed || ((next.pointers.size || ink.live.length) && !cancelNext)) wake();
    else if (ink.live !== before.live) place();
  }
  return show;
}

function viewOf({ strokes = NO_INK.strokes }: Marks): InkView {
  return { ...NO_INK, strokes, board: strokes[0]?.onBoard ? 1 : 0 };
}
