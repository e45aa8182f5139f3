/** Makes a deck's offline copy. The old one stays until the new one has been rehearsed. */
import { resolve } from 'node:path';
import type { DeckChoice } from '../trial-run/command-line.js';
import type { Progress } from '../../common/progress.js';
import { RehearsalBrowser, type ChromeOptions } from '../../decks/rehearsal/index.js';
import { rehearseAlone, rehearseAsViewer, type Plan } from '../trial-run/index.js';
import { hangSentence, judgeSteps } from '../trial-run/steps.js';
import { isFromElsewhere, usedLoads } from '../trial-run/used-loads.js';
import { isCounter, isLive, type Fetch } from '../../decks/rehearsal/traffic.js';
import { findDocument } from '../../decks/documents/locate.js';
import type { Load } from '../../decks/html/dependencies.js';
import { locateDeck } from '../../decks/html/files/locate.js';
import { scanDeck } from '../../decks/html/scan.js';
import { SetupError } from '../../common/errors.js';
import { defaultDataFolder, isUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import { keyOf } from '../../decks/offline/addresses.js';
import { Collection, type Failure } from '../../decks/offline/collection.js';
import { OfflineCopy } from '../../decks/offline/copy.js';
import { DOWNLOAD_FLAG, Downloader } from '../../decks/offline/download.js';
import { CopyStore, type CopyIndex, type SavedFile } from '../../decks/offline/store.js';

const DOWNLOADERS = 3;
/** A script may ask for other files once it is served from the copy, and those for others. */
const MOST_REHEARSALS = 3;

export interface SaveOptions extends DeckChoice, ChromeOptions {
  progress?(progress: Progress): void;
}

export interface Unsaved {
  url: string;
  why: string;
}

export interface Saving {
  /**
   * `partial` means that a script or a stylesheet is missing, or that a download went wrong. With
   * `failed` and `needless`, nothing on disk has changed.
   */
  result: 'saved' | 'partial' | 'failed' | 'needless';
  folder: string;
  files: SavedFile[];
  unsaved: Unsaved[];
  hadCopy: boolean;
  /** How the deck did when served with the new copy. */
  steps?: string;
}

export async function saveOffline(deck: string, options: SaveOptions): Promise<Saving> {
  if (isUrl(deck)) {
    throw new SetupError(
      "Deckhand can't change what a deck hosted elsewhere loads: download the deck, and give its folder.",
    );
  }
  const { isKnownEngine, loads } = await readDeck(deck, options.root);
  const store = new CopyStore(resolve(options.data ?? defaultDataFolder(deck)));
  const stored = await store.read();
  if (stored === 'newer') {
    throw new SetupError(
      `The offline copy in ${quoted(store.folder)} is from a newer Deckhand: upgrade, or delete that folder.`,
    );
  }
  const old = typeof stored === 'string' ? undefined : stored;
  const browser = await requireBrowser(options);
  const plan: Plan = {
    serving: { deck, root: options.root },
    isKnownEngine,
    progress: options.progress ?? (() => undefined),
  };
  // The old copy's files are kept, because a running server goes on serving them.
  let kept = old?.files ?? [];
  try {
    const saving = await new Saver(browser, options, plan, store, old).run(loads);
    kept = [...kept, ...saving.files];
    return saving;
  } finally {
    await browser.close();
    await store.removeFilesExcept(kept);
  }
}

/** What the deck's source says that it loads. A document loads nothing. */
async function readDeck(deck: string, root: string | undefined) {
  if (await findDocument(deck)) return { isKnownEngine: true, loads: [] };
  const { dependencies } = await scanDeck(await locateDeck(deck, [], root));
  const isKnownEngine = dependencies.entry.engine !== undefined;
  return { isKnownEngine, loads: await usedLoads(dependencies) };
}

async function requireBrowser(options: ChromeOptions): Promise<RehearsalBrowser> {
  const browser = await RehearsalBrowser.start(options);
  if (typeof browser !== 'string') return browser;
  throw new SetupError(
    `What a deck loads can only be seen in a browser, but ${browser}: install one, or name it with --chrome.`,
  );
}

function whyUnsaveable(fetch: Fetch): string | undefined {
  if (isCounter(fetch.url)) return 'it only counts visitors, and the slides do without it';
  if (!isLive(fetch)) return undefined;
  return fetch.type === 'document'
    ? 'it is an embedded page, such as a player: show a local video or a screenshot instead'
    : 'it is a live connection to its site';
}

class Saver {
  private readonly collection: Collection;
  private readonly unsaveable = new Map<string, string>();

  constructor(
    private readonly browser: RehearsalBrowser,
    private readonly chrome: ChromeOptions,
    private readonly plan: Plan,
    private readonly store: CopyStore,
    private readonly old: CopyIndex | undefined,
  ) {
    this.collection = new Collection(store, plan.progress);
  }

  async run(loads: Load[]): Promise<Saving> {
    const { browser, plan, store, collection } = this;
    const { walk, origin } = await rehearseAlone(browser, plan);
    if (walk.ending === 'hang')
      throw new SetupError(`${hangSentence(walk)}, so nothing was saved.`);
    this.wantForeign(walk.tab.traffic.fetches, origin);
    for (const { url, use, from } of loads.filter(isFromElsewhere)) {
      const type = use === 'frame' ? 'document' : use === 'module' ? 'script' : use;
      const isNeeded = !from.name.endsWith('.css') && use !== 'optional';
      this.want({ url, type, method: 'GET', startedAt: 0, isPending: false }, isNeeded);
    }
    if (!collection.isWaiting) return this.outcome('needless');

    let steps: string | undefined;
    for (let round = 1; collection.isWaiting && round <= MOST_REHEARSALS; round++) {
      await this.download();
      if (this.hasFailed()) return this.outcome('failed');
      const serving = { ...plan.serving, offlineCopy: new OfflineCopy(store, collection.index) };
      const rehearsal = await rehearseAsViewer(browser, { ...plan, serving }, walk);
      steps = judgeSteps(rehearsal).phrase;
      const fetches = rehearsal.viewer?.tab.traffic.fetches ?? [];
      this.wantForeign(fetches, rehearsal.origin);
      for (const { url } of fetches) {
        const isUnredirected = url.origin !== rehearsal.origin && serving.offlineCopy.has(url);
        if (isUnredirected) this.unsaveable.set(url.href, UNREDIRECTED);
      }
    }
    await this.download();
    if (this.hasFailed()) return this.outcome('failed');
    await store.commit(collection.index);
    const isPartial = this.failures.some(({ isCode, isLasting }) => isCode || !isLasting);
    return { ...this.outcome(isPartial ? 'partial' : 'saved'), files: collection.files, steps };
  }

  private get failures(): Failure[] {
    return this.collection.failures.filter(({ isNeeded }) => isNeeded);
  }

  /** Whether the new copy would be empty, or worse than the old one. */
  private hasFailed(): boolean {
    const { old, store, collection } = this;
    if (collection.files.length === 0) return true;
    if (!old) return false;
    const oldCopy = new OfflineCopy(store, old);
    return collection.failures.some(({ url, isNeeded, isLasting }) => {
      if (old.failed.includes(keyOf(url))) return false;
      return isLasting ? isNeeded && oldCopy.has(url) : isNeeded || oldCopy.has(url);
    });
  }

  private wantForeign(fetches: Fetch[], origin: string): void {
    for (const fetch of fetches) if (fetch.url.origin !== origin) this.want(fetch, true);
  }

  private want(fetch: Fetch, isNeeded: boolean): void {
    const { url, type, failure } = fetch;
    const why = whyUnsaveable(fetch);
    if (why) return void this.unsaveable.set(url.href, why);
    const refusal = failure?.includes('integrity') ? failure : undefined;
    this.collection.want({ url, isCode: /^(script|stylesheet)$/.test(type), isNeeded, refusal });
  }

  private async download(): Promise<void> {
    if (!this.collection.isWaiting) return;
    const chromeFlags = `${this.chrome.chromeFlags ?? ''} ${DOWNLOAD_FLAG}`;
    const browser = await requireBrowser({ ...this.chrome, chromeFlags });
    try {
      const opening = Array.from({ length: DOWNLOADERS }, () => Downloader.open(browser));
      await this.collection.download(await Promise.all(opening));
    } finally {
      await browser.close();
    }
  }

  private outcome(result: Saving['result']): Saving {
    const failures = result === 'failed' ? this.collection.failures : this.failures;
    const unsaved = [
      ...failures.map(({ url, why }) => ({ url: url.href, why })),
      ...[...this.unsaveable].map(([url, why]) => ({ url, why })),
    ];
    return { result, folder: this.store.folder, files: [], unsaved, hadCopy: !!this.old };
  }
}

const UNREDIRECTED =
  "it is loaded in a way that can't be pointed at a copy, such as by a worker: put it in the deck's folder";
