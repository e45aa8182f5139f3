/** Records what a page loads, and how that went. */
import type { Frame, Page, Request } from 'playwright-core';

export interface Fetch {
  url: URL;
  /** As the browser names it: `script`, `stylesheet`, `font`, `document` for a frame, and so on. */
  type: string;
  method: string;
  /** Why it did not arrive: a status such as `404`, or the browser's word for it. */
  failure?: string;
  startedAt: number;
  isPending: boolean;
}

const COUNTERS =
  /(^|\.)(googletagmanager\.com|google-analytics\.com|doubleclick\.net|plausible\.io)$/;

/** Whether the address belongs to a service that only counts visitors. */
export const isCounter = ({ hostname }: URL): boolean => COUNTERS.test(hostname);

/** Whether it is an embedded page or a live connection, of which no copy can be made. */
export const isLive = ({ type, method }: Fetch): boolean =>
  /^(document|websocket|eventsource|ping)$/.test(type) || method !== 'GET';

/** A script needs a moment to show what it has fetched, or to ask for the next file. */
const HANDLING_MS = 150;

/** Matches Deckhand's own requests. Those for an offline copy's files count as the deck's. */
const OURS = /\/socket\.io\/\?|\/api\/[\w/-]+(\?|$)|\/_deckhand\/[^/]+\.js|\/client\.js/;
const BAD_DIGEST = /valid digest in the 'integrity' attribute for resource '(.*?)'/;

export class Traffic {
  readonly fetches: Fetch[] = [];
  private readonly byRequest = new Map<Request, Fetch>();
  /** The time by which the page should have shown everything that has arrived. */
  private handledAt = 0;

  /** `origins` has the deck's own, and that of the Deckhand which it follows. */
  constructor(
    page: Page,
    private readonly origins: string[],
    private readonly blockedTag?: string,
  ) {
    page.on('request', (request) => this.add(request));
    page.on('response', (response) => {
      if (response.status() >= 400) this.end(response.request(), String(response.status()));
    });
    page.on('requestfinished', (request) => this.end(request));
    page.on('requestfailed', (request) => {
      const failure = request.failure()?.errorText.replace('net::', '');
      this.end(request, failure === 'ERR_ABORTED' ? undefined : failure);
    });
    page.on('websocket', (socket) => {
      const url = new URL(socket.url());
      if (origins.includes(url.origin.replace('ws', 'http'))) return;
      this.fetches.push({ url, type: 'websocket', method: 'GET', startedAt: 0, isPending: false });
    });
    page.on('console', (message) => {
      const [, address] = BAD_DIGEST.exec(message.text()) ?? [];
      for (const fetch of this.fetches) {
        if (fetch.url.href === address) fetch.failure = 'it does not match its integrity attribute';
      }
    });
  }

  /** Whether a load could have changed the screen since `time`, or still can. */
  hasBeenBusySince(time: number, longestWaitMs: number): boolean {
    const since = Date.now() - longestWaitMs;
    const isAwaited = (fetch: Fetch) =>
      fetch.isPending && fetch.startedAt > since && isShown(fetch);
    return this.handledAt > time || this.fetches.some(isAwaited);
  }

  /** Whether a file that the page shows has failed to arrive for want of a network, or is late. */
  get hasMissedFiles(): boolean {
    const isMissed = ({ failure, isPending }: Fetch) => isPending || failure?.startsWith('ERR_');
    return this.fetches.some(
      (fetch) => isMissed(fetch) && !isLive(fetch) && isShown(fetch) && !isCounter(fetch.url),
    );
  }

  private isOwn = (url: URL) => this.origins.includes(url.origin);

  private isForeign(frame: Frame | null): boolean {
    if (!frame?.parentFrame()) return false;
    const url = URL.parse(frame.url());
    return (!!url?.host && !this.isOwn(url)) || this.isForeign(frame.parentFrame());
  }

  private add(request: Request): void {
    const url = new URL(request.url());
    if (!url.protocol.startsWith('http') || (this.isOwn(url) && OURS.test(url.href))) return;
    if (url.href === this.blockedTag) return;
    // What an embedded player loads is part of that player.
    if (this.isForeign(frameOf(request))) return;
    const from = request.redirectedFrom();
    const first = from && this.byRequest.get(from);
    if (first && this.isOwn(first.url) === this.isOwn(url)) {
      first.isPending = true;
      return void this.byRequest.set(request, first);
    }
    url.hash = '';
    const [type, method] = [request.resourceType(), request.method()];
    const fetch = { url, type, method, startedAt: Date.now(), isPending: true };
    this.fetches.push(fetch);
    this.byRequest.set(request, fetch);
  }

  private end(request: Request, failure?: string): void {
    const fetch = this.byRequest.get(request);
    if (!fetch) return;
    fetch.failure ??= failure;
    fetch.isPending = false;
    if (!isShown(fetch)) return;
    const handling = /^(script|fetch|xhr)$/.test(fetch.type) ? HANDLING_MS : 0;
    this.handledAt = Math.max(this.handledAt, Date.now() + handling);
  }
}

const isShown = ({ type }: Fetch) => !/^(media|eventsource|ping)$/.test(type);

/** Playwright throws for a worker's request, which has no frame. */
function frameOf(request: Request): Frame | null {
  try {
    return request.frame();
  } catch {
    return null;
  }
}
