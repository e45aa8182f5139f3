import type { Access } from './access/access.js';
import type { Census } from './census.js';
import type { Bus } from './cluster/bus.js';
import type { LocalDeck } from './deck/local-deck.js';
import type { Pointers } from './pointers.js';
import type { Reporter } from './reporter.js';
import type { Rooms } from './rooms.js';
import type { Site } from './site.js';

/** What every door is a door to. */
export interface Core {
  rooms: Rooms;
  access: Access;
  census: Census;
  pointers: Pointers;
  reporter: Reporter;
  site: Site;
  bus: Bus | undefined;
  deck: LocalDeck | undefined;
  /** The address of a deck hosted elsewhere, from the options. */
  hostedDeck: string | undefined;
}
