import { setTimeout as sleep } from 'node:timers/promises';

const SLOWEST_ROUND_MS = 1_000;
/** In a large hall, rounds slow down until they take this share of the server's time. */
const TIME_SHARE = 0.25;

/** Sends a stream of small updates to a room in rounds, so that their number never overloads a hall. */
export class Rounds<Update> {
  private readonly waiting = new Map<string, Update[]>();

  constructor(
    private readonly fastestMs: number,
    private readonly deliver: (room: string, updates: Update[]) => Promise<unknown>,
  ) {}

  /** `merge` gets the updates that wait for the next round, and returns those that it is to send. */
  queue(room: string, merge: (waiting: Update[]) => Update[]): void {
    const running = this.waiting.get(room);
    this.waiting.set(room, merge(running ?? []));
    if (!running) void this.run(room);
  }

  private async run(room: string): Promise<void> {
    for (let round; (round = this.waiting.get(room))?.length;) {
      this.waiting.set(room, []);
      const startedAt = performance.now();
      await this.deliver(room, round);
      const took = performance.now() - startedAt;
      const restMs = Math.max(this.fastestMs, Math.min(took / TIME_SHARE, SLOWEST_ROUND_MS)) - took;
      await sleep(Math.max(0, restMs), undefined, { ref: false });
    }
    this.waiting.delete(room);
  }
}
