/** Serves one of several decks. Each is opened when it is needed, and only a few stay open. */
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { Router, type RequestHandler } from 'express';
import type { DeckListing } from '../../../protocol/decks.js';
import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import { errorMessage, ProblemError, SetupError } from '../../common/errors.js';
import type { LocalDeck } from '../../common/local-deck.js';
import type { Programme } from '../../common/programme.js';
import { quoted } from '../../common/text.js';
import { isInside } from '../html/files/paths.js';
import type { OfflineCopy } from '../offline/copy.js';
import { openOfflineCopy } from '../offline/open.js';
import { openLocalDeck } from '../open-deck.js';
import { AddedDecks } from './added.js';
import { decksAt } from './find.js';
import { Lineup, type Entry } from './lineup.js';

/** That is enough for the deck on show, the one before it and the next. */
const MOST_OPEN = 3;
/** The next deck is opened after this pause, by which time the hall has loaded the one on show. */
const PREPARE_AFTER_MS = 3_000;

type OpenOptions = Parameters<typeof openLocalDeck>[1];

export interface ProgrammeExtras extends Pick<OpenOptions, 'onProgress'> {
  /**
   * Used instead of a lone deck's own offline copy, by a rehearsal that runs in another data
   * folder.
   */
  offlineCopy?: OfflineCopy;
  /** The deck that was given is only a demo, and leaves the list once another has been added. */
  isPlaceholder?: boolean;
}

export interface ProgrammeOptions extends OpenOptions, ProgrammeExtras {
  dataFolder: string;
  snippetFiles: RequestHandler;
  /** The data folder, if the speaker named one. Otherwise each deck's offline copy is in its own. */
  data?: string;
}

interface OpenDeck {
  entry: Entry;
  deck: LocalDeck;
  offlineCopy: OfflineCopy | undefined;
}

export class LocalProgramme implements Programme {
  room = DEFAULT_ROOM;
  /** The least recently used comes first. */
  private readonly opened = new Map<Entry, Promise<OpenDeck>>();
  private readonly closing = new Set<Promise<unknown>>();
  private shown: OpenDeck | undefined;
  /** The deck that is on show, or will be once it is open. */
  private wanted: Entry | undefined;
  private switching: Promise<unknown> | undefined;
  private prepareTimer: NodeJS.Timeout | undefined;
  private isClosed = false;
  /** The deck that was given by itself, if one was. */
  private readonly lone: Entry | undefined;

  private constructor(
    private readonly lineup: Lineup,
    private readonly added: AddedDecks,
    private readonly options: ProgrammeOptions,
  ) {
    const given = lineup.all.filter((entry) => !isAdded(entry));
    this.lone = given.length === 1 ? given[0] : undefined;
  }

  /** Nothing is on show until `start`, except a lone deck, whose own tag may name the room. */
  static async open(paths: string[], options: ProgrammeOptions): Promise<LocalProgramme> {
    const added = new AddedDecks(options.dataFolder);
    const lineup = await Lineup.of(paths, await added.read(options.warn));
    const programme = new LocalProgramme(lineup, added, options);
    if (programme.lone) await programme.showEntry(programme.lone);
    return programme;
  }

  async start(lastName: string | undefined): Promise<void> {
    const { present } = this.lineup;
    const candidates = new Set([...present.filter(({ name }) => name === lastName), ...present]);
    const failures: unknown[] = [];
    for (const entry of candidates) {
      await this.showEntry(entry).catch((error: unknown) => failures.push(error));
      if (this.shown?.entry === entry) break;
    }
    if (!this.shown) throw failures[0];
    for (const failure of failures) this.options.warn(errorMessage(failure));
  }

  get onShow(): LocalDeck {
    return this.current.deck;
  }

  get nameOnShow(): string {
    return this.current.entry.name;
  }

  get names(): string[] {
    return this.lineup.all.map(({ name }) => name);
  }

