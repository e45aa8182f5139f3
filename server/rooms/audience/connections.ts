import { LIMITS } from '../../../protocol/limits.js';
import { ProblemError } from '../../common/errors.js';
import type { Headcount } from '../cluster/bus.js';
import type { Actor } from '../room/apply.js';
import type { Room } from '../room/room.js';

const MOST_PAGES = 20;

/** Which of the limits on connections a seat counts against. */
type Pool = 'presenter' | 'guest' | 'hall';

interface ViewedPage {
  url: string;
  viewers: number;
}

interface Tally {
  name: string;
  seats: number;
  guestSeats: number;
  viewers: number;
  /** How many viewers show each step; null for those who haven't said. */
  showing: Map<number | null, number>;
  pages: Map<string, ViewedPage>;
  /** How many connections each paired device has. */
  devices: Map<string, number>;
}

export interface Seat {
  readonly tally: Tally;
  readonly pool: Pool;
  readonly isViewer: boolean;
  readonly deviceId: string | null;
  readonly page: ViewedPage | undefined;
  showing: number | null;
}

/** Who is connected to this server, through any transport, and whether there is room for more. */
export class Connections {
  readonly seats: Record<Pool, number> = { presenter: 0, guest: 0, hall: 0 };
  private readonly tallies = new Map<string, Tally>();
  private guestRooms = 0;

  constructor(private readonly onChange: (room: string) => void) {}

  roomNames(): string[] {
    return [...this.tallies.keys()];
  }

  isConnected(room: string, deviceId: string): boolean {
    return this.tallies.get(room)?.devices.has(deviceId) ?? false;
  }

  devicesIn(room: string): string[] {
    return [...(this.tallies.get(room)?.devices.keys() ?? [])];
  }

  requireSpace(room: Room, actor: Actor): void {
    const { presenter, guest, hall } = this.seats;
    const require = (taken: number, most: number, what: string) => {
      if (taken >= most)
        throw new ProblemError('limit', `The limit of ${most} ${what} is reached.`);
    };
    const pool = poolFor(room, actor);
    if (pool === 'presenter') {
      return require(presenter, LIMITS.presenterConnections, 'connected presenters');
    }
    require(guest + hall, LIMITS.connections, 'connections');
    if (pool === 'hall') return;
    require(guest, LIMITS.guestRoomConnections, 'connections to guest rooms');
    if (!this.tallies.get(room.name)?.guestSeats) {
      require(this.guestRooms, LIMITS.guestRooms, 'guest rooms');
    }
  }

  enter(room: Room, actor: Actor, isViewer: boolean, pageUrl?: string): Seat {
    const { name } = room;
    const tally = this.tallies.get(name) ?? newTally(name);
    this.tallies.set(name, tally);
    const page = isViewer && pageUrl ? pageIn(tally, pageUrl) : undefined;
    const { deviceId } = actor;
    const seat = { tally, pool: poolFor(room, actor), isViewer, deviceId, page, showing: null };
    this.count(seat, 1);
    return seat;
  }

  leave(seat: Seat): void {
    this.count(seat, -1);
  }

  report(seat: Seat, showing: number | null): void {
    if (!seat.isViewer || seat.showing === showing) return;
    add(seat.tally.showing, seat.showing, -1);
    add(seat.tally.showing, (seat.showing = showing), 1);
    this.onChange(seat.tally.name);
  }

  headcount(name: string, step: number): Headcount {
    const { viewers, showing, pages } = this.tallies.get(name) ?? newTally(name);
    const [top] = [...pages.values()].sort((a, b) => b.viewers - a.viewers);
    const [unknown, inSync] = [showing.get(null) ?? 0, showing.get(step) ?? 0];
    return { viewers, unknown, inSync, step, page: top ? [top.url, top.viewers] : null };
  }

  private count({ tally, pool, isViewer, deviceId, page, showing }: Seat, change: 1 | -1): void {
    if (deviceId) add(tally.devices, deviceId, change);
    this.seats[pool] += change;
    if ((tally.seats += change) === 0) this.tallies.delete(tally.name);
    if (pool === 'guest') {
      this.guestRooms += Math.sign(tally.guestSeats + change) - Math.sign(tally.guestSeats);
      tally.guestSeats += change;
    }
    if (!isViewer) return;
    tally.viewers += change;
    add(tally.showing, showing, change);
    if (page && (page.viewers += change) === 0) tally.pages.delete(page.url);
    this.onChange(tally.name);
  }
}

function poolFor(room: Room, { role, deviceId }: Actor): Pool {
  if (role === 'owner') return 'presenter';
  if (room.guest) return 'guest';
  return deviceId ? 'presenter' : 'hall';
}

function newTally(name: string): Tally {
  return {
    name,
    seats: 0,
    guestSeats: 0,
    viewers: 0,
    showing: new Map(),
    pages: new Map(),
    devices: new Map(),
  };
}

function pageIn({ pages }: Tally, url: string): ViewedPage | undefined {
  if (!pages.has(url) && pages.size < MOST_PAGES) pages.set(url, { url, viewers: 0 });
  return pages.get(url);
}

function add<Key>(counts: Map<Key, number>, key: Key, change: number): void {
  const count = (counts.get(key) ?? 0) + change;
  if (count === 0) counts.delete(key);
  else counts.set(key, count);
}
