/** Paging by swipes, by the arrow keys, and by a slide's links to other slides. */
import { listenForSwipes } from '../browser/pictures/swipes.js';
import { keepTapsAfterDrags } from '../browser/taps.js';
import { goTo, moveBy } from './position.js';

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
/** These have their own use for a sideways swipe and for the arrow keys. */
const NOT_FOR_PAGING = 'input, textarea, pre, .table';

export function listenForInput(): void {
  listenForSwipes(document.body, moveBy, `${NOT_FOR_PAGING}, .panels, .toolbar`);
  keepTapsAfterDrags(document.body, '.toolbar button');
  addEventListener('keydown', ({ key, target, altKey, ctrlKey, metaKey, shiftKey }) => {
    const move = !(altKey || ctrlKey || metaKey || shiftKey) && MOVES[key];
    if (move && !(target as Element).closest(NOT_FOR_PAGING)) moveBy(move);
  });
  addEventListener('click', (event) => {
    const href = (event.target as Element).closest('a')?.getAttribute('href');
    if (!href?.startsWith('#')) return;
    event.preventDefault();
    goTo(Number(href.slice(1)));
  });
}
