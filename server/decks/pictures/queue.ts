/** Decides which picture is drawn next. Each is drawn once, however many browsers ask for it. */
import { pictureName, type Picture } from '../../../protocol/pdf-deck.js';
import type { Asker } from '../../common/deck-steps.js';
import { errorMessage } from '../../common/errors.js';
import { PictureCache } from './cache.js';

const CACHE_BYTES = 32 * 1024 * 1024;
/** Pictures are drawn one at a time, except that a second may start while the first is slow. */
const MOST_JOBS = 2;
/** While a picture is slow, the queue checks this often whether the talk has moved on. */
const REVIEW_MS = 250;
/** The steps that are drawn before anybody asks, as offsets from the step on show. */
const AHEAD = [0, 1, 2, -1, ...Array.from({ length: 18 }, (_, at) => at + 3), -2, -3];
/** A picture's rank is its distance from the step on show, plus these. The lowest is drawn first. */
const PENALTY = { viewer: 0.5, viewerTile: 3, slowAndNotOnShow: 1e5, unasked: 1e6 };
const OPENING: Picture = { step: 1, size: 1920 };

/** Whatever can draw a deck's steps. */
export interface PictureSource {
  readonly stepCount: number;
  /** What to draw next while nobody is waiting. Left out, it is the steps near those on show. */
  unasked?(stepsOnShow: number[]): Picture[];
  /** Calls `onSlow` if other pictures shouldn't wait for this one. Rejects when aborted. */
  draw(picture: Picture, signal: AbortSignal, onSlow: () => void): Promise<Buffer>;
}

export interface QueueListener {
  /** The step of each room that is presenting. Never empty. */
  stepsOnShow(): number[];
  /** The step's picture can't be drawn, and won't be tried again. */
  failed?(step: number, cause: string): void;
}

interface Waiter {
  isStage: boolean;
  /** Gets nothing if the picture can't be drawn. */
  receive(picture: Buffer | undefined): void;
}

interface Job {
  picture: Picture;
  isSlow: boolean;
  stopping: AbortController;
}

