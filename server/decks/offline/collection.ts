/** Gathers the files of a new copy, and what they load in turn. */
import type { Progress } from '../../common/progress.js';
import { inCss, inModule, resolved } from '../html/page/references.js';
import { SetupError } from '../../common/errors.js';
import { keyOf } from './addresses.js';
import type { Downloader } from './download.js';
import { isStylesheet, type CopyIndex, type CopyStore, type SavedFile } from './store.js';

const MEGABYTE = 1024 * 1024;
export const LIMITS = { fileMegabytes: 50, copyMegabytes: 200, files: 2_000 };

export interface Wanted {
  url: URL;
  /** A script or a stylesheet. */
  isCode: boolean;
  /**
   * The browser asked for it, or a slide names it. Other files are saved in case another browser
   * wants them.
   */
  isNeeded: boolean;
  /** Why the browser refused the file, such as a wrong `integrity` digest. */
  refusal?: string;
}

export interface Failure extends Wanted {
  why: string;
  /** Whether trying again would fail too, as after a 404. */
  isLasting: boolean;
}

export class Collection {
  readonly files: SavedFile[] = [];
  readonly failures: Failure[] = [];
  private readonly redirects: CopyIndex['redirects'] = [];
  private readonly known = new Map<string, Wanted>();
  private readonly waiting: Wanted[] = [];

  constructor(
    private readonly store: CopyStore,
    private readonly progress: (progress: Progress) => void,
  ) {}

  get bytes(): number {
    return this.files.reduce((sum, { size }) => sum + size, 0);
  }

  get isWaiting(): boolean {
    return this.waiting.length > 0;
  }

  get index(): CopyIndex {
    const { files, redirects } = this;
    const failed = this.failures.map(({ url }) => keyOf(url));
    return { savedAt: Date.now(), files: [...files], redirects: [...redirects], failed };
  }

  want(wanted: Wanted): void {
    const known = this.known.get(keyOf(wanted.url));
    if (known) return void (known.isNeeded ||= wanted.isNeeded);
    if (this.known.size >= LIMITS.files) throw overLimit(`${LIMITS.files} files`);
    this.known.set(keyOf(wanted.url), wanted);
    this.waiting.push(wanted);
  }

  async download(downloaders: Downloader[]): Promise<void> {
    // A downloader stops when the queue is empty, but a file that another is fetching may name
    // more.
    while (this.isWaiting) {
      await Promise.all(
        downloaders.map(async (downloader) => {
          for (let next; (next = this.waiting.shift());) await this.take(next, downloader);
        }),
      );
    }
  }

  private async take(wanted: Wanted, downloader: Downloader): Promise<void> {
    const { url, isCode, refusal } = wanted;
    const fail = (why: string, isLasting = false) =>
      void this.failures.push(Object.assign(wanted, { why, isLasting }));
    if (refusal) return fail(refusal);
    const total = this.known.size;
    this.progress({ task: 'Saving its files', done: total - this.waiting.length, total });
    const got = await downloader.get(url, LIMITS.fileMegabytes * MEGABYTE);
    if (got.kind === 'failed') return fail(got.why, got.status === 404 || got.status === 410);
    if (got.kind === 'too large') {
      return fail(`it is over the limit of ${LIMITS.fileMegabytes} MB for one file`, true);
    }
    if (got.kind === 'redirect') {
      this.redirects.push({ url: url.href, to: got.to.href });
      return this.want({ ...wanted, url: got.to });
    }
    if (isCode && /html/i.test(got.type) && /^\s*</.test(got.bytes.toString('latin1', 0, 200))) {
      return fail("a web page came in its place, such as a network's sign-in page");
    }
    if (this.bytes + got.bytes.length > LIMITS.copyMegabytes * MEGABYTE) {
      this.waiting.length = 0;
      throw overLimit(`${LIMITS.copyMegabytes} MB`);
    }
    this.files.push(await this.store.add(url.href, got.type, got.bytes));
    this.wantNamedIn(url, got.type, got.bytes);
  }

  private wantNamedIn(url: URL, type: string, bytes: Buffer): void {
    const found = isStylesheet(type)
      ? inCss(String(bytes))
      : /script/i.test(type)
        ? inModule(String(bytes)).filter(([, use]) => use === 'module')
        : [];
    for (const named of resolved(found, url)) {
      // An import from another site in a library is usually an example in one of its error
      // messages.
      const isQuoted = named.use === 'module' && named.url.host !== url.host;
      if (isQuoted || !named.url.protocol.startsWith('http')) continue;
      named.url.hash = '';
      const isCode = named.use === 'module' || named.use === 'stylesheet';
      this.want({ url: named.url, isCode, isNeeded: false });
    }
  }
}

const overLimit = (limit: string) =>
  new SetupError(
    `What the deck loads from other sites is over the limit of ${limit}, so nothing was changed: move its largest files into the deck's folder.`,
  );
