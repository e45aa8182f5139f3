import { LIMITS } from '../../../protocol/limits.js';
import { isRevoked, requireRight, revoked } from '../access/rights.js';
import { randomText } from '../../common/secrets.js';
import type { Bus, BusMessages } from '../cluster/bus.js';
import { ProblemError, tooMuch, unlessProblem } from '../../common/errors.js';
import { apply, type Change, type Context, type Outcome } from './apply.js';
import { hasContent, type Room } from './room.js';
import { stampOf, type Store } from '../store/store.js';

const MOST_ATTEMPTS = 200;

export interface RoomEvent {
  before: Room;
  after: Room;
  /** Undefined when this server is only catching up with the store. */
  cause: Change['type'] | undefined;
  /** Whether another server made the change. */
  foreign: boolean;
}

/** What the server was started with. */
export interface DeckSource extends Pick<Context, 'served' | 'hostedDeck'> {
  emptyRoom(name: string): Room;
}

export interface RegistryOptions {
  store: Store;
  bus?: Bus;
  /** Infinity for never. */
  expireAfterMs: number;
  decks: DeckSource;
}

/** The one way into every room: applies changes in turn, stores them and tells the transports. */
export class RoomRegistry {
  readonly store: Store;
  /** When this server started. It is undefined in a cluster, where others may have been running. */
  readonly upSince: number | undefined;
  private readonly cache = new Map<string, Room>();
  private readonly queues = new Map<string, Promise<unknown>>();
  private readonly waitingReads = new Map<string, Promise<Room>>();
  private readonly listeners: ((event: RoomEvent) => void)[] = [];

  constructor(private readonly options: RegistryOptions) {
    this.store = options.store;
    this.upSince = this.store.shared ? undefined : Date.now();
    options.bus?.on('room', (news) => void this.hear(news).catch(unlessProblem));
  }

  onChange(listener: (event: RoomEvent) => void): void {
    this.listeners.push(listener);
  }

  cachedNames(): string[] {
    return [...this.cache.keys()];
  }

  /** The room as this server last knew it. It is up to date once `read` has resolved. */
  peek(name: string): Room {
    return this.cache.get(name) ?? this.options.decks.emptyRoom(name);
  }

  /** Reading never creates a room. While the store is away, the last known copy answers. */
  async read(name: string): Promise<Room> {
    const cached = this.cache.get(name);
    if (cached && !this.store.shared) return cached;
    // Requests that arrive together share one read of the store.
    const reading =
      this.waitingReads.get(name) ??
      this.inTurn(name, () => {
        this.waitingReads.delete(name);
        return this.catchUp(name);
      });
    this.waitingReads.set(name, reading);
    try {
      return await reading;
    } catch (error) {
      if (!cached) throw error;
      return this.peek(name);
    }
  }

