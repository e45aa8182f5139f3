/**
 * The keys, buttons and gestures that may page a deck. Each has a name, so that one copy of the deck
 * can tell another which of them works.
 */
import { one } from '../page/dom.js';
import { press } from '../page/key-presses.js';
import { findButton, findDots } from './buttons.js';
import { listensAt, middleOfPage } from './listening.js';
import type { Row } from './row/row.js';
import { isScrolled } from './row/shown.js';

export type Direction = 1 | -1;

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
/** After a key's name, it sends the key to the middle of the page, for a deck that listens there. */
const ON_SLIDE = ' on the slide';
const GRID = 'section>section+section,[class*=section]>[class*=page]+[class*=page]';

function pointerAt(across: number): MouseEventInit {
  const at = { clientX: innerWidth * across, clientY: innerHeight / 2 };
  return { bubbles: true, cancelable: true, view: window, ...at };
}

/** Returns whether the page handled the input, which it shows by preventing its default. */
export function useControl(name: string, direction: Direction, row?: Row): boolean {
  const slides = row?.elements ?? [];
  const neighbour = () => slides.indexOf(row?.shown() as Element) + direction;
  const send = (event: Event) => !middleOfPage().dispatchEvent(event);
  switch (name) {
    case 'click':
      return send(new MouseEvent('click', pointerAt(0.5 + 0.4 * direction)));
    case 'wheel':
      return send(new WheelEvent('wheel', { ...pointerAt(0.5), deltaY: 120 * direction }));
    case 'button':
      findButton(direction, slides, row?.shown())?.click();
      return false;
    case 'dot':
      findDots(slides)?.[neighbour()]?.click();
      return false;
    case 'scrolling':
      row?.scrollTo(slides[neighbour()]);
      return false;
    default:
      if (!name.endsWith(ON_SLIDE)) return press(name);
      return press(name.replace(ON_SLIDE, ''), middleOfPage());
  }
}

export interface ControlSearch {
  /** The tag's `data-next-key` and `data-back-key`. */
  nextKey?: string;
  backKey?: string;
  row?: Row;
  /** Whether the page has been seen to read keys. */
  hasKeys: boolean;
  /** Whether to list the controls that few decks use. */
  rare: boolean;
  /** The control that goes forwards, if that is known. */
  next?: string;
}

/** The names of the controls that may page the deck, the likeliest first. */
export function listControls(direction: Direction, search: ControlSearch): string[] {
  const { row, rare, next = '' } = search;
  const slides = row?.elements ?? [];
  const isGrid = row ? row.isGrid : !!one(GRID);
  const given = (direction > 0 ? search.nextKey : search.backKey)?.replace(/^space$/i, ' ');
  const onSlide =
    next.endsWith(ON_SLIDE) || (!listensAt(document.body) && listensAt(middleOfPage()));
  const keys = (names: string[]) =>
    given || rare || search.hasKeys ? names.map((name) => name + (onSlide ? ON_SLIDE : '')) : [];

  const button = findButton(direction, slides, row?.shown()) ? ['button'] : [];
  const jumps = isScrolled(slides) ? ['scrolling'] : row && findDots(slides) ? ['dot'] : [];
  if (given) return [...keys([given]), ...jumps, ...(rare ? [given + ON_SLIDE] : [])];
  if (direction < 0) {
    const opposite = OPPOSITES[next.replace(ON_SLIDE, '')] ?? (isGrid ? 'ArrowUp' : 'ArrowLeft');
    const same = /^(button|wheel)$/.test(next) ? [next] : [];
    const click = next === 'click' ? [next] : [];
    return [...same, ...keys([opposite, ...BACK_KEYS]), ...button, ...jumps, ...click];
  }
  const usual = [...keys(isGrid ? NEXT_KEYS_IN_GRID : NEXT_KEYS), ...button, ...jumps];
  const allOnSlide = [...NEXT_KEYS, ...RARE_NEXT_KEYS].map((name) => name + ON_SLIDE);
  return rare ? [...usual, ...keys(RARE_NEXT_KEYS), 'click', 'wheel', ...allOnSlide] : usual;
}
