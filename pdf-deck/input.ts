/** The deck's own keys, clicks and swipes. */
import { listenForSwipes } from '../browser/pictures/swipes.js';

const MOVES: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  PageDown: 1,
  ' ': 1,
  Enter: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  PageUp: -1,
  Backspace: -1,
  Home: -Infinity,
  End: Infinity,
};
/** The share of the screen's width, on each side, where a tap turns the page. */
const EDGE = 0.2;

interface Pager {
  moveBy(steps: number): void;
  goTo(step: number): void;
}

function isForControl(event: KeyboardEvent): boolean {
  const [target] = event.composedPath();
  if (!(target instanceof HTMLElement)) return false;
  if (target.isContentEditable || target.matches('input,textarea,select')) return true;
  if (target.matches('a')) return event.key === 'Enter';
  return target.matches('button,summary') && (event.key === 'Enter' || event.key === ' ');
}

function toggleFullscreen(): void {
  const change = document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen?.();
  change?.catch(() => undefined);
}

function listenForKeys(pager: Pager): void {
  document.addEventListener('keydown', (event) => {
    const { key, shiftKey, altKey, ctrlKey, metaKey, defaultPrevented } = event;
    if (altKey || ctrlKey || metaKey || defaultPrevented || isForControl(event)) return;
    const move = key === ' ' && shiftKey ? -1 : MOVES[key];
    if (move) pager.moveBy(move);
    else if (key.toLowerCase() === 'f') toggleFullscreen();
    else return;
    event.preventDefault();
  });
}

function listenForClicks(screen: HTMLElement, pager: Pager): void {
  let isTouch = false;
  screen.addEventListener('pointerdown', ({ pointerType }) => (isTouch = pointerType === 'touch'));
  screen.addEventListener('click', (event) => {
    const href = (event.target as Element).closest('a')?.getAttribute('href');
    const across = event.clientX / innerWidth;
    if (href?.startsWith('#')) {
      // Following the link would add an entry to the history.
      event.preventDefault();
      pager.goTo(Number(href.slice(1)));
    } else if (href) return;
    else if (across < EDGE) pager.moveBy(-1);
    // A tap in the middle is more often meant to keep the phone awake.
    else if (!isTouch || across > 1 - EDGE) pager.moveBy(1);
  });
}

export function listenForInput(screen: HTMLElement, pager: Pager): void {
  listenForKeys(pager);
  listenForClicks(screen, pager);
  listenForSwipes(screen, (steps) => pager.moveBy(steps));
}
