/**
 * Stops a deck from advancing by itself when its driver has no `stopTimer`. It watches the page's
 * timers, and once a callback has moved the deck, that callback is never run again.
 */

/** Shorter timers are left alone, because they belong to transitions and not to autoplay. */
const SHORTEST_MS = { setInterval: 400, setTimeout: 1_000 };

/** Runs a timer's callback, and returns whether that moved the deck. */
export type MoveTest = (run: () => void) => boolean;

let moves: MoveTest | undefined;
const stopped = new Set<unknown>();

/** Call it before the page's scripts run. Until `stopAutoplay`, it changes nothing. */
export function watchTimers(): void {
  for (const name of ['setInterval', 'setTimeout'] as const) {
    const set = window[name] as (...args: unknown[]) => number;
    const watched = (callback: unknown, ms: number, ...args: unknown[]) => {
      if (typeof callback !== 'function' || !(ms >= SHORTEST_MS[name])) {
        return set(callback, ms, ...args);
      }
      const run = () => callback.apply(window, args);
      return set(() => {
        if (!moves) return run();
        // A deck may create a new closure for each slide, so callbacks are recognised by their
        // source text. A bound function has no source text, so it is recognised by its identity.
        const source = String(callback);
        const identity = source.includes('[native') ? callback : source;
        if (!stopped.has(identity) && moves(run)) stopped.add(identity);
      }, ms);
    };
    Object.assign(window, { [name]: watched });
  }
}

export function stopAutoplay(test: MoveTest): void {
  moves = test;
}
