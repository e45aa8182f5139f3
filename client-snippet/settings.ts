import { DEFAULT_ROOM } from '../protocol/messages.js';
import { recall, remember } from './tab-storage.js';

export interface Settings {
  tag: HTMLScriptElement;
  /** The server's root, ending in a slash. */
  server: URL;
  room: string;
}

export const navigation = () =>
  performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined;

/** Engines rewrite the address, so the one that the page was opened with counts too. */
export function pageParam(name: string): string | null {
  const opened = new URL(navigation()?.name ?? '', location.href);
  return opened.searchParams.get(name) ?? new URLSearchParams(location.search).get(name);
}

/**
 * Makes the tag's `src` absolute. A relative one would lead elsewhere after a `<base>`, or once an
 * engine has changed the page's path.
 */
export function pinAddress(tag: HTMLScriptElement): void {
  try {
    tag.setAttribute('src', tag.src);
  } catch {
    // A page that demands Trusted Types refuses the change, and the address stays relative.
  }
}

export function tagsOnPage(): HTMLScriptElement[] {
  return [...document.scripts].filter(({ src }) => /\/client\.js([?#]|$)/.test(src));
}

/**
 * Call it once the page is parsed. The tag that a server added to a page it serves names the
 * server, since the author's own may be stale; the author's `data-` attributes still count.
 */
export function readSettings(running: HTMLScriptElement): Settings {
  const tags = tagsOnPage();
  const tag = tags.find(({ dataset }) => 'deckhand' in dataset) ?? running;
  for (const { dataset } of [running, ...tags]) {
    Object.assign(tag.dataset, { ...dataset, ...tag.dataset });
  }
  return { tag, server: new URL('.', tag.src), room: tag.dataset.room || roomInAddress() };
}

/** An engine may have dropped `?room=` from the address that is reloaded. */
function roomInAddress(): string {
  const room = pageParam('room') || (navigation()?.type === 'reload' && recall('room'));
  remember('room', room || '');
  return room || DEFAULT_ROOM;
}
