import { byId } from './dom.js';

/** Long enough for a speaker who was looking at the audience. */
const NOTICE_MS = 10_000;
let expiry: number | undefined;
let shownAt = 0;

export function vibrate(pattern: VibratePattern): void {
  // iOS has no vibration, and Chrome complains of one before the first touch.
  if ('vibrate' in navigator && navigator.userActivation?.hasBeenActive) navigator.vibrate(pattern);
}

function setNotices(text: string): void {
  clearTimeout(expiry);
  // An open sheet hides the pad, so sheets have a place for the notice too.
  for (const notice of document.querySelectorAll('.notice')) notice.textContent = text;
  byId('pad').classList.toggle('troubled', text !== '');
}

/** Takes the notice away, unless it is about something that happened after `time`. */
export function clearProblem(time = Infinity): void {
  if (shownAt < time) setNotices('');
}

export function showProblem(text: string): void {
  setNotices(text);
  shownAt = performance.now();
  expiry = window.setTimeout(() => clearProblem(), NOTICE_MS);
  vibrate([80, 60, 80]);
}

/** For screen readers alone. */
export function announce(text: string): void {
  byId('announcement').textContent = text;
}