  /** The decks that can be chosen. Unlike `list`, this doesn't search for new ones. */
  get listed(): DeckListing[] {
    const isThere = (entry: Entry) =>
      existsSync(entry.path) && !(this.hasPlaceholder && entry === this.lone);
    return this.lineup.all
      .filter((entry) => entry === this.shown?.entry || isThere(entry))
      .map(({ name, title }) => ({ name, title }));
  }

  get hasPlaceholder(): boolean {
    return this.options.isPlaceholder ?? false;
  }

  get showsPlaceholder(): boolean {
    return this.hasPlaceholder && this.current.entry === this.lone;
  }

  private get current(): OpenDeck {
    if (!this.shown) throw new Error('The programme has not been started.');
    return this.shown;
  }

  readonly handler: RequestHandler = async (request, response, next) => {
    while (this.switching) await this.switching;
    // Only the lone deck's tag names the room, so the others find it in their address.
    const needsRoom = this.room !== DEFAULT_ROOM && this.current.entry !== this.lone;
    const address = URL.parse(request.url, 'http://deck');
    if (needsRoom && address?.pathname === '/' && !address.searchParams.has('room')) {
      address.searchParams.set('room', this.room);
      return response.redirect(`./${address.search}`);
    }
    return this.onShow.handler(request, response, next);
  };

  readonly offlineFiles: RequestHandler = (request, response, next) => {
    const { offlineCopy } = this.current;
    return offlineCopy ? offlineCopy.handler(request, response, next) : next();
  };

  async list(): Promise<DeckListing[]> {
    await this.lineup.refresh();
    return this.listed;
  }

  async prepare(name: string): Promise<LocalDeck> {
    return (await this.openOrRefuse(await this.find(name))).deck;
  }

  show(name: string): Promise<void> {
    const entry = this.lineup.named(name);
    const showing = entry ? this.showEntry(entry) : this.find(name).then(() => this.show(name));
    const finish = () => {
      if (this.switching === settled) this.switching = undefined;
    };
    const settled: Promise<void> = showing.then(finish, finish);
    this.switching = settled;
    return showing;
  }

  /** Adds a copy of a document, and resolves to its name. */
  async addCopy(fileName: string, content: AsyncIterable<Buffer>): Promise<string> {
    return this.addDeck(await this.added.storeCopy(fileName, content));
  }

  /** Adds the deck at a path of this machine. It stays there, so its saves are followed. */
  async addPath(path: string): Promise<string> {
    const { paths } = await decksAt(path);
    return this.addDeck(paths.length === 1 && paths[0] ? paths[0] : path);
  }

  isAdded(name: string): boolean {
    const entry = this.lineup.named(name);
    return entry !== undefined && isAdded(entry);
  }

