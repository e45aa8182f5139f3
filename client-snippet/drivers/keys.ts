const KEY_CODES = {
  ArrowRight: 39,
  ArrowLeft: 37,
  ArrowDown: 40,
  ArrowUp: 38,
  PageDown: 34,
  PageUp: 33,
  Home: 36,
  Enter: 13,
  ' ': 32,
};

export type Key = keyof typeof KEY_CODES;

/** Engines differ in which event and which of its fields they read, so this sends them all. */
export function press(key: Key, target: EventTarget = document.body): void {
  const keyCode = KEY_CODES[key];
  const code = key === ' ' ? 'Space' : key;
  const init = { key, code, keyCode, which: keyCode, bubbles: true, cancelable: true };
  for (const type of ['keydown', 'keyup']) target.dispatchEvent(new KeyboardEvent(type, init));
}