export class PictureQueue {
  isClosed = false;
  private readonly cache = new PictureCache(CACHE_BYTES);
  private readonly asked = new Map<string, { picture: Picture; waiters: Set<Waiter> }>();
  private readonly jobs = new Map<string, Job>();
  private readonly sizesInUse = new Set<number>();
  private readonly slowSteps = new Set<number>();
  /** These are kept apart so that a step that fails only under zoom keeps its whole picture. */
  private readonly failedSteps = { whole: new Set<number>(), tiles: new Set<number>() };
  private review: NodeJS.Timeout | undefined;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly source: PictureSource,
    private readonly listener: QueueListener,
  ) {}

  /** Resolves to nothing if the picture can't be drawn, or once the asker has gone. */
  picture(picture: Picture, { isStage, signal }: Asker): Promise<Buffer | undefined> {
    return new Promise((receive) => {
      const name = pictureName(picture);
      const known = this.cache.get(name);
      const request = this.asked.get(name) ?? { picture, waiters: new Set() };
      const waiter = { isStage, receive };
      if (known || this.hasFailed(picture) || signal.aborted) receive(known);
      else this.asked.set(name, request).get(name)?.waiters.add(waiter);
      if (!picture.tile) this.sizesInUse.add(picture.size);
      this.schedule();
      signal.addEventListener('abort', () => {
        if (request.waiters.delete(waiter) && request.waiters.size === 0) this.asked.delete(name);
        receive(undefined);
      });
    });
  }

  /** Starts on what a projector will most likely ask for first, while its browser is opening. */
  drawOpeningPicture(): void {
    const waiters = new Set([{ isStage: false, receive: () => undefined }]);
    this.asked.set(pictureName(OPENING), { picture: OPENING, waiters });
    this.schedule();
  }

  /** Resolves once the source has nothing left to draw, or the queue is closed. */
  drawAll(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.schedule();
    });
  }

  close(): void {
    this.isClosed = true;
    for (const { stopping } of this.jobs.values()) stopping.abort();
    this.answerWaiters();
  }

  private hasFailed({ step, tile }: Picture): boolean {
    const { whole, tiles } = this.failedSteps;
    return this.isClosed || whole.has(step) || (!!tile && tiles.has(step));
  }

  private answerWaiters(): void {
    for (const [name, { picture, waiters }] of this.asked) {
      const known = this.cache.get(name);
      if (!known && !this.hasFailed(picture)) continue;
      this.asked.delete(name);
      for (const waiter of waiters) waiter.receive(known);
      waiters.clear();
    }
  }

  /** Starts the most urgent picture, or stops a slow and less urgent one to make room for it. */
  private schedule(): void {
    clearTimeout(this.review);
    const jobs = [...this.jobs.values()];
    if (this.isClosed && jobs.length === 0) return this.onIdle?.();
    if (this.isClosed || jobs.some(({ isSlow }) => !isSlow)) return;
    if (jobs.length > 0) this.review = setTimeout(() => this.schedule(), REVIEW_MS);

    const shown = this.listener.stepsOnShow();
    const byRank = (a: Picture, b: Picture) => this.rank(a, shown) - this.rank(b, shown);
    const asked = [...this.asked.values()].map(({ picture }) => picture);
    // Drawing ahead would take the processor from a slow picture that somebody is waiting for.
    const isAwaited = jobs.some(({ picture }) => this.asked.has(pictureName(picture)));
    const unasked = isAwaited ? [] : (this.source.unasked?.(shown) ?? this.missingAround(shown));
    const [next] = [...asked, ...unasked]
      .filter((picture) => !this.jobs.has(pictureName(picture)))
      .sort(byRank);
    if (!next) return jobs.length === 0 ? this.onIdle?.() : undefined;
    if (jobs.length < MOST_JOBS) return void this.draw(next);
    const [leastUrgent] = jobs.sort((a, b) => byRank(b.picture, a.picture));
    if (leastUrgent && byRank(next, leastUrgent.picture) < 0) leastUrgent.stopping.abort();
  }

  private rank(picture: Picture, shown: number[]): number {
    const { step, tile } = picture;
    const distance = Math.min(...shown.map((at) => (step < at ? 2 * (at - step) : step - at)));
    const waiters = [...(this.asked.get(pictureName(picture))?.waiters ?? [])];
    const isForStage = waiters.some(({ isStage }) => isStage);
    return (
      distance +
      (isForStage ? 0 : PENALTY.viewer + (tile ? PENALTY.viewerTile : 0)) +
      (distance > 0 && this.slowSteps.has(step) ? PENALTY.slowAndNotOnShow : 0) +
      (waiters.length > 0 ? 0 : PENALTY.unasked)
    );
  }

  /**
   * The pictures near the steps on show that have not been drawn. Looking up the others marks them
   * as recently used, so a viewer who leafs through the deck can't push them out of the cache.
   */
  private *missingAround(shown: number[]): Generator<Picture> {
    let bytesLeft = this.cache.budgetBytes / 2;
    for (const step of AHEAD.flatMap((offset) => shown.map((at) => at + offset))) {
      if (step < 1 || step > this.source.stepCount) continue;
      for (const size of this.sizesInUse) {
        const known = this.cache.get(pictureName({ step, size }));
        if ((bytesLeft -= known?.length ?? 0) < 0) return;
        if (!known && !this.hasFailed({ step, size })) yield { step, size };
      }
    }
  }

  private async draw(picture: Picture): Promise<void> {
    const name = pictureName(picture);
    const job: Job = { picture, isSlow: false, stopping: new AbortController() };
    const { signal } = job.stopping;
    const onSlow = () => {
      job.isSlow = true;
      this.slowSteps.add(picture.step);
      this.schedule();
    };
    this.jobs.set(name, job);
    try {
      this.cache.add(name, await this.source.draw(picture, signal, onSlow));
    } catch (error) {
      if (!signal.aborted) this.fail(picture, errorMessage(error));
    }
    this.jobs.delete(name);
    this.answerWaiters();
    this.schedule();
  }

  private fail(picture: Picture, cause: string): void {
    if (this.hasFailed(picture)) return;
    this.failedSteps[picture.tile ? 'tiles' : 'whole'].add(picture.step);
    if (!picture.tile) this.listener.failed?.(picture.step, cause);
  }
}
