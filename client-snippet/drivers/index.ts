import type { Deck } from './deck.js';
import { drivenDeck } from './driven-deck.js';
import { reveal } from './reveal.js';
import { sleep } from './wait.js';

export type { Deck };

/** Resolves once the page's engine is ready. */
export async function findDeck(tag: HTMLScriptElement | null): Promise<Deck> {
  void tag;
  for (;;) {
    const drivers = [...(window.deckhandDrivers ?? []), reveal];
    const driver = drivers.find((candidate) => candidate.detect?.() ?? true);
    if (driver) return drivenDeck(driver);
    await sleep(30);
  }
}
