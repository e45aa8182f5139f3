import type { RequestHandler } from 'express';
import type { DeckListing } from '../../protocol/decks.js';
import type { LocalDeck } from './local-deck.js';

/** What the rooms know of the decks on this machine. Most programmes have only one. */
export interface Programme {
  /** It changes with each switch, so it must be read at each use. */
  readonly onShow: LocalDeck;
  readonly nameOnShow: string;
  /** The room that the talks are given in. Its state says which deck is on show. */
  readonly room: string;
  /** The names of the decks found so far. `list` searches for new ones. */
  readonly names: string[];
  /** Serves the deck on show. */
  readonly handler: RequestHandler;
  /** Serves what `deckhand offline` has saved for the deck on show. */
  readonly offlineFiles: RequestHandler;
  /** Shows the deck of that name, or else the first one that can be opened. */
  start(lastName: string | undefined): Promise<void>;
  /**
   * Checks the disk for decks that have been added or removed, and lists those that can be chosen.
   */
  list(): Promise<DeckListing[]>;
  /** Opens a deck without showing it. Rejects with a `ProblemError` that says why it can't be shown. */
  prepare(name: string): Promise<LocalDeck>;
  /** Requests wait from this call until the deck is open. Of two calls, the later one counts. */
  show(name: string): Promise<void>;
}
