import type { Access } from './access/access.js';
import type { AudienceCounts } from './audience/counts.js';
import type { Bus } from './cluster/bus.js';
import type { LocalDeck } from '../common/local-deck.js';
import type { Programme } from '../common/programme.js';
import type { DeckSwitch } from './room/deck-switch.js';
import type { CommandOrder } from './room/command-order.js';
import type { Participation } from './participation/participation.js';
import type { Pointers } from './room/pointers.js';
import type { Metrics } from './metrics.js';
import type { RoomRegistry } from './room/registry.js';
import type { PublicAddress } from './http/public-address.js';
import type { OlderPages } from './audience/older-pages.js';

/** What the transports share. */
export interface Services {
  rooms: RoomRegistry;
  commandOrder: CommandOrder;
  access: Access;
  counts: AudienceCounts;
  pointers: Pointers;
  olderPages: OlderPages;
  participation: Participation;
  metrics: Metrics;
  publicAddress: PublicAddress;
  bus: Bus | undefined;
  /** The decks on this machine. There is none for a hosted deck. */
  programme: Programme | undefined;
  deckSwitch: DeckSwitch | undefined;
  /** The deck on show. It changes with each switch, so it must be read at each use. */
  readonly deck: LocalDeck | undefined;
  /** The address of a deck hosted elsewhere, from the options. */
  hostedDeck: string | undefined;
}
