import { setTimeout as sleep } from 'node:timers/promises';

/** In a large hall, rounds slow down until they take this share of the server's time. */
const TIME_SHARE = 0.2;

/** Returns a function that asks for `work`. Requests that come during a round share the next. */
export function inRounds(work: () => Promise<void>, restMs: number): () => void {
  let state: 'idle' | 'running' | 'wanted again' = 'idle';
  const run = async () => {
    do {
      state = 'running';
      const startedAt = performance.now();
      await work();
      const took = performance.now() - startedAt;
      if (restMs > 0) await sleep(Math.max(restMs, took / TIME_SHARE), undefined, { ref: false });
    } while (state !== 'running');
    state = 'idle';
  };
  return () => {
    if (state === 'idle') void run();
    else state = 'wanted again';
  };
}
