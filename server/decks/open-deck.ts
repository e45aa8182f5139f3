import type { HandoutOrder } from '../common/handout.js';
import type { DeckOptions, LocalDeck } from '../common/local-deck.js';
import type { DocumentOptions } from './documents/index.js';
import { findDocument } from './documents/locate.js';
import { PictureService, type PictureOptions } from './pictures/service.js';

type Options = DeckOptions & DocumentOptions & PictureOptions;

/** Opens a deck of either kind, with its picture service and its handout. */
export async function openLocalDeck(path: string, options: Options): Promise<LocalDeck> {
  let pictures: PictureService | undefined = undefined;
  const onChange = () => {
    pictures?.deckSaved();
    options.onChange();
  };
  const deck = await openByKind(path, { ...options, onChange });
  pictures = new PictureService(deck, options);
  const closeFiles = deck.close.bind(deck);
  const closing = new AbortController();
  let making: Promise<unknown> | undefined;

  async function makeHandout(order: HandoutOrder): Promise<Buffer> {
    const { browser = {}, snippetFiles, rootPath } = options;
    const handlers = [snippetFiles ?? [], deck.handler].flat();
    const site = { handlers, rootPath, entryPath: deck.entryPath };
    const signal = AbortSignal.any([order.signal, closing.signal]);
    const { makeHandout } = await import('./handout/make.js');
    return (making = makeHandout(deck, { browser, site }, { ...order, signal }));
  }

  async function close(): Promise<void> {
    closing.abort();
    await Promise.allSettled([pictures?.close(), making]);
    await closeFiles();
  }

  return Object.assign(deck, { pictures, makeHandout, close });
}

/** Each kind's code is loaded only for a deck of that kind. */
async function openByKind(path: string, options: Options): Promise<LocalDeck> {
  const document = await findDocument(path);
  if (document === undefined) return (await import('./html/index.js')).openDeck(path, options);
  return (await import('./documents/index.js')).openDocument(document, options);
}
