import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, CDPSession, Page } from 'playwright-core';
import { PREVIEW_FRAME_NAME } from '../../../protocol/preview.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import { PROBE, type Reading, type Probe } from './in-page/readings.js';
import { HangError, within } from './deadline.js';
import { printAsOnScreen } from './print-layout.js';
import { Traffic } from './traffic.js';
import { VIEWPORT } from './viewport.js';

const ANSWER_MS = 12_000;
const LOAD_MS = 12_000;
const REST_MS = 1_000;
const FETCH_MS = 3_000;
const PRINT_MS = 60_000;
const CSS_PIXELS_PER_INCH = 96;
const CLOSE_MS = 3_000;

/** One copy of the deck, and how to open it. */
export interface Address {
  url: string;
  /** For a deck hosted elsewhere: its own tag, which must not join the real room. */
  blockedTag?: string;
  /** For a deck hosted elsewhere: the rehearsal's server, whose tag is added instead. */
  server?: string;
  /** The page joins no room, and is moved as one of the remote's previews is. */
  isPreview?: boolean;
  /** Device pixels for each CSS pixel. 1 by default. */
  pixelRatio?: number;
}

/** A deck open in a browser context of its own. Its methods reject with a `HangError`, never hang. */
export class Tab {
  readonly traffic: Traffic;
  readonly errors = new Set<string>();
  /** How many pages it has loaded, reloads included. */
  pages = 0;
  readonly origin: string;

  private constructor(
    readonly page: Page,
    private readonly session: CDPSession,
    private readonly address: Address,
  ) {
    this.origin = new URL(address.url).origin;
    const origins = [this.origin, new URL(address.server ?? address.url).origin];
    this.traffic = new Traffic(page, origins, address.blockedTag);
    page.on('pageerror', ({ name, message }) => this.errors.add(`${name || 'Error'}: ${message}`));
    page.on('domcontentloaded', () => this.pages++);
    page.on('popup', (popup) => void popup.close().catch(() => undefined));
  }

  static async create(browser: Browser, address: Address): Promise<Tab> {
    const { blockedTag, server } = address;
    const context = await browser.newContext({
      viewport: VIEWPORT,
      deviceScaleFactor: address.pixelRatio,
      // A phone on plain HTTP has no service workers, so the rehearsal has none either.
      serviceWorkers: 'block',
      acceptDownloads: false,
      bypassCSP: server !== undefined,
    });
    if (address.isPreview) {
      await context.addInitScript(`if (window === top) window.name = '${PREVIEW_FRAME_NAME}';`);
    }
    await context.addInitScript(printAsOnScreen);
    await context.addInitScript({ path: join(PACKAGE_ROOT, 'dist/browser/rehearsal.js') });
    if (blockedTag) {
      const isTag = ({ href }: URL) => href === blockedTag;
      await context.route(isTag, (route) => route.fulfill({ contentType: 'text/javascript' }));
    }
    if (server) {
      // Older browsers know no such permission, and need none.
      await context.grantPermissions(['local-network-access']).catch(() => undefined);
      await context.addInitScript(addTag, `${server}client.js`);
    }
    const page = await context.newPage();
    return new Tab(page, await context.newCDPSession(page), address);
  }

  /** False if the page was still loading when the wait ended. */
  async open(): Promise<boolean> {
    await this.page.goto(this.address.url, { waitUntil: 'commit' }).catch(() => {
      throw new HangError();
    });
    let isWaiting = true;
    const loading = this.page.waitForLoadState('load', { timeout: LOAD_MS }).then(
      () => true,
      () => false,
    );
    void loading.then(() => (isWaiting = false));
    // The page is questioned while it loads. A stuck script then fails this call, and a slow file
    // only makes it return false.
    while (isWaiting)
      await Promise.all([this.ask('nextKeys'), Promise.race([loading, sleep(500)])]);
    return loading;
  }

  /** Whether a move has led to another site. */
  get hasLeft(): boolean {
    return URL.parse(this.page.url())?.origin !== this.origin;
  }

  /** The screen, once the page is at rest and has what it asked for. */
  async read(restMs = REST_MS): Promise<Reading> {
    const deadline = Date.now() + FETCH_MS;
    const mustWait = (time: number) =>
      Date.now() < deadline && this.traffic.hasBeenBusySince(time, FETCH_MS);
    for (;;) {
      const start = Date.now();
      const reading = await this.ask('read', restMs);
      // A file that arrives while the answer is on its way makes the answer stale.
      if (!mustWait(start)) return this.withoutHost(reading);
      while (mustWait(Date.now())) await sleep(10);
    }
  }

  /** The window as a picture, in base64. */
  async screenshot(format: 'png' | 'jpeg' = 'png'): Promise<string> {
    const taking = this.session.send('Page.captureScreenshot', {
      format,
      optimizeForSpeed: format === 'png',
    });
    const shot = await within(
      ANSWER_MS,
      taking.catch(() => undefined),
    );
    if (!shot) throw new HangError();
    return shot.data;
  }

  /** The window as a PDF of one page, in base64. The deck's own styles for printing don't apply. */
  async print(): Promise<string> {
    await this.input(this.page.emulateMedia({ media: 'screen' }));
    const printing = this.session.send('Page.printToPDF', {
      paperWidth: VIEWPORT.width / CSS_PIXELS_PER_INCH,
      paperHeight: VIEWPORT.height / CSS_PIXELS_PER_INCH,
      pageRanges: '1',
      printBackground: true,
      generateTaggedPDF: false,
    });
    return (await within(PRINT_MS, printing)).data;
  }

  press(key: string): Promise<void> {
    return this.input(this.page.keyboard.press(key));
  }

  click({ x, y }: { x: number; y: number }): Promise<void> {
    return this.input(this.page.mouse.click(x, y));
  }

  /**
   * Calls the probe in the page. Playwright's `evaluate` would fail in a page that has replaced
   * built-ins.
   */
  async ask<Name extends keyof Probe>(
    name: Name,
    ...args: Parameters<Probe[Name]>
  ): Promise<Awaited<ReturnType<Probe[Name]>>> {
    const expression = `${PROBE}.${name}(...${JSON.stringify(args)})`;
    const call = { expression, awaitPromise: true, returnByValue: true };
    // The call fails while one page gives way to the next, so it is retried.
    for (const deadline = Date.now() + ANSWER_MS; Date.now() < deadline; await sleep(30)) {
      if (this.page.isClosed()) break;
      const asking = this.session.send('Runtime.evaluate', call).catch(() => undefined);
      const answer = await within(ANSWER_MS, asking);
      if (answer && !answer.exceptionDetails) return answer.result.value;
    }
    throw new HangError();
  }

  async close(): Promise<void> {
    await within(CLOSE_MS, this.page.context().close()).catch(() => undefined);
  }

  private input(sending: Promise<void>): Promise<void> {
    return within(
      ANSWER_MS,
      sending.catch(() => undefined),
    );
  }

  /**
   * A deck may show its own address. Each rehearsal server has another port, so the host is
   * replaced.
   */
  private withoutHost(reading: Reading): Reading {
    const { host } = new URL(this.origin);
    return { ...reading, text: reading.text.map((text) => text.replaceAll(host, 'localhost')) };
  }
}

/** Runs in the page. */
function addTag(src: string): void {
  if (window !== top) return;
  const observer = new MutationObserver(() => {
    if (!document.head) return;
    observer.disconnect();
    const tag = Object.assign(document.createElement('script'), { src });
    tag.dataset.deckhand = '';
    document.head.prepend(tag);
  });
  observer.observe(document, { childList: true, subtree: true });
}
