/** A deck with one HTML file a slide. A step is a page, and a move loads it. */
import type { Slide } from '../../protocol/messages.js';
import type { Deck } from '../deck/deck.js';
import { boxOf } from '../deck/driven-deck.js';
import { load } from '../load.js';
import { describe } from '../page/dom.js';
import { notesOfSlide } from '../page/notes.js';
import { lead } from '../room-page.js';
import { recall, remember } from '../tab-storage.js';

/** A preview loads a new page for every move, and passes its outline on to it under this key. */
const HANDOVER = `outline ${window.name}`;

const fileOf = ({ pathname }: URL | Location) =>
  decodeURIComponent(pathname).replace(/(\/index)?\.html?$|\/$/, '');

async function readSlide(url: URL): Promise<Slide> {
  const response = await fetch(url);
  const bytes = await response.arrayBuffer();
  const charset = /charset=([\w-]+)/.exec(response.headers.get('Content-Type') ?? '')?.[1];
  const html = new TextDecoder(charset ?? document.characterSet).decode(bytes);
  const { body, title } = new DOMParser().parseFromString(response.ok ? html : '', 'text/html');
  return {
    title: describe(body, 1).title || title,
    steps: 1,
    notes: notesOfSlide(body, 0, [body]),
  };
}

/** Null if this page is none of the tag's `data-pages`. */
export async function pageSeries({ dataset, src }: HTMLScriptElement): Promise<Deck | null> {
  // The server's list is relative to its root, and an author's to the page.
  const base = dataset.index ? src : location.href;
  const urls = (dataset.pages?.match(/\S+/g) ?? []).map((address) => new URL(address, base));
  const index = Number(dataset.index ?? urls.findIndex((url) => fileOf(url) === fileOf(location)));
  if (!urls[index]) return null;
  let slides = JSON.parse(recall(HANDOVER) || 'null') as Slide[] | null;
  let reading: Promise<Slide[]> | undefined;
  let wanted = index;
  remember(HANDOVER, '');

  const pages: Deck = {
    engine: 'one file a slide',
    passive: false,
    async goTo(step) {
      const next = Math.min(step, urls.length) - 1;
      // Once a page has begun to load, only loading another can cancel that.
      if (next === index && wanted === index) return;
      if (slides) remember(HANDOVER, JSON.stringify(slides));
      if (next !== wanted) lead(urls[next] ?? location.href);
      wanted = next;
      await new Promise(() => undefined);
    },
    shownStep: () => index + 1,
    lastStep: () => urls.length,
    outline: async () => (slides ??= await (reading ??= Promise.all(urls.map(readSlide)))),
    box: () => boxOf(),
    content: () => document.body,
  };
  if (dataset.builds === undefined) return pages;
  const { withBuilds } = await load(new URL('.', src), 'engine-unknown');
  return withBuilds(pages, urls, dataset);
}
