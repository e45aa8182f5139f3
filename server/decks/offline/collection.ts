/** Gathers the files of a new copy, and what they load in turn. */
import type { Progress } from '../../common/progress.js';
import { inCss } from '../html/page/css.js';
import { inImports, resolved } from '../html/page/references.js';
import { readScriptFile } from '../html/scripts/script.js';
import { SetupError } from '../../common/errors.js';
import { keyOf } from './addresses.js';
import type { Downloader } from './download.js';
import { isStylesheet, type CopyIndex, type CopyStore, type SavedFile } from './store.js';

const MEGABYTE = 1024 * 1024;
export const LIMITS = { fileMegabytes: 50, copyMegabytes: 200, files: 2_000 };
/** Browsers give up after this many redirects too. */
const MOST_REDIRECTS = 20;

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
  /** How many redirects led here. It is left out for an address that is asked for directly. */
  hops?: number;
}

export interface Failure extends Wanted {
  why: string;
  /** Whether trying again would fail too, as after a 404. */
  isLasting: boolean;
}

export class Collection {
  readonly files: SavedFile[] = [];
  readonly failures: Failure[] = [];
  private readonly redirects = new Map<Wanted, URL>();
  private readonly known = new Map<string, Wanted>();
  private readonly waiting: Wanted[] = [];
  /** A file's size is added before it is written, since several are written at once. */
  private bytes = 0;

  constructor(
    private readonly store: CopyStore,
    private readonly progress: (progress: Progress) => void,
  ) {}

  get isWaiting(): boolean {
    return this.waiting.length > 0;
  }

  get index(): CopyIndex {
    const redirects = [...this.redirects].map(([{ url }, to]) => ({ url: url.href, to: to.href }));
    const failed = this.failures.map(({ url }) => keyOf(url));
    return { savedAt: Date.now(), files: [...this.files], redirects, failed };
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
    this.dropEndlessRedirects();
  }

  private dropEndlessRedirects(): void {
    const targets = new Map([...this.redirects].map(([{ url }, to]) => [keyOf(url), to]));
    for (const wanted of this.redirects.keys()) {
      let url: URL | undefined = wanted.url;
      for (let hop = 0; url && hop <= MOST_REDIRECTS; hop++) url = targets.get(keyOf(url));
      if (!url) continue;
      this.redirects.delete(wanted);
      this.failures.push(
        Object.assign(wanted, { why: 'its site redirects it without end', isLasting: false }),
      );
    }
  }

  private async take(wanted: Wanted, downloader: Downloader): Promise<void> {
    const { url, isCode, refusal, hops = 0 } = wanted;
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
      this.redirects.set(wanted, got.to);
      if (hops < MOST_REDIRECTS) this.want({ ...wanted, url: got.to, hops: hops + 1 });
      return;
    }
    if (isCode && /html/i.test(got.type) && /^\s*</.test(got.bytes.toString('latin1', 0, 200))) {
      return fail("a web page came in its place, such as a network's sign-in page");
    }
    this.bytes += got.bytes.length;
    if (this.bytes > LIMITS.copyMegabytes * MEGABYTE) {
      this.waiting.length = 0;
      throw overLimit(`${LIMITS.copyMegabytes} MB`);
    }
    this.files.push(await this.store.add(url.href, got.type, got.bytes));
    await this.wantNamedIn(url, got.type, got.bytes);
  }

  private async wantNamedIn(url: URL, type: string, bytes: Buffer): Promise<void> {
    const scripts = /script/i.test(type) ? await readScriptFile(bytes) : [];
    const imports = scripts.flatMap((script) => script.imports).filter(({ isLazy }) => !isLazy);
    const found = isStylesheet(type) ? inCss(String(bytes)) : inImports(imports);
    for (const named of resolved(found, url)) {
      if (!named.url.protocol.startsWith('http')) continue;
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
