/** A finger that moves further than this is dragging, not tapping. */
const DRAG_PX = 12;
/** A fling lasts a second or two, so this is well past its end. */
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
    // Otherwise the browser might add a click of its own.
    event.preventDefault();
    control.click();
  };

  addEventListener('touchstart', onStart, { capture: true, passive: true });
  addEventListener('touchmove', onMove, { capture: true, passive: true });
  root.addEventListener('touchend', onEnd, { capture: true, passive: false });
}
