import { byId } from './dom.js';

/** Long enough for a speaker who was looking at the audience. */
const NOTICE_MS = 10_000;
let expiry: number | undefined;

export const vibrate = (pattern: VibratePattern): void => {
  // iOS has no vibration, and Chrome complains of one before the first touch.
  if ('vibrate' in navigator && navigator.userActivation?.hasBeenActive) navigator.vibrate(pattern);
};

function setNotices(text: string): void {
  clearTimeout(expiry);
  // An open sheet hides the pad, so sheets have a place for the notice too.
  for (const notice of document.querySelectorAll('.notice')) notice.textContent = text;
  byId('pad').classList.toggle('troubled', text !== '');
}

export function clearProblem(): void {
  setNotices('');
}

export function showProblem(text: string): void {
  setNotices(text);
  expiry = window.setTimeout(clearProblem, NOTICE_MS);
  vibrate([80, 60, 80]);
}

/** For screen readers alone. */
export function announce(text: string): void {
  byId('announcement').textContent = text;
}
