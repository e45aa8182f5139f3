const TICK_MS = 250;

/**
 * Like `setTimeout`, but time in which this process was suspended doesn't count, as after Ctrl-Z or
 * under a closed lid. Work that stood still meanwhile has not been slow. Returns a way to cancel.
 */
export function afterAwakeTime(ms: number, run: () => void): () => void {
  // Ticks are counted, since an interval fires only once for all the ticks that it has missed.
  let ticksLeft = Math.ceil(ms / TICK_MS);
  const timer = setInterval(() => {
    if (--ticksLeft > 0) return;
    clearInterval(timer);
    run();
  }, TICK_MS);
  return () => clearInterval(timer);
}
