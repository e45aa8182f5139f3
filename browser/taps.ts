/** More than a tap wobbles. */
const DRAG_PX = 12;
/** Generous: a fling lasts a second or two. */
const FLING_MS = 5_000;

/**
 * Clicks a control inside `root` that is tapped soon after a drag. Chrome would not: it takes the
 * tap as stopping a fling, even where nothing scrolls.
 */
export function keepTapsAfterDrags(root: EventTarget, selector: string): void {
  let tap: Touch | undefined;
  let draggedAt = -Infinity;

  const onStart = ({ touches, timeStamp }: TouchEvent) => {
    tap = touches.length === 1 && timeStamp - draggedAt < FLING_MS ? touches[0] : undefined;
  };
  const onMove = ({ touches: [now], timeStamp }: TouchEvent) => {
    const distance = tap && now && Math.hypot(now.screenX - tap.screenX, now.screenY - tap.screenY);
    if (distance !== undefined && distance <= DRAG_PX) return;
    tap = undefined;
    draggedAt = timeStamp;
  };
  const onEnd = (event: Event) => {
    const control = event.target instanceof Element && event.target.closest(selector);
    if (!tap || !event.cancelable || !(control instanceof HTMLElement)) return;
    // Or the browser's own click might be a second one.
    event.preventDefault();
    control.click();
  };

  addEventListener('touchstart', onStart, { capture: true, passive: true });
  addEventListener('touchmove', onMove, { capture: true, passive: true });
  root.addEventListener('touchend', onEnd, { capture: true, passive: false });
}
