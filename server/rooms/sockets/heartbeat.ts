import { setTimeout as sleep } from 'node:timers/promises';
import { TIMING } from '../../../protocol/limits.js';
import type { Outlet } from './fast-write.js';
import type { Packet } from './packet.js';

const SHORTEST_ROUND_MS = 1_000;
/** At most 2,000 beats a second, in slices that never hold up a move. */
const [SLICE, SLICE_MS] = [50, 25];
/** A beat that comes later than this after a ping would find that Engine.IO has sent the next. */
const LATEST_PING_MS = TIMING.pingIntervalMs - 150;

interface Member {
  outlet: Outlet;
  pingedAt: number;
  hasLeft: boolean;
}

/**
 * Tells each page, about once a second, that its link is alive. Socket.IO's own heartbeat is too
 * slow for a page to catch up within 2 s, and too dear to speed up, since every ping is answered.
 * Its pings go along with the beats, which spares each its own write. Over polling there are
 * no beats, as each would cost a whole request.
 */
export class Heartbeat {
  private readonly members = new Map<Outlet, Member>();
  private latest: { nextInMs: number; packet: Packet } | undefined;
  private running = false;

  /** `packetFor` makes a beat, given the time until the next. */
  constructor(private readonly packetFor: (nextInMs: number) => Packet) {}

  add(outlet: Outlet): void {
    this.members.set(outlet, { outlet, pingedAt: performance.now(), hasLeft: false });
    // It is last in line, in the round after this one.
    const nextInMs = this.roundMs + this.sendingMs;
    if (this.latest?.nextInMs !== nextInMs) {
      this.latest = { nextInMs, packet: this.packetFor(nextInMs) };
    }
    if (outlet.isWebSocket) outlet.send(this.latest.packet);
    if (!this.running) void this.run();
  }

  delete(outlet: Outlet): void {
    const member = this.members.get(outlet);
    if (member) member.hasLeft = true;
    this.members.delete(outlet);
  }

  private get sendingMs(): number {
    return Math.floor(this.members.size / SLICE) * SLICE_MS;
  }

  private get roundMs(): number {
    return Math.max(SHORTEST_ROUND_MS, this.sendingMs);
  }

  private async run(): Promise<void> {
    this.running = true;
    await until(performance.now() + SHORTEST_ROUND_MS);
    while (this.members.size > 0) await this.runRound();
    this.running = false;
  }

  private async runRound(): Promise<void> {
    const { roundMs } = this;
    const beat = this.packetFor(roundMs);
    const startedAt = performance.now();
    const members = [...this.members.values()];
    for (let first = 0; first < members.length; first += SLICE) {
      const dueAt = startedAt + (first / SLICE) * SLICE_MS;
      if (first > 0) await until(dueAt);
      for (const member of members.slice(first, first + SLICE)) {
        const { outlet, pingedAt, hasLeft } = member;
        if (hasLeft || !outlet.isWebSocket) continue;
        const isLastChance = dueAt + roundMs - pingedAt > LATEST_PING_MS;
        if (!isLastChance || roundMs > LATEST_PING_MS) outlet.send(beat);
        else if (outlet.sendWithPing(beat)) member.pingedAt = dueAt;
      }
    }
    await until(startedAt + roundMs);
  }
}

const until = (time: number) => sleep(Math.max(0, time - performance.now()), 0, { ref: false });
