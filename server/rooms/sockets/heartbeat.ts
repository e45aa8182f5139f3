import { setTimeout as sleep } from 'node:timers/promises';
import type { Outlet } from './outlet.js';
import type { Packet } from './packet.js';

const SHORTEST_ROUND_MS = 1_000;
/** At most 2,000 beats go out a second, in slices that are too short to hold up a move. */
const [SLICE, SLICE_MS] = [50, 25];

/**
 * Tells each page, about once a second, that its link is alive. Socket.IO's own ping is too slow
 * for a page to catch up within 2 s, and costs too much to speed up, since every ping is answered.
 * Over polling there are no beats, as each would cost a whole request.
 */
export class Heartbeat {
  private readonly outlets = new Set<Outlet>();
  private running = false;

  /** `packetFor` makes a beat, given the time until the next. */
  constructor(private readonly packetFor: (nextInMs: number) => Packet) {}

  add(outlet: Outlet): void {
    this.outlets.add(outlet);
    // At worst, a newcomer waits out the current round and is the last to be served in the next.
    this.beat(outlet, this.packetFor(this.roundMs + this.sendingMs));
    if (!this.running) void this.run();
  }

  delete(outlet: Outlet): void {
    this.outlets.delete(outlet);
  }

  private get sendingMs(): number {
    return Math.floor(this.outlets.size / SLICE) * SLICE_MS;
  }

  private get roundMs(): number {
    return Math.max(SHORTEST_ROUND_MS, this.sendingMs);
  }

  private async run(): Promise<void> {
    this.running = true;
    await until(performance.now() + SHORTEST_ROUND_MS);
    while (this.outlets.size > 0) await this.runRound();
    this.running = false;
  }

  private async runRound(): Promise<void> {
    const { roundMs } = this;
    const packet = this.packetFor(roundMs);
    const startedAt = performance.now();
    const outlets = [...this.outlets];
    for (let first = 0; first < outlets.length; first += SLICE) {
      if (first > 0) await until(startedAt + (first / SLICE) * SLICE_MS);
      for (const outlet of outlets.slice(first, first + SLICE)) this.beat(outlet, packet);
    }
    await until(startedAt + roundMs);
  }

  private beat(outlet: Outlet, packet: Packet): void {
    if (this.outlets.has(outlet) && outlet.connection.isWebSocket) outlet.send(packet);
  }
}

const until = (time: number) => sleep(Math.max(0, time - performance.now()), 0, { ref: false });