  async remove(name: string): Promise<void> {
    const entry = this.lineup.named(name);
    if (!entry) return;
    if (!isAdded(entry) || entry === this.wanted) {
      throw new ProblemError('invalid', 'Only an added deck that is not on show can be removed.');
    }
    await this.drop(entry);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.prepareTimer);
    await Promise.all([
      ...[...this.opened.keys()].map((one) => this.release(one)),
      ...this.closing,
    ]);
  }

  /** A deck joins only if it opens, so that a bad file is found while its speaker is still here. */
  private async addDeck(path: string): Promise<string> {
    const before = this.lineup.all;
    const entry = await this.lineup.add(resolve(path), Infinity);
    try {
      await this.openOrRefuse(entry);
      if (isAdded(entry)) await this.added.keep(entry);
      return entry.name;
    } catch (error) {
      if (!before.includes(entry)) await this.drop(entry);
      throw error;
    }
  }

  private async drop(entry: Entry): Promise<void> {
    this.lineup.remove(entry);
    await this.release(entry);
    await this.added.forget(entry);
  }

  private async find(name: string): Promise<Entry> {
    if (!this.lineup.named(name)) await this.lineup.refresh();
    const entry = this.lineup.named(name);
    if (entry) return entry;
    throw new ProblemError('not-found', `The programme has no deck named ${quoted(name)}.`);
  }

  private async showEntry(entry: Entry): Promise<void> {
    this.wanted = entry;
    const opened = await this.open(entry).catch((error: unknown) => {
      if (this.wanted === entry) this.wanted = this.shown?.entry;
      throw error;
    });
    if (this.wanted !== entry) return;
    this.shown = opened;
    if (entry === this.lone && this.lineup.all.length === 1) return;
    clearTimeout(this.prepareTimer);
    this.prepareTimer = setTimeout(() => this.prepareNext(), PREPARE_AFTER_MS).unref();
  }

  private prepareNext(): void {
    const { present } = this.lineup;
    const next = present[present.indexOf(this.current.entry) + 1];
    // If it can't be opened, the speaker is told why on choosing it.
    if (next) this.open(next).catch(() => undefined);
  }

  private openOrRefuse(entry: Entry): Promise<OpenDeck> {
    return this.open(entry).catch((error: unknown) => {
      if (!(error instanceof SetupError)) throw error;
      const sentence = error.message.replaceAll(quoted(entry.path), quoted(basename(entry.path)));
      throw new ProblemError('invalid', sentence, 422);
    });
  }

  private open(entry: Entry): Promise<OpenDeck> {
    if (this.isClosed) return Promise.reject(new SetupError('Deckhand is stopping.'));
    const opening = this.opened.get(entry) ?? this.openAfresh(entry);
    this.opened.delete(entry);
    this.opened.set(entry, opening);
    opening.then(
      () => this.closeSpare(),
      () => this.opened.get(entry) === opening && this.opened.delete(entry),
    );
    return opening;
  }

  private closeSpare(): void {
    const inUse = [this.shown?.entry, this.wanted];
    const spare = [...this.opened.keys()].filter((entry) => !inUse.includes(entry));
    const excess = Math.max(0, this.opened.size - MOST_OPEN);
    for (const entry of spare.slice(0, excess)) void this.release(entry);
  }

  private async release(entry: Entry): Promise<void> {
    const closed = this.opened.get(entry)?.then(({ deck }) => deck.close());
    if (!closed) return;
    this.opened.delete(entry);
    const settled = closed.catch(() => undefined);
    this.closing.add(settled);
    await settled;
    this.closing.delete(settled);
  }

  private async openAfresh(entry: Entry): Promise<OpenDeck> {
    const { options } = this;
    const isLone = entry === this.lone;
    const isOnShow = () => entry === this.wanted;
    const offlineCopy = await this.offlineCopyOf(entry);
    const isInRoot = options.root !== undefined && isInside(resolve(options.root), entry.mainFile);
    const deck = await openLocalDeck(entry.path, {
      ...options,
      root: isLone || isInRoot ? options.root : undefined,
      rewrite: offlineCopy?.rewrite,
      snippetFiles: Router().use([offlineCopy?.handler ?? [], options.snippetFiles].flat()),
      ignoresOwnRoom: !isLone,
      otherDecks: () => this.lineup.all.flatMap((one) => (one === entry ? [] : one.mainFile)),
      stepsOnShow: () => (isOnShow() ? options.stepsOnShow() : [1]),
      onProgress: (sentence) => isOnShow() && options.onProgress?.(sentence),
      onChange: () => {
        if (isLone) this.room = deck.room() ?? DEFAULT_ROOM;
        if (entry === this.shown?.entry) options.onChange();
      },
      // Only the deck on show may warn. Another deck's advice appears on the start page once that
      // deck is shown.
      warn: (sentence) => isOnShow() && options.warn(sentence),
    });
    if (isLone) this.room = deck.room() ?? DEFAULT_ROOM;
    return { entry, deck, offlineCopy };
  }

  /** A data folder holds one offline copy, so one of several decks looks in its own folder first. */
  private async offlineCopyOf(entry: Entry): Promise<OfflineCopy | undefined> {
    const { data, offlineCopy, warn } = this.options;
    const copyIn = (data: string | undefined) =>
      openOfflineCopy({ deck: entry.path, data }, (sentence) => warn(sentence));
    if (entry === this.lone) return offlineCopy ?? copyIn(data);
    return (await copyIn(undefined)) ?? (data === undefined ? undefined : copyIn(data));
  }
}

const isAdded = ({ argument }: Entry) => argument === Infinity;
