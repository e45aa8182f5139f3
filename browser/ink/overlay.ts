/** Ink over a slide, as the stage and the audience see it. */
import { BOARD_COLOR } from '../../protocol/ink.js';
import { make } from '../participation/dom.js';
import { strokesIn, type Size } from './draw.js';
import type { InkView } from './room-ink.js';

/**
 * A board's shadow hides what a deck shows outside the slide's box. Live strokes have a layer of
 * their own, so that a page of ink is not painted again for every new point.
 */
export const INK_CSS = `
.board,.ink{position:absolute;inset:0;width:100%;height:100%;overflow:visible}
.board{background:${BOARD_COLOR};box-shadow:0 0 0 100vmax ${BOARD_COLOR}}
.ink.live{will-change:transform}`;

/** Returns a function that draws a board and strokes in `slide`, which has the slide's box. */
export function inkIn(slide: HTMLElement): (ink: InkView, box: Size) => void {
  const board = slide.appendChild(make('div', { className: 'board', hidden: true }));
  board.setAttribute('role', 'img');
  board.setAttribute('aria-label', 'A board that the presenter writes on');
  const drawStored = strokesIn(slide, 'ink');
  const drawLive = strokesIn(slide, 'ink live');
  return (ink, box) => {
    board.hidden = ink.board === 0;
    drawStored(ink.strokes, box);
    drawLive(ink.live, box);
  };
}

/** The label of the button with which a viewer who has paged away leafs through a slide's boards. */
export function boardButtonLabel({ board, boards }: InkView): string {
  if (board >= boards) return 'Show the slide';
  return boards === 1 ? 'Show the board' : `Show board ${board + 1} of ${boards}`;
}
