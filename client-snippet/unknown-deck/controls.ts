/**
 * Lists the keys, buttons and gestures that may page a deck, the likeliest first. The only way to
 * tell whether one works is to use it.
 */
import { press } from '../page/key-presses.js';
import { findButton } from './buttons.js';
import { listensAt, listensToKeys, middleOfPage } from './listening.js';

export type Direction = 1 | -1;

export interface Control {
  name: string;
  /** Returns whether the page handled the input, which it shows by preventing its default. */
  use(): boolean;
}

export const NEXT_KEYS = ['ArrowRight', ' ', 'PageDown', 'ArrowDown'];
export const BACK_KEYS = ['ArrowLeft', 'PageUp', 'ArrowUp', 'Backspace'];
/** Where slides have slides below them, the right arrow skips those. */
const NEXT_KEYS_IN_GRID = [' ', 'ArrowDown', 'PageDown', 'ArrowRight'];
/** These are tried last, because in most decks they do something else, such as showing notes. */
const RARE_NEXT_KEYS = ['Enter', 'j', 'l', 'n'];
const OPPOSITES: Record<string, string> = {
  ArrowRight: 'ArrowLeft',
  ArrowDown: 'ArrowUp',
  PageDown: 'PageUp',
  j: 'k',
  l: 'h',
  n: 'p',
};

const keyNamed = (name: string) => (name.toLowerCase() === 'space' ? ' ' : name);

const keyTarget = () =>
  listensAt(document.body) || !listensToKeys() ? document.body : middleOfPage();

const key = (name: string): Control => ({ name, use: () => press(name, keyTarget()) });

/**
 * Sends the key to the middle of the page. A deck may listen on its own container while another
 * script listens on the document.
 */
const keyOnSlide = (name: string): Control => ({
  name: `${name} on the slide`,
  use: () => press(name, middleOfPage()),
});

/**
 * What is known of the deck when its controls are listed. `row` has the slides, if they have been
 * found, since each may have a button of its own.
 */
export interface ControlContext {
  /** The tag's `data-next-key` and `data-back-key`. */
  nextKey?: string;
  backKey?: string;
  isGrid?: boolean;
  row?: { shown: Element | undefined; slides: Element[] };
}

function button(direction: Direction, { row }: ControlContext): Control[] {
  // The button is looked up for each use, because a deck may draw its buttons afresh with each
  // slide.
  const use = () => (findButton(direction, row)?.click(), false);
  return findButton(direction, row) ? [{ name: 'button', use }] : [];
}

function pointer(name: string, makeEvent: (init: MouseEventInit) => Event, across = 0.5): Control {
  const at = { clientX: innerWidth * across, clientY: innerHeight / 2 };
  const init = { bubbles: true, cancelable: true, view: window, ...at };
  return { name, use: () => !middleOfPage().dispatchEvent(makeEvent(init)) };
}

const click = (across: number) => pointer('click', (init) => new MouseEvent('click', init), across);
const wheel = (deltaY: number) =>
  pointer('wheel', (init) => new WheelEvent('wheel', { ...init, deltaY }));

export function nextControls(around: ControlContext): Control[] {
  if (around.nextKey) return [key(keyNamed(around.nextKey))];
  const keys = around.isGrid ? NEXT_KEYS_IN_GRID : NEXT_KEYS;
  return [...keys.map(key), ...button(1, around)];
}

/** The controls to try once the usual ones and the hash have all failed. */
export function rareNextControls({ nextKey }: ControlContext): Control[] {
  if (nextKey) return [keyOnSlide(keyNamed(nextKey))];
  const onSlide = [...NEXT_KEYS, ...RARE_NEXT_KEYS].map(keyOnSlide);
  return [...RARE_NEXT_KEYS.map(key), click(0.9), wheel(120), ...onSlide];
}

/** `next` is the name of the control that goes forwards, if that is known. */
export function backControls(around: ControlContext, next = ''): Control[] {
  const [nextKey = '', onSlide] = next.split(/( on the slide)/);
  const keyControl = onSlide ? keyOnSlide : key;
  if (around.backKey) return [keyControl(keyNamed(around.backKey))];
  const likeliest = OPPOSITES[nextKey] ?? (around.isGrid ? 'ArrowUp' : 'ArrowLeft');
  const keys = [...new Set([likeliest, ...BACK_KEYS])].map(keyControl);
  if (next === 'button') return [...button(-1, around), ...keys];
  if (next === 'wheel') return [wheel(-120), ...keys];
  return [...keys, ...button(-1, around), ...(next === 'click' ? [click(0.1)] : [])];
}

export const isKey = ({ name }: Control) => !/^(button|click|wheel|dot|scrolling)$/.test(name);
