/**
 * A call or a locking screen can swallow the end of a touch. Hammer would count that finger as down
 * for good, and every later swipe as a pinch, so the missing event is made up for.
 */
export function endLostTouches(): void {
  const down = new Set<number>();
  const cancelAll = () => {
    for (const pointerId of down) dispatchEvent(new PointerEvent('pointercancel', { pointerId }));
  };
  const press = ({ isPrimary, pointerId }: PointerEvent) => {
    // A finger is primary when no other is on the screen.
    if (isPrimary) cancelAll();
    down.add(pointerId);
  };
  addEventListener('pointerdown', press, true);
  addEventListener('pointerup', ({ pointerId }) => down.delete(pointerId));
  addEventListener('pointercancel', ({ pointerId }) => down.delete(pointerId));
  document.addEventListener('visibilitychange', cancelAll);
}
