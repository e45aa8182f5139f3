import type { Position } from '../deck/driver.js';

const KEY_CODES: Record<string, number> = {
  Enter: 13,
  ' ': 32,
  PageUp: 33,
  PageDown: 34,
  ArrowLeft: 37,
  ArrowUp: 38,
  ArrowRight: 39,
  ArrowDown: 40,
  Backspace: 8,
  Escape: 27,
  '.': 190,
};

/** Makes a key event with every field filled in, because engines differ in which they read. */
export function keyEvent(type: string, key: string): KeyboardEvent {
  const letter = key.length === 1 ? key.toUpperCase() : '';
  const keyCode = KEY_CODES[key] ?? (letter.charCodeAt(0) || 0);
  const code = key === ' ' ? 'Space' : letter ? `Key${letter}` : key;
  const reach = { bubbles: true, cancelable: true, composed: true };
  return new KeyboardEvent(type, { key, code, keyCode, which: keyCode, ...reach });
}

/**
 * Sends the events of a real press, since engines also differ in which one they act on. Returns
 * whether the page claimed the key.
 */
export function press(key: string, target: EventTarget = document.body): boolean {
  const unhandled = target.dispatchEvent(keyEvent('keydown', key));
  if (unhandled && key.length === 1) target.dispatchEvent(keyEvent('keypress', key));
  target.dispatchEvent(keyEvent('keyup', key));
  return !unhandled;
}

/**
 * Presses `next` or `back` until the deck reaches `target`, or a press brings it no nearer. It only
 * suits an engine that has moved by the time the key's event has been dispatched.
 */
export function pressUntil(target: Position, position: () => Position, next: string, back: string) {
  const order = (a: Position, b: Position) => Math.sign(a.index - b.index || a.build - b.build);
  let here = position();
  const direction = order(target, here);
  while (direction && order(target, here) === direction) {
    const before = here;
    press(direction > 0 ? next : back);
    here = position();
    if (order(here, before) !== direction) return;
  }
}
