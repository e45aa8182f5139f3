/** The relay that reveal.js and Quarto multiplex decks expect. It shares no state with the rooms. */
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { LIMITS } from '../../../protocol/limits.js';
import { hash, sameHash } from '../../common/secrets.js';
import type { Bus } from '../cluster/bus.js';
import type { Outlet } from '../sockets/outlet.js';
import { Packet } from '../sockets/packet.js';

export const MULTIPLEX_EVENT = 'multiplex-statechanged';

/**
 * Followers never name their talk, so one who comes late is sent the last state of every talk.
 * These two limits keep what is sent small.
 */
const REMEMBER_MS = 12 * 60 * 60 * 1000;
const REMEMBER_BYTES = 1_000;

const stateChange = z.looseObject({ secret: z.string(), socketId: z.string() });

type Relayed = { socketId: string; state?: unknown };

export function newMultiplexToken(): { secret: string; socketId: string } {
  const secret = randomBytes(16).toString('hex');
  return { secret, socketId: hash(secret) };
}

export class MultiplexRelay {
  private readonly clients = new Set<Outlet>();
  private readonly lastStates = new Map<string, { change: Relayed; at: number }>();

  constructor(private readonly bus?: Bus) {
    bus?.on('multiplex', (change) => this.forward(change));
    bus?.on('multiplex-wanted', () =>
      bus.publish('multiplex-known', [...this.lastStates.values()]),
    );
    bus?.on('multiplex-known', (known) => {
      for (const { change, at } of known) {
        if (!this.lastStates.has(change.socketId)) this.forward(change, undefined, at);
      }
    });
    bus?.publish('multiplex-wanted', null);
  }

  join(client: Outlet): void {
    this.clients.add(client);
    for (const { change, at } of this.lastStates.values()) {
      if (Date.now() - at < REMEMBER_MS) client.send(new Packet('/', change.socketId, [change]));
    }
  }

  leave(client: Outlet): void {
    this.clients.delete(client);
  }

  /** As with reveal.js's own multiplex server, a wrong secret gets no answer. */
  hear(sender: Outlet, data: unknown): void {
    const heard = stateChange.safeParse(data).data;
    if (!heard || !sameHash(hash(heard.secret), heard.socketId)) return;
    const change = { ...heard, secret: null };
    if (isTooDeep(change)) return;
    this.bus?.publish('multiplex', change);
    this.forward(change, sender);
  }

  private forward(change: Relayed, sender?: Outlet, at = Date.now()): void {
    const { socketId, state } = change;
    const packet = new Packet('/', socketId, [change]);
    for (const client of this.clients) if (client !== sender) client.send(packet);

    // Only the state is remembered. A message's `content` is an event, and must not be replayed.
    const lasting = { socketId, state, secret: null };
    if (!state || JSON.stringify(lasting).length > REMEMBER_BYTES) return;
    this.lastStates.delete(socketId);
    this.lastStates.set(socketId, { change: lasting, at });
    const [oldest] = this.lastStates.keys();
    if (oldest && this.lastStates.size > LIMITS.multiplexTalks) this.lastStates.delete(oldest);
  }
}

/** JSON and Socket.IO encode by recursion, so a deeply nested value would overflow the stack. */
function isTooDeep(value: unknown, depthLeft = 50): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depthLeft === 0 || Object.values(value).some((inner) => isTooDeep(inner, depthLeft - 1));
}
