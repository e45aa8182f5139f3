import type { DeckOptions, LocalDeck } from '../common/local-deck.js';
import type { DocumentOptions } from './documents/index.js';
import { findDocument } from './documents/locate.js';
import { PictureService, type PictureOptions } from './pictures/service.js';

type Options = DeckOptions & DocumentOptions & PictureOptions;

/** Opens a deck of either kind, with its picture service. */
export async function openLocalDeck(path: string, options: Options): Promise<LocalDeck> {
  let pictures: PictureService | undefined = undefined;
  const onChange = () => {
    pictures?.deckSaved();
    options.onChange();
  };
  const deck = await openByKind(path, { ...options, onChange });
  pictures = new PictureService(deck, options);
  const closeFiles = deck.close.bind(deck);
  return Object.assign(deck, { pictures, close: () => pictures.close().then(closeFiles) });
}

/** Each kind's code is loaded only for a deck of that kind. */
async function openByKind(path: string, options: Options): Promise<LocalDeck> {
  const document = await findDocument(path);
  if (document === undefined) return (await import('./html/index.js')).openDeck(path, options);
  return (await import('./documents/index.js')).openDocument(document, options);
}
