/** Keeps every room on the deck that this server was started with, at its start and after each save. */
import { existsSync } from 'node:fs';
import { unlessProblem } from '../../common/errors.js';
import type { LocalDeck } from '../../common/local-deck.js';
import { VIEWER } from '../access/rights.js';
import type { Change } from './apply.js';
import { hostDeck, hostedLocation, type ServedDeck } from './decks.js';
import type { RoomRegistry } from './registry.js';
import { emptyRoom, type Room } from './room.js';
import { hashLines, sampleOf, type TextSample } from './text-sample.js';

const RETRY_MS = 1_000;

export class DeckKeeper {
  served: ServedDeck | undefined;
  private text: TextSample | null = null;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly deck: LocalDeck | undefined,
    readonly hostedDeck: string | undefined,
  ) {
    this.readDeck();
  }

  /** A room that has never been stored. */
  emptyRoom(name: string): Room {
    const room = emptyRoom(name);
    if (!this.served) return hostDeck(room, this.hostedDeck ?? null, 0);
    const { path: location, version } = this.served;
    // Such a room has no revisions, so a screen can only tell by the epoch that it has changed.
    const epoch = `${room.epoch}-${version}`;
    return { ...room, epoch, deck: { ...room.deck, location, version, text: this.text } };
  }

  /** Takes in the deck as it was last saved. */
  readDeck(): void {
    if (!this.deck) return;
    const fingerprint = this.deck.fingerprint();
    const { lines, ...edition } = this.deck.edition?.() ?? {
      path: '',
      version: fingerprint,
      lines: [],
    };
    this.served = { ...edition, fingerprint, lineHashes: hashLines(lines) };
    this.text = sampleOf(this.served.lineHashes);
  }

  /**
   * While the store is away, this tries again each second. `hasPresenter` is given after a save,
   * and says whether a room has a presenter connected.
   */
  async updateRooms(rooms: RoomRegistry, hasPresenter?: (room: string) => boolean): Promise<void> {
    clearTimeout(this.retry);
    try {
      for (const { name, usedAt } of await rooms.store.list()) {
        // A change counts as use, and would keep a room that is about to be removed.
        if (rooms.isExpired({ usedAt })) continue;
        // One room whose data is damaged must not hold up the others.
        const room = await rooms.read(name).catch(unlessProblem);
        const change = room && this.changeFor(room, hasPresenter);
        if (change) await rooms.change(name, change, { actor: VIEWER });
      }
    } catch (error) {
      unlessProblem(error);
    }
    if (!rooms.store.trouble?.fatal) return;
    this.retry = setTimeout(() => void this.updateRooms(rooms, hasPresenter), RETRY_MS).unref();
  }

  close(): void {
    clearTimeout(this.retry);
  }

  private changeFor(room: Room, hasPresenter?: (room: string) => boolean): Change | undefined {
    const { served } = this;
    const { location, version } = room.deck;
    if (!served) {
      const address = room.deckUrl ?? this.hostedDeck;
      const isCurrent = address ? location === hostedLocation(address) : version === null;
      return isCurrent ? undefined : { type: 'host-deck' };
    }
    if (location === served.path && version === served.version) return undefined;
    const paths = [room, ...room.otherDecks].flatMap(
      ({ deck }) => (deck.text && deck.location) || [],
    );
    return {
      type: 'serve-deck',
      deck: served,
      isSave: hasPresenter !== undefined,
      expectsOutline: hasPresenter?.(room.name) ?? true,
      missing: paths.filter((path) => !existsSync(path)),
    };
  }
}
