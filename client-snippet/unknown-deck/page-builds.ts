/**
 * A deck with one file a slide, whose pages have builds. Each page is a small deck with no row, and
 * its steps are counted in a hidden copy, when they are first needed.
 */
import type { Deck } from '../deck/deck.js';
import { until } from '../page/wait.js';
import { lead } from '../room-page.js';
import { recall, remember } from '../tab-storage.js';
import { keyedDeck } from './keyed-deck.js';
import { untilQuiet, watchPage } from './observe.js';
import { expectation, isUpcomingPreview, runSurvey } from './row/survey-frame.js';
import { surveyPage } from './survey-page.js';

const LOAD_MS = 3_000;

class PageCounts {
  private readonly counted = new Map<number, number>();
  private readonly running = new Map<number, Promise<number>>();

  /** `edition` changes when a page is edited. */
  constructor(
    private readonly urls: URL[],
    private readonly edition: string,
  ) {}

  /** The steps before this page; null until they are counted. */
  before(page: number): number | null {
    let steps = 0;
    for (let each = 0; each < page; each++) steps += this.known(each) ?? NaN;
    return Number.isNaN(steps) ? null : steps;
  }

  async stepsOf(page: number): Promise<number> {
    const known = this.known(page);
    if (known) return known;
    if (!this.running.has(page)) this.running.set(page, this.count(page));
    return this.running.get(page) ?? 1;
  }

  async upTo(page: number): Promise<number[]> {
    const steps: number[] = [];
    while (steps.length < page) steps.push(await this.stepsOf(steps.length));
    return steps;
  }

  /** The page and the build that a step stands for. A step past the end counts as the last. */
  async placeOf(step: number): Promise<{ page: number; build: number }> {
    for (let [page, build] = [0, step - 1]; ; page++) {
      const steps = build ? await this.stepsOf(page) : 1;
      if (build < steps || page === this.urls.length - 1)
        return { page, build: Math.min(build, steps - 1) };
      build -= steps;
    }
  }

  private keyOf(page: number): string {
    return `steps ${this.edition} ${this.urls[page]?.pathname}`;
  }

  private known(page: number): number | undefined {
    return this.counted.get(page) ?? (Number(recall(this.keyOf(page))) || undefined);
  }

  private async count(page: number): Promise<number> {
    let steps = 1;
    const expected = { slides: 0, hasKeys: false, withinMs: LOAD_MS };
    await runSurvey(expected, (report) => 'length' in report && (steps = report.length), {
      url: this.urls[page],
    });
    this.counted.set(page, steps);
    remember(this.keyOf(page), String(steps));
    return steps;
  }
}

/** `pages` has one step for each of `urls`. `options` are the tag's `data-` attributes. */
export async function withBuilds(pages: Deck, urls: URL[], options: DOMStringMap): Promise<Deck> {
  watchPage();
  await until(() => document.readyState === 'complete', LOAD_MS);
  await untilQuiet();
  if (expectation) {
    await surveyPage(options);
    return new Promise(() => {});
  }
  const index = (pages.shownStep() ?? 1) - 1;
  const counts = new PageCounts(urls, options.builds ?? '');
  const builds = keyedDeck(options);
  let [turns, isLeaving] = [0, false];
  let moving: Promise<void> = Promise.resolve();
  void counts.upTo(index + 1);

  async function show(step: number, turn: number): Promise<void> {
    const { page, build } = await counts.placeOf(step);
    if (turn !== turns) return moving;
    if (page === index && !isLeaving && build + 1 >= (builds.shownStep() ?? Infinity)) {
      await builds.goTo(build + 1);
      await counts.upTo(index);
      return turn === turns ? undefined : moving;
    }
    // A page's own back key may lead to another page or site, so builds are taken back by loading
    // the page again.
    isLeaving = true;
    lead(urls[page] ?? location.href);
    await new Promise(() => {});
  }

  return {
    ...pages,
    goTo: (step) => (moving = show(step, ++turns)),
    shownStep() {
      const [before, shown] = [counts.before(index), builds.shownStep()];
      return before === null || shown === null ? null : before + shown;
    },
    lastStep: () => counts.before(urls.length),
    async outline() {
      if (isUpcomingPreview()) return null;
      const [slides, steps] = await Promise.all([pages.outline(), counts.upTo(urls.length)]);
      return slides && slides.map((slide, page) => ({ ...slide, steps: steps[page] ?? 1 }));
    },
  };
}
