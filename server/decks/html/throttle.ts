import { setTimeout as sleep } from 'node:timers/promises';
import { ProblemError } from '../../common/errors.js';

const REST_PER_WORK = 4;
/** This much work needs no rest after it, so that a few small jobs are done without delay. */
const BURST_MS = 250;
const MOST_WAITING = 50;

/** Runs work that strangers ask for, one job at a time, in a fifth of the server's time at most. */
export class Throttle {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private restedAt = 0;

  async run<Result>(job: () => Promise<Result>): Promise<Result> {
    if (this.waiting >= MOST_WAITING) {
      throw new ProblemError('unavailable', 'Too many pages are being prepared: try again soon.');
    }
    this.waiting++;
    const result = this.last.then(async () => {
      const rest = this.restedAt - performance.now() - BURST_MS * REST_PER_WORK;
      if (rest > 0) await sleep(rest, undefined, { ref: false });
      const started = performance.now();
      return job().finally(() => {
        const worked = performance.now() - started;
        this.restedAt = Math.max(this.restedAt, started) + worked * (1 + REST_PER_WORK);
        this.waiting--;
      });
    });
    this.last = result.catch(() => undefined);
    return result;
  }
}
