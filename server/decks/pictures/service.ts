/**
 * The picture service: serves a deck of any kind as a list of steps, as protocol/pictures.ts
 * describes. A document draws its own steps. An HTML deck's are taken in a rehearsal.
 */
import { join } from 'node:path';
import type { RequestHandler } from 'express';
import {
  PICTURES_PATH,
  stepsFolder,
  type AvailablePictures,
  type PictureIndex,
} from '../../../protocol/pictures.js';
import type {
  Asker,
  DeckPictures,
  DeckSteps,
  PictureMessage,
  StepFile,
} from '../../common/deck-steps.js';
import { ProblemError } from '../../common/errors.js';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { VERSION } from '../../common/package-root.js';
import { hash } from '../../common/secrets.js';
import { Peers } from './peers.js';
import { RehearsedSteps, type RehearsalOptions } from './rehearsed-steps.js';
import { askerOf, sendStepFile } from './replies.js';
import { StepFolder } from './step-folder.js';
import { describePictures } from './wording.js';

const STEP_FILE = new RegExp(`^${stepsFolder('[\\w-]+')}(\\d[\\w.-]{0,40})$`);

export interface PictureOptions
  extends
    Pick<RehearsalOptions, 'browser' | 'stepsOnShow' | 'warn'>,
    Pick<DeckOptions, 'keepNotes' | 'mayReadNotes' | 'rootPath'> {
  dataFolder: string;
  /** Serves what a deck loads from Deckhand: the snippet's scripts, and the offline copy. */
  snippetFiles?: RequestHandler;
  /** In a cluster, sends a message to the other servers. */
  tellPeers?: (message: PictureMessage) => void;
}

/** It belongs to one deck, and is closed before that deck is. */
export class PictureService implements DeckPictures {
  private rehearsed: RehearsedSteps | undefined;
  private hasHadPresenter = false;
  private isClosed = false;
  private readonly peers: Peers | undefined;

  constructor(
    private readonly deck: LocalDeck,
    private readonly options: PictureOptions,
  ) {
    const { tellPeers } = options;
    this.peers = tellPeers && new Peers(tellPeers, (path, asker) => this.answerPeer(path, asker));
    this.deckSaved();
  }

  readonly handler: RequestHandler = async (request, response, next) => {
    const path = request.path.slice(1);
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
    if (path === PICTURES_PATH) {
      return void response.set('Cache-Control', 'no-cache').json(await this.index());
    }
    if (!STEP_FILE.test(path)) return next();
    const asker = askerOf(response, await this.options.mayReadNotes(request));
    const file = await this.file(path, asker);
    if (!file) throw new ProblemError('not-found', 'The deck has no picture of that name.');
    sendStepFile(response, file);
  };

  presenterConnected(): void {
    this.hasHadPresenter = true;
    this.rehearsed?.begin();
  }

  hear(message: PictureMessage): void {
    this.peers?.hear(message);
  }

  deckSaved(): void {
    const { deck } = this;
    const { dataFolder, keepNotes, snippetFiles, rootPath } = this.options;
    if (deck.steps || this.isClosed) return;
    // With `keepNotes` a note may be on screen, so those pictures must not serve a run without it.
    const key = hash(`${VERSION} ${this.version} ${keepNotes}`).slice(0, 16);
    const previous = this.rehearsed;
    if (previous?.key === key && !previous.hasFailed) return;
    const site = {
      handlers: [snippetFiles ?? [], deck.handler].flat(),
      rootPath,
      entryPath: deck.entryPath,
    };
    const folder = new StepFolder(join(dataFolder, 'pictures'), key);
    this.rehearsed = new RehearsedSteps(folder, { ...this.options, site }, previous);
    if (this.hasHadPresenter) this.rehearsed.begin();
  }

  async describe(): Promise<string> {
    return describePictures(await this.index(), this.rehearsed);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.rehearsed?.close();
  }

  private get steps(): DeckSteps {
    return this.rehearsed ?? (this.deck.steps?.() as DeckSteps);
  }

  private get version(): string {
    return this.deck.edition().version;
  }

  private ownIndex(): PictureIndex {
    const { deck, steps, version } = this;
    const index = steps.index();
    return 'cause' in index
      ? { ...index, deckUrl: deck.entryPath || './' }
      : { ...index, version, folder: stepsFolder(steps.key) };
  }

  private async index(): Promise<PictureIndex> {
    await this.rehearsed?.opening;
    const own = this.ownIndex();
    if (!('cause' in own) || !this.peers) return own;
    const answer = await this.peers.askForIndex();
    const theirs = answer && (JSON.parse(answer.bytes.toString()) as AvailablePictures);
    return theirs?.version === this.version ? theirs : own;
  }

  private async file(path: string, asker: Asker): Promise<StepFile | undefined> {
    const index = await this.index();
    const { steps } = this;
    const folder = stepsFolder(steps.key);
    if (path.startsWith(folder) && !('cause' in steps.index())) {
      return steps.file(path.slice(folder.length), asker);
    }
    if ('folder' in index && path.startsWith(index.folder)) return this.peers?.askForFile(path);
    if (!path.startsWith(folder)) {
      throw new ProblemError('not-found', 'The deck has been saved since: reload the page.', 410);
    }
    if (index.status !== 'waiting') return undefined;
    throw new ProblemError('unavailable', 'The pictures have not been taken yet.');
  }

  /** Returns nothing, and so stays silent, unless this server has those pictures itself. */
  private answerPeer(path: string, asker: Asker): Promise<StepFile | undefined> | undefined {
    const index = this.ownIndex();
    if ('cause' in index) return undefined;
    if (path.startsWith(index.folder)) {
      return this.steps.file(path.slice(index.folder.length), asker);
    }
    if (path !== PICTURES_PATH) return undefined;
    return Promise.resolve({ bytes: Buffer.from(JSON.stringify(index)), type: 'application/json' });
  }
}