  /** Resolves once the change is stored. The transports hear of it sooner. */
  async change(name: string, change: Change, context: Omit<Context, 'now'>): Promise<Outcome> {
    requireRight(context.actor, change.type);
    const outcome = await this.inTurn(name, async () => {
      for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const outcome = await this.tryChange(name, change, context);
        if (outcome) return outcome;
      }
      throw new ProblemError('unavailable', 'Too many servers are changing this room at once.');
    });
    await this.store.flushed(name);
    return outcome;
  }

  /**
   * Records that a device is connected. A failure is ignored: either the device was revoked, or the
   * store is unreachable and reports that itself.
   */
  async markSeen(name: string, actor: Context['actor']): Promise<void> {
    await this.change(name, { type: 'keep' }, { actor }).catch(unlessProblem);
  }

  isExpired({ usedAt }: { usedAt: number }): boolean {
    return Date.now() - usedAt > this.options.expireAfterMs;
  }

  removeIfExpired(name: string): Promise<void> {
    return this.inTurn(name, async () => {
      const room = await this.catchUp(name);
      if (room.version === 0 || !this.isExpired(room)) return;
      await this.store.remove(room);
      await this.catchUp(name);
    });
  }

  /** Undefined when another server wrote first. */
  private async tryChange(name: string, change: Change, context: Omit<Context, 'now'>) {
    const before = await this.catchUp(name);
    if (isRevoked(context.actor, before)) throw revoked();
    const { served, hostedDeck } = this.options.decks;
    const { room, step } = apply(before, change, {
      ...context,
      now: Date.now(),
      upSince: this.upSince,
      served,
      hostedDeck,
    });
    if (room === before) return { room, step };
    if (room.guest) await this.requireSpaceForGuest(before, room);
    const after = before.version === 0 ? { ...room, epoch: randomText(6) } : room;
    if (!(await this.store.save(after, before))) return undefined;
    this.announce(before, after, change.type);
    return { room: after, step };
  }

  private async requireSpaceForGuest(before: Room, after: Room): Promise<void> {
    if (before.version === 0 && (await this.store.count()) >= LIMITS.storedRooms) {
      throw tooMuch(
        `The limit of ${LIMITS.storedRooms} rooms is reached; only the owner can add one.`,
      );
    }
    if (hasContent(before) || !hasContent(after)) return;
    const others = [...this.cache.values()].filter((room) => room.guest && hasContent(room));
    if (others.length >= LIMITS.guestRoomsWithContent) {
      throw tooMuch(
        `The limit of ${LIMITS.guestRoomsWithContent} guest rooms with an outline or ink is reached; ask the owner for an invitation.`,
      );
    }
  }

  /** Brings the cache in line with the store, or the store with the cache if it has lost changes. */
  private async catchUp(name: string): Promise<Room> {
    for (;;) {
      const cached = this.cache.get(name);
      const stored = await this.store.load(name, cached);
      if (stampOf(stored) === stampOf(cached)) return this.peek(name);
      if (!cached || this.isExpired(cached) || (stored?.version ?? 0) >= cached.version) {
        this.adopt(stored ?? this.options.decks.emptyRoom(name), undefined, true);
        return this.peek(name);
      }
      const restored = { ...cached, version: cached.version + 1, epoch: randomText(6) };
      if (await this.store.save(restored, stored)) this.announce(cached, restored, undefined);
    }
  }

  private announce(before: Room, after: Room, cause: RoomEvent['cause']): void {
    const { outline, ink, places, otherDecks, earlierRuns, ...room } = after;
    const isSmall =
      outline === before.outline &&
      ink === before.ink &&
      places === before.places &&
      earlierRuns === before.earlierRuns &&
      otherDecks === before.otherDecks;
    const follows = isSmall ? stampOf(before) : null;
    this.options.bus?.publish('room', { room, follows, cause });
    this.adopt(after, cause, false);
  }

  private hear({ room, follows, cause }: BusMessages['room']): Promise<void> {
    return this.inTurn(room.name, async () => {
      const known = this.peek(room.name);
      if (follows === stampOf(known)) return this.adopt({ ...known, ...room }, cause, true);
      const current = await this.catchUp(room.name);
      // Catching up brings the state, but not events that leave no trace in it, such as a refresh.
      if (cause === 'refresh' || cause === 'cornify') this.adopt(current, cause, true);
    });
  }

  private adopt(after: Room, cause: RoomEvent['cause'], foreign: boolean): void {
    const before = this.peek(after.name);
    if (after.version === 0) this.cache.delete(after.name);
    else this.cache.set(after.name, after);
    for (const listener of this.listeners) listener({ before, after, cause, foreign });
  }

  private inTurn<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.queues.get(name) ?? Promise.resolve()).then(work);
    const forget = () => void (this.queues.get(name) === settled && this.queues.delete(name));
    const settled: Promise<void> = result.then(forget, forget);
    this.queues.set(name, settled);
    return result;
  }
}
