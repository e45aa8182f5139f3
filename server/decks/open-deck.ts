import type { DeckOptions, LocalDeck } from '../common/local-deck.js';
import type { DocumentOptions } from './documents/index.js';
import { findDocument } from './documents/locate.js';

/** Opens a deck of either kind. Each kind's code is loaded only for a deck of that kind. */
export async function openLocalDeck(
  path: string,
  options: DeckOptions & DocumentOptions,
): Promise<LocalDeck> {
  const document = await findDocument(path);
  if (document === undefined) return (await import('./html/index.js')).openDeck(path, options);
  return (await import('./documents/index.js')).openDocument(document, options);
}
