/**
 * A deck with one file a slide, whose pages have builds. Each page is a small deck with no row, and
 * its steps come from the room's plan, or are counted in a hidden copy when they are first needed.
 */
import type { Deck } from '../deck/deck.js';
import { until } from '../page/wait.js';
import { lead } from '../room-page.js';
import { recall, remember } from '../tab-storage.js';
import { untilQuiet, watchPage } from './move.js';
import { PagedDeck } from './paged-deck.js';
import { Pager } from './pager.js';
import { fetchPlan } from './plan.js';
import { surveyPage } from './survey/copy.js';
import { expectation, isUpcomingPreview, runSurvey } from './survey/frame.js';
import { START_MS } from './timing.js';

class PageCounts {
  private readonly counted = new Map<number, number>();
  private readonly running = new Map<number, Promise<number>>();
  private planned: ReturnType<typeof fetchPlan> | undefined;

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
    const plan = await (this.planned ??= fetchPlan());
    const fits = plan?.length === this.urls.length && plan[page]?.paging.by === 'pages';
    const counted = fits ? plan[page] : (await runSurvey({ url: this.urls[page] }))?.[0];
    const steps = counted?.steps ?? 1;
    this.counted.set(page, steps);
    remember(this.keyOf(page), String(steps));
    return steps;
  }
}

/** `pages` has one step for each of `urls`. `options` are the tag's `data-` attributes. */
export async function withBuilds(pages: Deck, urls: URL[], options: DOMStringMap): Promise<Deck> {
  watchPage();
  await until(() => document.readyState === 'complete', START_MS.least);
  await untilQuiet();
  if (expectation) return surveyPage(options);
  const index = (pages.shownStep() ?? 1) - 1;
  const counts = new PageCounts(urls, options.builds ?? '');
  const pager = new Pager(options, false);
  const builds = new PagedDeck(
    pager,
    (journey) => pager.reach(journey),
    async () => {},
  );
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
      const paging = { by: 'pages' } as const;
      return slides && slides.map((slide, page) => ({ ...slide, steps: steps[page] ?? 1, paging }));
    },
  };
}
