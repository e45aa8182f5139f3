import { Store } from '../browser/store.js';

/** Long enough for a speaker who was looking at the audience. */
const NOTICE_MS = 10_000;
let expiry: number | undefined;
let shownAt = 0;

/** What has just gone wrong. The pad shows it, and so does a dialog that covers the pad. */
export const problem = new Store('');
/** What only a screen reader says. */
export const announcement = new Store('');

export function vibrate(pattern: VibratePattern): void {
  // iOS has no vibration, and Chrome complains of one before the first touch.
  if ('vibrate' in navigator && navigator.userActivation?.hasBeenActive) navigator.vibrate(pattern);
}

/** Takes the notice away, unless it is about something that happened after `time`. */
export function clearProblem(time = Infinity): void {
  if (shownAt < time) problem.set('');
}

export function showProblem(text: string): void {
  problem.set(text);
  shownAt = performance.now();
  clearTimeout(expiry);
  expiry = window.setTimeout(() => clearProblem(), NOTICE_MS);
  vibrate([80, 60, 80]);
}
