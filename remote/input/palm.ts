/** Keeps the hand that holds a stylus from drawing, paging or pressing anything. */
import { Store } from '../../browser/store.js';

/** Between two strokes, the stylus is away from the slide for less than this. */
const BETWEEN_STROKES_MS = 500;
/** Some screens report a thumb as this wide too, so size only counts while somebody is writing. */
const PALM = { widthPx: 60, withinMs: 10_000 };

export const hasStylus = new Store(false);

export const landedOn = ({ target }: Event, selector: string) =>
  target instanceof Element && target.closest(selector) !== null;

/** Call it before anything else listens: a palm's events end here. */
export function rejectPalms(): void {
  const fingers = new Set<number>();
  const palms = new Set<number>();
  let isWriting = false;
  let stylusAt = -Infinity;
  let wasPalmLifted = false;

  /** Whatever the touch has begun is called off. */
  function reject(pointerId: number): void {
    if (fingers.has(pointerId)) dispatchEvent(new PointerEvent('pointercancel', { pointerId }));
    palms.add(pointerId);
  }

  function followStylus(event: PointerEvent): void {
    hasStylus.set(true);
    const isOverSlide = landedOn(event, '#current');
    if (event.type === 'pointerdown') isWriting = isOverSlide;
    if (isOverSlide || isWriting) stylusAt = performance.now();
    if (event.buttons === 0) isWriting = false;
    // The palm usually comes down first.
    if (isWriting) for (const pointerId of [...fingers]) reject(pointerId);
  }

  function isPalm(event: PointerEvent): boolean {
    const sinceStylus = performance.now() - stylusAt;
    const isLarge = Math.max(event.width, event.height) >= PALM.widthPx;
    if (isLarge && sinceStylus < PALM.withinMs) return true;
    if (event.type !== 'pointerdown') return false;
    // The other hand may change tools between two strokes.
    return isWriting || (sinceStylus < BETWEEN_STROKES_MS && !landedOn(event, '#pen-tools'));
  }

  function filter(event: PointerEvent): void {
    const { type, pointerId, pointerType } = event;
    if (pointerType === 'pen') followStylus(event);
    if (type === 'pointerdown') palms.delete(pointerId);
    if (pointerType === 'touch' && isPalm(event)) reject(pointerId);
    if (palms.has(pointerId)) event.stopImmediatePropagation();
    else if (type === 'pointerdown' && pointerType === 'touch') fingers.add(pointerId);
    if (type !== 'pointerup' && type !== 'pointercancel') return;
    fingers.delete(pointerId);
    wasPalmLifted = palms.delete(pointerId);
  }

  /** A touch's end follows its pointer's, and the browser would make a click of it. */
  function preventClick(event: TouchEvent): void {
    if (!wasPalmLifted) return;
    if (event.cancelable) event.preventDefault();
    event.stopImmediatePropagation();
  }

  for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel'] as const) {
    addEventListener(type, filter, true);
  }
  addEventListener('touchend', preventClick, { capture: true, passive: false });
  // A screen that locks can swallow the stylus's last event, and fingers would be dead for good.
  document.addEventListener('visibilitychange', () => (isWriting = false));
}
