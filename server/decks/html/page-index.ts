import { setTimeout as sleep } from 'node:timers/promises';
import { ProblemError } from '../../common/errors.js';
import { Cache } from '../../common/cache.js';
import { DeckFiles } from './deck-files.js';
import type { Dependencies, Load } from './dependencies.js';
import type { Folder } from './files/folder.js';
import type { DeckFile } from './files/file-source.js';
import { isMarkdown, isPage, isScript, isStylesheet } from './files/names.js';
import { versionAt, Watcher } from './files/watch.js';
import { readPage, type Page } from './page/page.js';
import { pathOfAddress } from './placement.js';
import { scanDeck, scanLinks, type DeckScan } from './scan.js';
import { Throttle } from './throttle.js';

const OTHER_PAGES_BYTES = 256 * 1024 * 1024;
/** A page takes this many times its size, for its text and for the copies that are sent. */
const MEMORY_PER_PAGE_BYTE = 6;
/** How long a start or a reload waits for the linked pages. A request that needs them waits longer. */
const LINKED_PAGES_WAIT_MS = 1000;

/** Keeps the scan of a deck up to date, and reads each version of each page once. */
export class PageIndex {
  readonly watcher = new Watcher();
  files: DeckFiles;
  /** Where the deck was before a save moved it. Browsers still have it open there. */
  readonly formerAddresses = new Set<string>();
  private linking = { done: Promise.resolve(), stop: new AbortController() };
  private scanning: Promise<void> = Promise.resolve();
  private scannedVersion: string;
  private scannedAt = Date.now();
  private readonly otherPages = new Cache<Page | ProblemError>(OTHER_PAGES_BYTES);
  private readonly throttle = new Throttle();
  private readonly lateFiles = new Set<string>();

  private constructor(
    private readonly given: Folder,
    scan: DeckScan,
    private readonly onScan: (scan: DeckScan, isWhole: boolean) => Promise<void>,
  ) {
    this.files = new DeckFiles(scan);
    this.scannedVersion = scan.dependencies.entry.file.version;
  }

  static async open(given: Folder, onScan: PageIndex['onScan']): Promise<PageIndex> {
    const scan = await scanDeck(given);
    const index = new PageIndex(given, scan, onScan);
    await index.begin(scan);
    return index;
  }

  get folder(): Folder {
    return this.files.scan.folder;
  }

  /** Undefined while the entry page is away, as in the middle of a build. */
  async entryFile(): Promise<DeckFile | undefined> {
    const found = await this.folder.findName('');
    return found.kind === 'file' ? found.file : undefined;
  }

  rescan(): Promise<void> {
    const run = async () => {
      this.scannedAt = Date.now();
      await this.begin(await scanDeck(this.given));
    };
    return (this.scanning = this.scanning.then(run, run));
  }

  /**
   * Scans again if the entry page has changed. A request may come before the watcher sees the save.
   */
  async catchUp(entry: DeckFile): Promise<void> {
    if (this.files.pageOf(entry)) return;
    const isNew = entry.version !== this.scannedVersion;
    this.scannedVersion = entry.version;
    await (isNew ? this.rescan() : this.scanning);
  }

  /** Waits for the scans that may yet show this file to be part of the deck. */
  async filesFor(file: DeckFile): Promise<DeckFiles> {
    const isLate = isMarkdown(file.name) && (file.changedAt ?? 0) > this.scannedAt;
    // A script may load whichever slides exist, so a new Markdown file counts although the page was not saved.
    if (isLate && !file.needsReference && !this.lateFiles.has(file.name)) {
      this.lateFiles.add(file.name);
      await this.rescan().catch(() => undefined);
    }
    for (let awaited; awaited !== this.linking;) await (awaited = this.linking).done;
    return this.files;
  }

  /** Reads any page of the folder. One that is not the deck's never adds to the files that are served. */
  async pageOf(file: DeckFile): Promise<Page> {
    const read = () => readPage(this.folder, file).catch(keepRefusal);
    const page =
      this.files.pageOf(file) ??
      (await this.otherPages.get(
        `${file.version} ${file.name}`,
        file.size * MEMORY_PER_PAGE_BYTE,
        () => this.throttle.run(read),
      ));
    if (page instanceof ProblemError) throw page;
    return page;
  }

  async close(): Promise<void> {
    await this.watcher.close();
    this.linking.stop.abort();
    await this.linking.done;
  }

  private async begin(scan: DeckScan): Promise<void> {
    this.linking.stop.abort();
    const stop = new AbortController();
    const adopted = this.adopt(scan, false);
    const done: Promise<void> = adopted
      .then(() => scanLinks(scan, stop.signal))
      .then((whole) => (stop.signal.aborted ? undefined : this.adopt(whole, true)))
      // The deck went away meanwhile, which the watcher reports.
      .catch(() => undefined);
    this.linking = { done, stop };
    await adopted;
    await Promise.race([done, sleep(LINKED_PAGES_WAIT_MS, undefined, { ref: false })]);
  }

  private async adopt(scan: DeckScan, isWhole: boolean): Promise<void> {
    const { folder, dependencies, linked } = scan;
    this.formerAddresses.add(this.folder.entryAddress).delete(folder.entryAddress);
    this.files = new DeckFiles(scan, this.files);
    this.otherPages.clear();
    for (const one of [dependencies, ...linked]) await this.watch(one);
    const start = await this.given.findName('');
    if (start.kind === 'file') this.watcher.add(folder.layout.start, start.file.version);
    await this.onScan(scan, isWhole);
  }

  private async watch({ entry, loads }: Dependencies): Promise<void> {
    this.watcher.add(this.folder.pathOf(entry.file.name), entry.file.version);
    const lists = new Set(
      loads.flatMap((load) => (load.isGuess && isSlide(load) ? load.from : [])),
    );
    for (const load of loads) if (load.dialect) await this.watchLoad(load);
    for (const list of lists) this.watcher.add(this.folder.pathOf(list.name), list.version);
    for (const load of loads) if (isLoaded(load)) await this.watchLoad(load);
  }

  private async watchLoad(load: Load): Promise<void> {
    const { found } = load;
    if (found.kind === 'file') {
      return this.watcher.add(this.folder.pathOf(found.file.name), found.file.version);
    }
    const path = found.kind === 'missing' ? pathOfAddress(this.folder.layout, load) : undefined;
    if (path) this.watcher.add(path, await versionAt(path));
  }
}

const isSlide = ({ found, dialect }: Load) =>
  found.kind === 'file' && (dialect !== undefined || isPage(found.file.name));

/** Whether saving the file reloads the viewers. Data that a script names doesn't, as it may change all the time. */
function isLoaded({ use, found, isGuess }: Load): boolean {
  if (use !== 'mention') return true;
  const name = found.kind === 'file' && isGuess ? found.file.name : '';
  return isScript(name) || isStylesheet(name);
}

/**
 * Returns a refusal as a value, so that it is cached. A page that is refused for its content would
 * only be refused again, after the same work.
 */
function keepRefusal(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  throw error;
}
