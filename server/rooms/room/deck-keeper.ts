/** Keeps every room on the deck on show: at the start, after each save and after a switch. */
import { existsSync } from 'node:fs';
import { unlessProblem } from '../../common/errors.js';
import type { LocalDeck } from '../../common/local-deck.js';
import type { Programme } from '../../common/programme.js';
import { VIEWER } from '../access/rights.js';
import type { Change } from './apply.js';
import { hostDeck, hostedLocation, type ServedDeck, type ServeDeck } from './decks.js';
import type { RoomRegistry } from './registry.js';
import { emptyRoom, type Room } from './room.js';
import { hashLines, sampleOf, type TextSample } from './text-sample.js';

const RETRY_MS = 1_000;

/** Why the rooms are brought up to date while the server runs. */
export interface DeckUpdate {
  cause: 'save' | 'switch';
  hasPresenter(room: string): boolean;
}

export class DeckKeeper {
  /** It is undefined until `readDeck`, and on a server without a deck of its own. */
  served: ServedDeck | undefined;
  private text: TextSample | null = null;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly programme: Programme | undefined,
    readonly hostedDeck: string | undefined,
  ) {}

  /** A room that has never been stored. */
  emptyRoom(name: string): Room {
    const room = emptyRoom(name);
    if (!this.served) return hostDeck(room, this.hostedDeck ?? null, 0);
    const { path: location, version } = this.served;
    // Such a room's `rev` never changes, so a screen can only tell by the epoch that it has a new
    // state.
    const epoch = `${room.epoch}-${version}`;
    const deck = { ...room.deck, name: this.served.name, location, version, text: this.text };
    return { ...room, epoch, deck };
  }

  /** Takes in the deck on show, as it was last saved. */
  readDeck(): void {
    if (!this.programme) return;
    this.served = describe(this.programme.onShow, this.programme.nameOnShow);
    this.text = sampleOf(this.served.lineHashes);
  }

  /** The change that takes `room` to another of the programme's decks. */
  switchTo(room: Room, deck: LocalDeck, name: string): ServeDeck {
    return this.serve(room, describe(deck, name), { cause: 'switch', hasPresenter: () => true });
  }

  /** While the store is away, this tries again each second. There is no `update` at the start. */
  async updateRooms(rooms: RoomRegistry, update?: DeckUpdate): Promise<void> {
    clearTimeout(this.retry);
    try {
      for (const { name, usedAt } of await rooms.store.list()) {
        // An expired room is skipped, since a change counts as use and would keep it from being
        // removed.
        if (rooms.isExpired({ usedAt })) continue;
        // One room whose data is damaged must not hold up the others.
        const room = await rooms.read(name).catch(unlessProblem);
        const change = room && this.changeFor(room, update);
        if (change) await rooms.change(name, change, { actor: VIEWER });
      }
    } catch (error) {
      unlessProblem(error);
    }
    if (!rooms.store.trouble?.fatal) return;
    this.retry = setTimeout(() => void this.updateRooms(rooms, update), RETRY_MS).unref();
  }

  close(): void {
    clearTimeout(this.retry);
  }

  private changeFor(room: Room, update: DeckUpdate | undefined): Change | undefined {
    const { served, programme } = this;
    const { name, location, version } = room.deck;
    if (!served || !programme) {
      const address = room.deckUrl ?? this.hostedDeck;
      const isCurrent = address ? location === hostedLocation(address) : version === null;
      return isCurrent ? undefined : { type: 'host-deck' };
    }
    const isSameDeck = name === served.name;
    if (isSameDeck && location === served.path && version === served.version) return undefined;
    // The room has just been switched, and this server is about to follow it.
    const isAhead = room.name === programme.room && programme.names.some((one) => one === name);
    return update && isAhead && !isSameDeck ? undefined : this.serve(room, served, update);
  }

  private serve(room: Room, deck: ServedDeck, update: DeckUpdate | undefined): ServeDeck {
    const paths = [room, ...room.otherDecks].flatMap(
      ({ deck }) => (deck.text && deck.location) || [],
    );
    return {
      type: 'serve-deck',
      deck,
      isSave: update?.cause === 'save',
      isSwitch: update?.cause === 'switch',
      expectsOutline: update?.hasPresenter(room.name) ?? true,
      missing: paths.filter((path) => !existsSync(path)),
      otherNames: this.programme?.names.filter((name) => name !== deck.name),
    };
  }
}

function describe(deck: LocalDeck, name: string): ServedDeck {
  const { lines, ...edition } = deck.edition();
  return { ...edition, name, fingerprint: deck.fingerprint(), lineHashes: hashLines(lines) };
}
