import type { Position } from '../../../protocol/steps.js';
import { countShown, setShown, type Build } from './builds.js';
import { findRow, type ListSlides } from './find-row.js';
import { shownAmong } from './shown.js';

export interface RowSlide {
  element: Element;
  /** The builds that have been seen so far. */
  builds: Build[];
  /** What leaving the slide changes in its builds' elements. */
  leaving?: Build;
  /**
   * Unknown until the next key has been seen to leave the slide. It is 0 if the key passes over it.
   */
  steps?: number;
  /** The address's hash when the next key reached it. */
  hash?: string;
}

const changesOf = ({ builds, leaving }: RowSlide) =>
  leaving?.length ? [...builds, leaving] : builds;

/** The slides in the order of the numbers in their ids or data, if they have such. */
function byNumber(slides: RowSlide[]): RowSlide[] | undefined {
  for (const name of slides[0]?.element.getAttributeNames() ?? []) {
    if (!/^(id|data-)/.test(name)) continue;
    const numberOf = ({ element }: RowSlide) =>
      Number(element.getAttribute(name)?.match(/\d+$/) ?? NaN);
    const sorted = [...slides].sort((a, b) => numberOf(a) - numberOf(b));
    const numbers = sorted.map(numberOf);
    if (numbers.every((number, at) => number === (numbers[0] ?? 0) + at)) return sorted;
  }
  return undefined;
}

/** The page's slides, what is known of their steps, and which of those is on screen. */
export class Row {
  /** Set for a deck that goes by its slides' numbers, and has them in another order on the page. */
  isNumbered = false;
  /** How often slides have left the page. */
  losses = 0;
  /**
   * The slide that was last scrolled to and the build that was last asked for. They decide when the
   * page fits several positions equally well.
   */
  asked: { element?: Element; build: number } = { build: 0 };
  private listed: RowSlide[];
  private stale = false;
  private readonly observer = new MutationObserver((records) => this.notice(records));

  constructor(private list: ListSlides) {
    this.listed = list().map((element) => ({ element, builds: [] }));
    this.observer.observe(document.body, { childList: true, subtree: true });
  }

  stop(): void {
    this.observer.disconnect();
  }

  get slides(): RowSlide[] {
    this.notice(this.observer.takeRecords());
    if (this.stale) this.refresh();
    return this.listed;
  }

  get elements(): Element[] {
    return this.slides.map(({ element }) => element);
  }

  get isGrid(): boolean {
    return new Set(this.elements.map((element) => element.parentElement)).size > 1;
  }

  shown(): RowSlide | undefined {
    const element = shownAmong(this.elements, this.asked.element);
    return this.slides.find((slide) => slide.element === element);
  }

  position(): Position | null {
    const slide = this.shown();
    if (!slide) return null;
    const count = countShown(slide.element, changesOf(slide), this.asked.build);
    return { index: this.slides.indexOf(slide), build: Math.min(count, slide.builds.length) };
  }

  /** Shows that many builds without the deck's help. Returns whether that worked. */
  setBuild(slide: RowSlide, build: number): boolean {
    this.asked.build = build;
    return setShown(slide.element, changesOf(slide), build) && this.position()?.build === build;
  }

  /** Sorts the slides by their numbers, if that order `fits` what the deck has done. */
  tryNumbers(fits: (slides: RowSlide[]) => boolean): boolean {
    const sorted = byNumber(this.slides);
    if (!sorted || !fits(sorted)) return false;
    this.listed = sorted;
    return (this.isNumbered = true);
  }

  /** Null if a slide before it has not been counted. */
  stepAt({ index, build }: Position): number | null {
    let step = 1 + build;
    for (const { steps } of this.slides.slice(0, index)) {
      if (steps === undefined) return null;
      step += steps;
    }
    return this.slides[index]?.steps === 0 ? null : step;
  }

  /**
   * The step's position. If the slides aren't counted that far, it is the last known position, with
   * `isShort` set.
   */
  positionOf(step: number): Position & { isShort: boolean } {
    let [left, last] = [step - 1, { index: 0, build: 0 }];
    for (const [index, { steps, builds }] of this.slides.entries()) {
      if (steps === 0) continue;
      if (left <= builds.length) return { index, build: left, isShort: false };
      last = { index, build: builds.length };
      if (steps === undefined) return { ...last, isShort: true };
      left -= steps;
    }
    return { ...last, isShort: false };
  }

  get isCounted(): boolean {
    return this.slides.every(({ steps }) => steps !== undefined);
  }

  private notice(records: MutationRecord[]): void {
    const holdsSlides = (node: Node) =>
      this.listed.some(({ element }) => element !== node && node.contains(element));
    this.stale ||=
      records.some(
        ({ target, removedNodes }) => holdsSlides(target) || [...removedNodes].some(holdsSlides),
      ) ||
      (records.length > 0 && !this.listed[0]?.element.isConnected);
  }

  private refresh(): void {
    this.stale = false;
    const old = this.listed;
    if (this.list().length < 2) this.list = findRow() ?? this.list;
    const elements = this.list();
    const known = new Map(old.map((slide) => [slide.element, slide]));
    const kept = elements.filter((element) => known.has(element)).length;
    // Some decks shuffle their slides as they go, and some draw them all again for each step.
    if (elements.length === old.length && kept === old.length) return;
    if (elements.length === old.length && !kept) {
      old.forEach((slide, index) => (slide.element = elements[index] ?? slide.element));
      return;
    }
    if (kept < old.length) this.losses++;
    this.listed = elements.map((element) => known.get(element) ?? { element, builds: [] });
    if (this.isNumbered) this.listed = byNumber(this.listed) ?? this.listed;
  }
}
