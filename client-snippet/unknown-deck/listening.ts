/** Finds out whether a page reads its keys, and where. */
import { keyEvent } from '../page/key-presses.js';

const CONTROLS = 'a,button,input,textarea,select,summary,video,audio,iframe,[contenteditable]';

/** The element to send keys to if a deck listens on its own container, and not on the document. */
export function middleOfPage(): Element {
  const middle = document.elementFromPoint(innerWidth / 2, innerHeight / 2);
  const target = middle?.closest(CONTROLS)?.parentElement ?? middle;
  return target && document.body.contains(target) ? target : document.body;
}

/**
 * Whether a script reads the keys that are sent to `target`. It sends a key that means nothing, and
 * notices whether any listener reads the event's fields.
 */
export function listensAt(target: Element): boolean {
  let read = false;
  for (const type of ['keydown', 'keypress', 'keyup']) {
    const event = keyEvent(type, 'Unidentified');
    for (const field of ['key', 'code', 'keyCode', 'which', 'charCode'] as const) {
      const value = event[field];
      Object.defineProperty(event, field, { get: () => ((read = true), value) });
    }
    target.dispatchEvent(event);
  }
  return read;
}

export const listensToKeys = () => listensAt(document.body) || listensAt(middleOfPage());

/** The returned function tells whether the page has begun to listen since, as a late engine does. */
export function watchKeysStart(): () => boolean {
  const listened = listensToKeys();
  return () => !listened && listensToKeys();
}
