/**
 * A call or a locking screen can swallow the end of a touch. Hammer would count that finger as down
 * for good, and every later swipe as a pinch, so the missing event is made up for.
 */
export function endLostTouches(): void {
  /** Each pointer's type, by its id. */
  const down = new Map<number, string>();
  const cancel = (pointerId: number) =>
    dispatchEvent(new PointerEvent('pointercancel', { pointerId }));
  const press = ({ isPrimary, pointerId, pointerType }: PointerEvent) => {
    // A pointer is primary when no other of its type is on the screen.
    for (const [id, type] of down) if (isPrimary && type === pointerType) cancel(id);
    down.set(pointerId, pointerType);
  };
  addEventListener('pointerdown', press, true);
  addEventListener('pointerup', ({ pointerId }) => down.delete(pointerId));
  addEventListener('pointercancel', ({ pointerId }) => down.delete(pointerId));
  document.addEventListener('visibilitychange', () => [...down.keys()].forEach(cancel));
}
