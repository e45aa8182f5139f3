import type { Audience } from '../../../protocol/messages.js';
import { randomText } from '../../common/secrets.js';
import { Connections } from './connections.js';
import type { Bus, Headcount } from '../cluster/bus.js';
import type { RoomRegistry } from '../room/registry.js';

const GATHER_MS = 150;
const HEARTBEAT_MS = 1_000;
/** A server that has been silent this long is gone, and its viewers with it. */
const SILENCE_MS = 3_500;

/** Counts each room's audience over all servers, and says when a count may have changed. */
export class AudienceCounts {
  readonly connections = new Connections((room) => this.noteChange(room, true));
  private readonly server = randomText(9);
  private readonly others = new Map<string, { heardAt: number; rooms: Map<string, Headcount> }>();
  private readonly changed = new Set<string>();
  private readonly listeners: ((room: string) => void)[] = [];
  private readonly heartbeat: NodeJS.Timeout | undefined;
  private gathering: NodeJS.Timeout | undefined;
  /** Whether this server's own counts have changed since the others were last told. */
  private hasNews = false;

  constructor(
    private readonly rooms: RoomRegistry,
    private readonly bus?: Bus,
  ) {
    rooms.onChange(({ before, after }) => {
      const isSameDeck = before.deck === after.deck;
      if (before.step !== after.step || !isSameDeck) this.noteChange(after.name, true);
    });
    if (!bus) return;
    bus.on('headcounts', ({ server, rooms }) => {
      this.forget(server);
      this.others.set(server, { heardAt: Date.now(), rooms: new Map(rooms) });
      for (const [name] of rooms) this.noteChange(name, false);
    });
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  onChange(listener: (room: string) => void): void {
    this.listeners.push(listener);
  }

  roomNames(): string[] {
    const elsewhere = [...this.others.values()].flatMap(({ rooms }) => [...rooms.keys()]);
    return [...new Set([...this.connections.roomNames(), ...elsewhere])];
  }

  /** The ids of the room's devices that are connected to any server. */
  devicesIn(name: string): string[] {
    const elsewhere = this.elsewhere(name).flatMap(({ devices = [] }) => devices);
    return [...this.connections.devicesIn(name), ...elsewhere];
  }

  audienceOf(name: string): Audience {
    const room = this.rooms.peek(name);
    const { step } = room;
    const headcounts = [this.connections.headcount(room), ...this.elsewhere(name)];
    const sum = (pick: (count: Headcount) => number) => headcounts.reduce((n, c) => n + pick(c), 0);
    const [page] = headcounts
      .flatMap(({ page }) => (page ? [page] : []))
      .sort((a, b) => b[1] - a[1]);
    return {
      viewers: sum((count) => count.viewers),
      inSync: sum((count) => (count.step === step ? count.inSync : 0)),
      unknown: sum((count) => count.unknown),
      suggestedDeckUrl: page?.[0] ?? null,
    };
  }

  close(): void {
    clearInterval(this.heartbeat);
    clearTimeout(this.gathering);
    this.bus?.publish('headcounts', { server: this.server, rooms: [] });
  }

  private elsewhere(name: string): Headcount[] {
    return [...this.others.values()].flatMap(({ rooms }) => rooms.get(name) ?? []);
  }

  private noteChange(room: string, here: boolean): void {
    this.changed.add(room);
    this.hasNews ||= here;
    this.gathering ??= setTimeout(() => this.announce(), GATHER_MS).unref();
  }

  private announce(): void {
    this.gathering = undefined;
    if (this.hasNews) this.publish();
    for (const room of this.changed) for (const listener of this.listeners) listener(room);
    this.changed.clear();
  }

  private beat(): void {
    this.publish();
    for (const [server, { heardAt }] of this.others) {
      if (Date.now() - heardAt > SILENCE_MS) this.forget(server);
    }
  }

  private publish(): void {
    this.hasNews = false;
    const { connections, rooms, server } = this;
    const countOf = (name: string) => connections.headcount(rooms.peek(name));
    this.bus?.publish('headcounts', {
      server,
      rooms: connections.roomNames().map((name) => [name, countOf(name)]),
    });
  }

  private forget(server: string): void {
    for (const name of this.others.get(server)?.rooms.keys() ?? []) this.noteChange(name, false);
    this.others.delete(server);
  }
}
