/** Downloads through the browser, which has the user's proxy and certificates, byte for byte. */
import type { CDPSession, Page } from 'playwright-core';
import { HangError, within } from '../rehearsal/deadline.js';
import type { RehearsalBrowser } from '../rehearsal/index.js';
import { keyOf } from './addresses.js';

/** How long to wait for the reply to begin, and then for each piece of it. */
const SILENCE_MS = 20_000;
const PIECE_BYTES = 256 * 1024;
/** How long a whole download may take. A file that states its size gets more time for each byte. */
export const DEADLINE = { ms: 60_000, bytesPerMs: 50 };
const MOST_REDIRECTS_TO_ITSELF = 5;

/** Without this flag, the browser empties replies that come from another site. */
export const DOWNLOAD_FLAG = '--disable-web-security';

export type Download =
  | { kind: 'file'; type: string; bytes: Buffer }
  | { kind: 'redirect'; to: URL }
  | { kind: 'too large' }
  | { kind: 'failed'; why: string; status?: number };

interface Reply {
  requestId: string;
  request: { url: string };
  responseErrorReason?: string;
  responseStatusCode?: number;
  responseHeaders?: { name: string; value: string }[];
}

const UNREACHABLE: Download = { kind: 'failed', why: "its site can't be reached" };
const ENDLESS: Download = {
  kind: 'failed',
  why: 'its download did not end in time, so it may be a live stream',
};

/** Takes one file at a time. */
export class Downloader {
  private onReply: ((reply: Reply) => void) | undefined;

  private constructor(
    private readonly page: Page,
    private readonly session: CDPSession,
  ) {
    session.on('Fetch.requestPaused', (reply) => this.onReply?.(reply));
  }

  /** The browser must have `DOWNLOAD_FLAG`, and so must open no page but this blank one. */
  static async open(browser: RehearsalBrowser): Promise<Downloader> {
    const page = await browser.newBlankPage();
    const session = await page.context().newCDPSession(page);
    const patterns = [{ resourceType: 'XHR', requestStage: 'Response' } as const];
    await session.send('Fetch.enable', { patterns });
    return new Downloader(page, session);
  }

  async get(url: URL, limitBytes: number): Promise<Download> {
    let reply: Reply | undefined;
    try {
      reply = await within(SILENCE_MS, this.ask(url));
      return reply ? await this.read(reply, limitBytes) : UNREACHABLE;
    } catch (error) {
      const why =
        error instanceof HangError ? 'its site does not answer' : 'its download broke off';
      return { kind: 'failed', why };
    } finally {
      if (reply) this.drop(reply);
    }
  }

  private drop({ requestId }: Reply): void {
    void this.session
      .send('Fetch.failRequest', { requestId, errorReason: 'Aborted' })
      .catch(ignore);
  }

  private ask(url: URL): Promise<Reply | undefined> {
    let redirects = 0;
    return new Promise((resolve) => {
      this.onReply = (reply) => {
        // This is a late answer to an earlier request, which has timed out.
        if (keyOf(new URL(reply.request.url)) !== keyOf(url)) return this.drop(reply);
        const to = redirectOf(reply);
        if (!to || keyOf(to) !== keyOf(url)) return resolve(reply);
        if (++redirects > MOST_REDIRECTS_TO_ITSELF) return resolve(reply);
        // A redirect from HTTP to HTTPS leads to the same file, so it is followed.
        void this.session
          .send('Fetch.continueRequest', { requestId: reply.requestId })
          .catch(ignore);
      };
      const asking = this.page.evaluate(async (address) => {
        await fetch(address, { credentials: 'omit', cache: 'no-store' });
      }, url.href);
      void asking.catch(ignore).then(() => resolve(undefined));
    });
  }

  private async read(reply: Reply, limitBytes: number): Promise<Download> {
    const { requestId, responseStatusCode: status } = reply;
    if (reply.responseErrorReason || !status) return UNREACHABLE;
    const to = redirectOf(reply);
    if (to) return { kind: 'redirect', to };
    if (status >= 300) return { kind: 'failed', why: `its site answers ${status}`, status };
    const length = Number(headerOf(reply, 'content-length'));
    if (length > limitBytes) return { kind: 'too large' };

    const { stream } = await this.session.send('Fetch.takeResponseBodyAsStream', { requestId });
    const pieces: Buffer[] = [];
    const deadline = performance.now() + DEADLINE.ms + (length || 0) / DEADLINE.bytesPerMs;
    let size = 0;
    for (let isLast = false; !isLast;) {
      const reading = this.session.send('IO.read', { handle: stream, size: PIECE_BYTES });
      const { data, base64Encoded, eof } = await within(SILENCE_MS, reading);
      const piece = Buffer.from(data, base64Encoded ? 'base64' : 'utf8');
      if ((size += piece.length) > limitBytes) return { kind: 'too large' };
      pieces.push(piece);
      isLast = eof;
      if (!isLast && performance.now() > deadline) return ENDLESS;
    }
    if (size < length && !headerOf(reply, 'content-encoding')) throw new Error('Cut short.');
    const type = headerOf(reply, 'content-type').replace(/[^ -~]/g, '');
    return { kind: 'file', type, bytes: Buffer.concat(pieces) };
  }
}

const ignore = () => undefined;

const headerOf = ({ responseHeaders = [] }: Reply, wanted: string) =>
  responseHeaders.find(({ name }) => name.toLowerCase() === wanted)?.value ?? '';

function redirectOf(reply: Reply): URL | undefined {
  const location = headerOf(reply, 'location');
  if (!location || !/^30[12378]$/.test(String(reply.responseStatusCode))) return undefined;
  const to = URL.parse(location, reply.request.url);
  return to?.protocol.startsWith('http') ? to : undefined;
}
