/** One version of an HTML deck as a list of steps: from the data folder, or else from a rehearsal. */
import { setTimeout as sleep } from 'node:timers/promises';
import { contentName, PHONE_SIZE, pictureName } from '../../../protocol/pictures.js';
import { asSentence, type Advice } from '../../common/advice.js';
import type { Asker, DeckSteps, StepFile, StepsIndex } from '../../common/deck-steps.js';
import { errorCode, errorMessage, ProblemError } from '../../common/errors.js';
import { printable } from '../../common/text.js';
import { findBrowsers, type ChromeOptions } from '../rehearsal/chrome.js';
import { HangError } from '../rehearsal/deadline.js';
import type { Site } from '../rehearsal/loopback-site.js';
import { CameraProcess } from './camera-process.js';
import { PictureQueue } from './queue.js';
import { RATIO, SIZES } from './sizes.js';
import { StepCount } from './step-count.js';
import { MOST_MEGABYTES, type StepFolder } from './step-folder.js';
import { noBrowser, noPictures, TURNED_OFF, type RehearsalReport } from './wording.js';

/** A request for a step that is still to be taken is held for this long. */
const WAIT_MS = 8_000;
/** Saves often come in quick succession, and each would start a browser. */
const AFTER_SAVE_MS = 500;
const MOST_LOST_STEPS = 3;
/**
 * Pictures that lack a font or a script from another site are reused for this long, so that they
 * survive a restart during the talk but are taken again for the next one.
 */
const FLAWED_LIFE_MS = 2 * 60 * 60_000;

export interface RehearsalOptions {
  /** Undefined if no browser may be used. */
  browser?: ChromeOptions | undefined;
  site: Site;
  /** The step of each room that is presenting. Never empty. */
  stepsOnShow(): number[];
  warn(sentence: string): void;
}

type Phase = 'off' | 'no-browser' | 'no-presenter' | 'taking' | 'done';

export class RehearsedSteps implements DeckSteps, RehearsalReport {
  /** Resolves once the data folder has been looked in. */
  readonly opening: Promise<void>;
  trouble: Advice | undefined;
  private phase: Phase = 'no-presenter';
  private count = new StepCount();
  private readonly taken = new Set<number>();
  private readonly lost = new Set<number>();
  private hasMissedFiles = false;
  private queue: PictureQueue | undefined;
  private rehearsal: Promise<void> | undefined;
  private readonly closing = new AbortController();
  /** The rehearsal of the version before ends first, so that there is only ever one browser. */
  private readonly previousClosing: Promise<unknown> | undefined;

  constructor(
    private readonly folder: StepFolder,
    private readonly options: RehearsalOptions,
    previous?: RehearsedSteps,
  ) {
    this.previousClosing = previous?.close();
    this.opening = this.open(!previous);
  }

  get key(): string {
    return this.folder.key;
  }

  get takenSteps(): number {
    return this.taken.size;
  }

  get hasFailed(): boolean {
    return this.phase === 'done' && this.trouble !== undefined;
  }

  index(): StepsIndex {
    const { phase } = this;
    if (phase === 'off' || phase === 'no-browser') return { status: 'none', cause: phase };
    if (phase === 'no-presenter') return { status: 'waiting', cause: phase };
    const isDone = phase === 'done';
    if (this.taken.size === 0) {
      return isDone
        ? { status: 'none', cause: 'failed' }
        : { status: 'waiting', cause: 'starting' };
    }
    const status = isDone ? 'ready' : 'taking';
    return { status, sizes: SIZES, hasTiles: false, ratio: RATIO, slides: this.count.slides };
  }

  async file(name: string, asker: Asker): Promise<StepFile | undefined> {
    const step = parseInt(name);
    const isContent = name === contentName(step);
    if (!isContent && !SIZES.some((size) => name === pictureName({ step, size }))) return undefined;
    if (!this.taken.has(step)) await this.waitFor(step, asker);
    const bytes = this.taken.has(step) && (await this.folder.read(name).catch(() => undefined));
    return bytes ? { bytes, type: isContent ? 'application/json' : 'image/webp' } : undefined;
  }

  /** Does nothing the second time, or if the pictures are there already. */
  begin(): void {
    this.rehearsal ??= this.opening.then(() => this.rehearse());
  }

  /** Resolves once the browser has gone. */
  async close(): Promise<void> {
    this.closing.abort();
    this.queue?.close();
    await Promise.all([this.previousClosing, this.opening, this.rehearsal]);
  }

  private async open(isFirstVersion: boolean): Promise<void> {
    const { browser, warn } = this.options;
    if (!browser) {
      this.phase = 'off';
      this.trouble = TURNED_OFF;
      return;
    }
    const manifest = await this.folder.readManifest();
    if (manifest) {
      this.phase = 'done';
      this.count = new StepCount(manifest.slides);
      for (let step = 1; step <= manifest.stepCount; step++) this.taken.add(step);
      return;
    }
    const found = findBrowsers(browser);
    if (typeof found !== 'string') return;
    this.phase = 'no-browser';
    this.trouble = noBrowser(found);
    // A browser that the user named and that is missing deserves a warning. Simply having none
    // doesn't.
    if (browser.chrome && isFirstVersion) warn(asSentence(this.trouble));
  }

