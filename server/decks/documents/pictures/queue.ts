/** Decides what the renderer draws next. Each picture is drawn once, however many ask for it. */
import { pictureName, pixelsOf, type Picture } from '../../../../protocol/pdf-deck.js';
import { errorMessage } from '../../../common/errors.js';
import { printable } from '../../../common/text.js';
import type { Presentation } from '../presentation.js';
import { PictureCache } from './cache.js';

const CACHE_BYTES = 32 * 1024 * 1024;
const DRAW_MS = 15_000;
const ENCODE_MS = 60_000;
/** A page that has taken this long gives way to others, and is tried again after them. */
const SLOW_MS = 1_500;
const WATCH_MS = 250;
/** From the step on show: what is drawn before anybody asks. */
const AHEAD = [0, 1, 2, -1, ...Array.from({ length: 18 }, (_, at) => at + 3), -2, -3];
/** A picture's rank is its distance from the step on show, plus these. The lowest is drawn first. */
const PENALTY = { tile: 3.5, slowOnShow: 4, slow: 1e5, unasked: 1e6 };
const OPENING: Picture = { step: 1, size: 1920 };

type Waiter = (picture: Buffer | undefined) => void;

interface Listener {
  stepsOnShow(): number[];
  warn(sentence: string): void;
}

export class PictureQueue {
  private readonly cache = new PictureCache(CACHE_BYTES);
  private readonly asked = new Map<string, { picture: Picture; waiters: Set<Waiter> }>();
  private readonly sizesInUse = new Set<number>();
  private readonly slowSteps = new Set<number>();
  /** A page that fails only under zoom keeps its whole picture. */
  private readonly failed = { whole: new Set<number>(), tiles: new Set<number>() };
  private isDrawing = false;
  private isClosed = false;

  constructor(
    private readonly presentation: Presentation,
    private readonly listener: Listener,
  ) {}

  /** Calls back with the picture, or with nothing if it can't be drawn. Returns a way to withdraw. */
  ask(picture: Picture, waiter: Waiter): () => void {
    const name = pictureName(picture);
    const known = this.cache.get(name);
    const request = this.asked.get(name) ?? { picture, waiters: new Set() };
    if (known || this.hasFailed(picture)) waiter(known);
    else this.asked.set(name, request).get(name)?.waiters.add(waiter);
    if (!picture.tile) this.sizesInUse.add(picture.size);
    void this.drawAll();
    return () => {
      if (request.waiters.delete(waiter) && request.waiters.size === 0) this.asked.delete(name);
    };
  }

  /** Starts on what a projector will most likely ask for first, while the browser is on its way. */
  drawOpeningPicture(): void {
    this.asked.set(pictureName(OPENING), { picture: OPENING, waiters: new Set([() => undefined]) });
    void this.drawAll();
  }

  /** Gives the renderer's memory back, unless it is busy. It starts again when it is needed. */
  async releaseMemory(): Promise<void> {
    if (!this.isDrawing) await this.presentation.renderer.stop();
  }

  close(): void {
    this.isClosed = true;
    this.answer();
  }

  private hasFailed({ step, tile }: Picture): boolean {
    return this.isClosed || this.failed.whole.has(step) || (!!tile && this.failed.tiles.has(step));
  }

  private answer(): void {
    for (const [name, { picture, waiters }] of this.asked) {
      const known = this.cache.get(name);
      if (!known && !this.hasFailed(picture)) continue;
      this.asked.delete(name);
      for (const waiter of waiters) waiter(known);
      waiters.clear();
    }
  }

  private async drawAll(): Promise<void> {
    if (this.isDrawing) return;
    this.isDrawing = true;
    for (let picture; (picture = this.next());) {
      await this.draw(picture);
      this.answer();
    }
    this.isDrawing = false;
  }

  /** `current` wins a tie. */
  private next(current?: Picture): Picture | undefined {
    const shown = this.listener.stepsOnShow();
    const asked = [...this.asked.values()].map(({ picture }) => picture);
    let best = current && { picture: current, rank: this.rank(current, shown) };
    for (const picture of [...asked, ...this.missingAround(shown)]) {
      const rank = this.rank(picture, shown);
      if (!best || rank < best.rank) best = { picture, rank };
    }
    return best?.picture;
  }

  private rank(picture: Picture, shown: number[]): number {
    const { step, tile } = picture;
    const distance = Math.min(...shown.map((at) => (step < at ? 2 * (at - step) : step - at)));
    const slow = distance === 0 ? PENALTY.slowOnShow : PENALTY.slow;
    return (
      distance +
      (tile ? PENALTY.tile : 0) +
      (this.slowSteps.has(step) ? slow : 0) +
      (this.asked.has(pictureName(picture)) ? 0 : PENALTY.unasked)
    );
  }

  /** Looking also marks the others as used, so a viewer who leafs through can't push them out. */
  private *missingAround(shown: number[]): Generator<Picture> {
    let room = this.cache.budgetBytes / 2;
    for (const step of AHEAD.flatMap((offset) => shown.map((at) => at + offset))) {
      for (const size of this.presentation.steps[step - 1] ? this.sizesInUse : []) {
        const known = this.cache.get(pictureName({ step, size }));
        if ((room -= known?.length ?? 0) < 0) return;
        if (!known && !this.hasFailed({ step, size })) yield { step, size };
      }
    }
  }

  private async draw(picture: Picture): Promise<void> {
    const { step, size, tile } = picture;
    const { renderer, steps } = this.presentation;
    const page = steps[step - 1];
    let gaveWay = false;
    let watch: NodeJS.Timeout | undefined;
    try {
      if (!page) throw new Error('there is no such page');
      await renderer.start();
      const slowAt = performance.now() + (this.slowSteps.has(step) ? 0 : SLOW_MS);
      watch = setInterval(() => {
        if (performance.now() < slowAt) return;
        this.slowSteps.add(step);
        if ((gaveWay = this.next(picture) !== picture)) void renderer.stop();
      }, WATCH_MS);
      const drawing = { index: page.index, crop: page.crop, tile, ...pixelsOf(page.ratio, size) };
      await renderer.call('draw', drawing, DRAW_MS);
      clearInterval(watch);
      const { bytes, isBloated } = await renderer.call('encode', undefined, ENCODE_MS);
      this.cache.add(pictureName(picture), Buffer.from(bytes));
      if (isBloated) await renderer.stop();
    } catch (error) {
      if (gaveWay || this.isClosed) return;
      this.failed[tile ? 'tiles' : 'whole'].add(step);
      if (tile) return;
      this.listener.warn(
        `Page ${(page?.index ?? 0) + 1} can't be drawn (${printable(errorMessage(error))}), so a placeholder is shown: simplify what is on it, and export again.`,
      );
    } finally {
      clearInterval(watch);
    }
  }
}
