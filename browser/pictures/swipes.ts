const SWIPE_PX = 40;

/** Calls `moveBy` with 1 for a swipe to the left, and -1 for one to the right. */
export function listenForSwipes(
  screen: HTMLElement,
  moveBy: (steps: number) => void,
  ignoredSelector?: string,
): void {
  let start: { x: number; y: number } | undefined;
  const passive = { passive: true };
  const onStart = ({ touches, target }: TouchEvent) => {
    // On a page that is pinched larger, a finger pans.
    const finger = touches.length === 1 && (window.visualViewport?.scale ?? 1) < 1.05 && touches[0];
    const isIgnored = ignoredSelector && (target as Element).closest(ignoredSelector);
    start = finger && !isIgnored ? { x: finger.clientX, y: finger.clientY } : undefined;
  };
  const onEnd = ({ changedTouches: { 0: finger } }: TouchEvent) => {
    if (!start || !finger) return;
    const [across, down] = [finger.clientX - start.x, finger.clientY - start.y];
    start = undefined;
    if (Math.abs(across) > Math.max(SWIPE_PX, Math.abs(down))) moveBy(across < 0 ? 1 : -1);
  };
  screen.addEventListener('touchstart', onStart, passive);
  screen.addEventListener('touchend', onEnd, passive);
}
