import { LIMITS } from '../../../protocol/limits.js';
import { ProblemError } from '../../common/errors.js';
import type { Headcount } from '../cluster/bus.js';
import type { Actor } from '../room/apply.js';
import { hostedLocation } from '../room/decks.js';
import type { DeckIdentity, Room } from '../room/room.js';

const MOST_PAGES = 20;

/** Which of the limits on connections a seat, which is one connection, counts against. */
type Pool = 'presenter' | 'guest' | 'hall';

interface ViewedPage {
  url: string;
  viewers: number;
}

/**
 * What a viewer has open: the version that its page was served with, or else the page's address.
 * It is undefined for a program that says neither.
 */
export type Copy = string | undefined;

interface Tally {
  name: string;
  seats: number;
  guestSeats: number;
  viewers: number;
  /** For each copy of the deck, how many viewers show each step; null for those who haven't said. */
  showing: Map<Copy, Map<number | null, number>>;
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
  copy: Copy;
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

  hasPresenter(room: string): boolean {
    const tally = this.tallies.get(room);
    return tally !== undefined && tally.seats > tally.viewers;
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

  enter(room: Room, actor: Actor, isViewer: boolean, pageUrl?: string, copy?: Copy): Seat {
    const { name } = room;
    const tally = this.tallies.get(name) ?? newTally(name);
    this.tallies.set(name, tally);
    const page = isViewer && pageUrl ? pageIn(tally, pageUrl) : undefined;
    const { deviceId } = actor;
    const seat = {
      tally,
      pool: poolFor(room, actor),
      isViewer,
      deviceId,
      page,
      copy,
      showing: null,
    };
    this.count(seat, 1);
    return seat;
  }

  leave(seat: Seat): void {
    this.count(seat, -1);
  }

  report(seat: Seat, showing: number | null, copy = seat.copy): void {
    if (!seat.isViewer || (seat.showing === showing && seat.copy === copy)) return;
    countShowing(seat, -1);
    seat.showing = showing;
    seat.copy = copy;
    countShowing(seat, 1);
    this.onChange(seat.tally.name);
  }

  headcount(room: Room): Headcount {
    const { name, step } = room;
    const { viewers, showing, pages } = this.tallies.get(name) ?? newTally(name);
    const [top] = [...pages.values()].sort((a, b) => b.viewers - a.viewers);
    let [unknown, inSync] = [0, 0];
    for (const [copy, steps] of showing) {
      if (!isRoomsDeck(room, copy)) continue;
      unknown += steps.get(null) ?? 0;
      inSync += steps.get(step) ?? 0;
    }
    const devices = this.devicesIn(name);
    return { viewers, unknown, inSync, step, devices, page: top ? [top.url, top.viewers] : null };
  }

  private count(seat: Seat, change: 1 | -1): void {
    const { tally, pool, isViewer, deviceId, page } = seat;
    if (deviceId) add(tally.devices, deviceId, change);
    this.seats[pool] += change;
    if ((tally.seats += change) === 0) this.tallies.delete(tally.name);
    if (pool === 'guest') {
      this.guestRooms += Math.sign(tally.guestSeats + change) - Math.sign(tally.guestSeats);
      tally.guestSeats += change;
    }
    this.onChange(tally.name);
    if (!isViewer) return;
    tally.viewers += change;
    countShowing(seat, change);
    if (page && (page.viewers += change) === 0) tally.pages.delete(page.url);
  }
}

function countShowing({ tally, copy, showing }: Seat, change: 1 | -1): void {
  const steps = tally.showing.get(copy) ?? new Map<number | null, number>();
  add(steps, showing, change);
  if (steps.size > 0) tally.showing.set(copy, steps);
  else tally.showing.delete(copy);
}

/**
 * Whether a viewer has the room's deck open. Mirrors and redirects give a hosted deck many
 * addresses, so an address only rules a viewer out if it is that of another of the room's decks.
 */
function isRoomsDeck({ deck, otherDecks }: Room, copy: Copy): boolean {
  if (copy === undefined) return true;
  if (!URL.canParse(copy)) return copy === deck.version;
  const isAt = ({ location }: DeckIdentity) => location?.split('?')[0] === hostedLocation(copy);
  return isAt(deck) || !otherDecks.some((other) => isAt(other.deck));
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