  private async waitFor(step: number, { isStage, signal }: Asker): Promise<void> {
    const { queue } = this;
    if (!queue || queue.isClosed || !this.count.mayHave(step, this.options.stepsOnShow())) return;
    const reasonsToStop = [signal, this.closing.signal, AbortSignal.timeout(WAIT_MS)];
    const asker = { isStage, signal: AbortSignal.any(reasonsToStop) };
    await queue.picture({ step, size: PHONE_SIZE }, asker);
    if (this.taken.has(step) || !reasonsToStop.some(({ aborted }) => aborted)) return;
    throw new ProblemError('unavailable', 'That picture has not been taken yet.');
  }

  /** It never rejects. */
  private async rehearse(): Promise<void> {
    const { browser, site, warn } = this.options;
    const { signal } = this.closing;
    if (this.phase !== 'no-presenter' || !browser) return;
    this.phase = 'taking';
    let camera: CameraProcess | undefined;
    let whyNoBrowser: string | undefined;
    try {
      if (this.previousClosing) await sleep(AFTER_SAVE_MS, undefined, { signal });
      await this.previousClosing;
      await this.folder.removeOldVersions();
      signal.throwIfAborted();
      camera = await CameraProcess.create(site, signal);
      whyNoBrowser = await camera.startBrowser(browser);
      if (whyNoBrowser) this.trouble = noBrowser(whyNoBrowser);
      else await this.takeAll(camera);
    } catch (error) {
      this.trouble = this.adviceOn(error);
    }
    await camera?.close();
    this.phase = whyNoBrowser ? 'no-browser' : 'done';
    if (this.trouble && !signal.aborted) warn(asSentence(this.trouble));
  }

  private async takeAll(camera: CameraProcess): Promise<void> {
    this.count = new StepCount(await camera.openDeck());
    this.closing.signal.throwIfAborted();
    const queue = new PictureQueue(
      {
        stepCount: this.count.last,
        draw: ({ step }) => this.take(camera, step),
        unasked: (shown) => this.nextSteps(shown).map((step) => ({ step, size: PHONE_SIZE })),
      },
      this.options,
    );
    this.queue = queue;
    await queue.drawAll();
    queue.close();
    if (this.trouble || this.closing.signal.aborted) return;
    await this.folder.writeManifest({
      stepCount: this.count.last,
      slides: this.count.slides,
      ...(this.hasMissedFiles && { expiresAt: Date.now() + FLAWED_LIFE_MS }),
    });
  }

  /**
   * Takes the steps on show first and then goes forwards, since some decks must reload to go back.
   */
  private nextSteps(shown: number[]): number[] {
    const all = Array.from({ length: this.count.last }, (_, index) => index + 1);
    const left = all.filter((step) => !this.taken.has(step) && !this.lost.has(step));
    const ahead = shown.flatMap((at) => left.find((step) => step >= at) ?? []);
    // Where the slides can't be listed, the end is found only by going through from the start.
    const wanted = this.count.slides ? ahead : ahead.filter((step) => shown.includes(step));
    return wanted.length > 0 ? wanted : left.slice(0, 1);
  }

  private async take(camera: CameraProcess, step: number): Promise<Buffer> {
    try {
      if (this.folder.isFull) throw new Error(`they take more than ${MOST_MEGABYTES} MB`);
      const { pictures, content, slides, screen, hasMissedFiles } = await camera.take(step);
      this.hasMissedFiles ||= hasMissedFiles;
      for (const [size, bytes] of pictures)
        await this.folder.write(pictureName({ step, size }), bytes);
      await this.folder.write(contentName(step), Buffer.from(JSON.stringify(content)));
      this.count.note(step, screen, slides);
      this.taken.add(step);
      return pictures.get(PHONE_SIZE) ?? Buffer.alloc(0);
    } catch (error) {
      this.lost.add(step);
      this.trouble = this.adviceOn(error);
      if (!(error instanceof HangError) || this.lost.size >= MOST_LOST_STEPS) this.queue?.close();
      throw error;
    }
  }

  private adviceOn(error: unknown): Advice {
    const steps = [...this.lost].join(', ');
    const where = steps && ` at step${this.lost.size > 1 ? 's' : ''} ${steps}`;
    const cause = printable(errorMessage(error).replace(/\n.*/s, ''));
    const [reason, fix] =
      error instanceof HangError
        ? [`the deck stopped answering${where}`, 'run deckhand check on it']
        : errorCode(error)
          ? [`they can't be kept (${errorCode(error)})`, 'give --data a writable folder with room']
          : [cause, 'save the deck to have them taken again'];
    if (this.taken.size === 0) return noPictures(reason, fix);
    return { what: `Some steps have no picture for phones, because ${reason}`, fix };
  }
}
