/**
 * A page with the `client.js` of an earlier release can't say which version of the deck it has, and
 * doesn't reload by itself. So the server counts the pages that it sends to each browser. A page
 * that connects without having just been sent has been open for longer, and is told to reload.
 *
 * Browsers are known only by their address and user agent, which several may share. So when one
 * such page connects, all older pages with that address and user agent are told to reload.
 */
import type { IncomingHttpHeaders } from 'node:http';

/** A page that was sent longer ago than this is not expected to connect any more. */
const LOADING_MS = 60_000;
const MOST_BROWSERS = 10_000;

export interface Visitor {
  address: string;
  headers: IncomingHttpHeaders;
}

export interface OlderPage {
  /** Stops counting it as in sync. */
  markOutdated(): void;
  reload(): void;
}

interface Browser {
  /** How many pages were sent to it and have yet to connect. */
  loading: number;
  sentAt: number;
  /** True if it was told to reload and has fetched no page since. Telling it again could loop. */
  isTold: boolean;
  /** Its connected older pages, and whether each still has to be told to reload. */
  pages: Map<OlderPage, boolean>;
}

export const isBrowser = ({ headers }: Visitor) => /^Mozilla\//.test(headers['user-agent'] ?? '');

const keyOf = ({ address, headers }: Visitor) =>
  `${address} ${headers['user-agent']?.slice(0, 200)}`;

export class OlderPages {
  private readonly browsers = new Map<string, Browser>();

  pageSent(visitor: Visitor): void {
    const browser = this.browserOf(visitor);
    browser.loading = this.stillLoading(browser) + 1;
    browser.sentAt = Date.now();
    browser.isTold = false;
    this.tell(browser);
  }

  /** Forgets the pages that are still loading, since they have the version from before the save. */
  deckSaved(): void {
    for (const browser of this.browsers.values()) browser.loading = 0;
  }

  /** Call it for every page of the deck, with `older` for one of an earlier release. */
  pageConnected(visitor: Visitor, older?: OlderPage): void {
    const browser = this.browserOf(visitor);
    if (older) browser.pages.set(older, false);
    if (this.stillLoading(browser) > 0) return void browser.loading--;
    for (const page of browser.pages.keys()) {
      page.markOutdated();
      browser.pages.set(page, true);
    }
    this.tell(browser);
  }

  pageLeft(visitor: Visitor, older: OlderPage): void {
    this.browsers.get(keyOf(visitor))?.pages.delete(older);
  }

  private stillLoading({ loading, sentAt }: Browser): number {
    return Date.now() - sentAt < LOADING_MS ? loading : 0;
  }

  private tell(browser: Browser): void {
    if (browser.isTold) return;
    for (const [page, mustReload] of browser.pages) {
      if (!mustReload) continue;
      browser.pages.delete(page);
      browser.isTold = true;
      page.reload();
    }
  }

  private browserOf(visitor: Visitor): Browser {
    const key = keyOf(visitor);
    const browser = this.browsers.get(key) ?? {
      loading: 0,
      sentAt: 0,
      isTold: false,
      pages: new Map(),
    };
    this.browsers.set(key, browser);
    const [oldest] = this.browsers.keys();
    if (oldest && this.browsers.size > MOST_BROWSERS) this.browsers.delete(oldest);
    return browser;
  }
}
