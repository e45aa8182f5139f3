import { sameKind } from '../snapshots/snapshot.js';
import { findRow, type ListSlides } from './find-row.js';
import { shownAmong, visibleAmong, type VisibleSlide } from './shown.js';

/** The slides in the order of the numbers in their ids or data, if they have such. */
function byNumber(slides: Element[]): Element[] | undefined {
  for (const name of slides[0]?.getAttributeNames() ?? []) {
    if (!/^(id|data-)/.test(name)) continue;
    const numberOf = (slide: Element) => Number(slide.getAttribute(name)?.match(/\d+$/) ?? NaN);
    const sorted = [...slides].sort((a, b) => numberOf(a) - numberOf(b));
    const numbers = sorted.map(numberOf);
    if (numbers.every((number, at) => number === (numbers[0] ?? 0) + at)) return sorted;
  }
  return undefined;
}

/** The elements that are a page's slides, and which of them is on screen. */
export class Row {
  /** Set once slides have left the page, which those of a real row don't. */
  private lost = false;
  /** The slides as the page has them. */
  private inPage: Element[];
  /** The same by their numbers, since slides that are fetched can arrive in any order. */
  private sorted: Element[];
  private isStale = false;
  /** Where several slides are in view, the one that was last scrolled to counts. */
  private scrolledTo: Element | undefined;
  private readonly observer = new MutationObserver((records) => this.notice(records));

  constructor(private list: ListSlides) {
    this.inPage = list();
    this.sorted = byNumber(this.inPage) ?? this.inPage;
    this.observer.observe(document.body, { childList: true, subtree: true });
  }

  stop(): void {
    this.observer.disconnect();
  }

  /** The slides as the page has them. It is another array whenever slides have been added. */
  get elements(): Element[] {
    this.notice(this.observer.takeRecords());
    if (this.isStale) this.refresh();
    return this.inPage;
  }

  /** The slides in an order that is the same in every copy of the deck. */
  get ordered(): Element[] {
    return this.elements && this.sorted;
  }

  get hasLostSlides(): boolean {
    return this.elements && this.lost;
  }

  get isGrid(): boolean {
    return new Set(this.elements.map((element) => element.parentElement)).size > 1;
  }

  /** Whether several have text and are of one kind. A page's layers have at most a word in common. */
  get hasLikeSlides(): boolean {
    const withText = this.elements.filter((element) => element.textContent.trim());
    const middle = withText[withText.length >> 1];
    return !!middle && withText.filter((element) => sameKind(element, middle)).length > 2;
  }

  /** Whether these are surely slides, and neither tabs on one slide nor a page's layers. */
  get isWholeDeck(): boolean {
    const isLarge = ({ seen }: VisibleSlide) => seen > (innerWidth * innerHeight) / 3;
    return this.hasLikeSlides && visibleAmong(this.elements).some(isLarge);
  }

  /** Whether the deck plainly shows another slide than its first. */
  get isPastFirst(): boolean {
    const firsts = [this.elements[0], this.sorted[0]];
    const showsFirst = visibleAmong(this.elements).some(({ slide }) => firsts.includes(slide));
    return !showsFirst && this.isWholeDeck;
  }

  shown(): Element | undefined {
    return shownAmong(this.elements, this.scrolledTo);
  }

  /** Whether `to` lies beyond the slide that follows `from`, both in the page and by number. */
  skips(from: Element, to: Element): boolean {
    const gaps = [this.elements, this.sorted].map((all) => all.indexOf(to) - all.indexOf(from));
    return !gaps.includes(1) && (gaps[0] ?? 0) > 1;
  }

  scrollTo(slide: Element | undefined): void {
    if (!slide) return;
    this.scrolledTo = slide;
    const edge = getComputedStyle(slide).scrollSnapAlign?.includes('center') ? 'center' : 'start';
    slide.scrollIntoView({ block: edge, inline: edge });
  }

  private notice(records: MutationRecord[]): void {
    const holdsSlides = (node: Node) =>
      this.inPage.some((slide) => slide !== node && node.contains(slide));
    this.isStale ||=
      records.some(
        ({ target, removedNodes }) => holdsSlides(target) || [...removedNodes].some(holdsSlides),
      ) ||
      (records.length > 0 && !this.inPage[0]?.isConnected);
  }

  private refresh(): void {
    this.isStale = false;
    const old = this.inPage;
    if (this.list().length < 2) this.list = findRow() ?? this.list;
    const elements = this.list();
    const kept = elements.filter((element) => old.includes(element)).length;
    // Some decks shuffle their slides as they go, and some draw them all again for each step.
    if (elements.length === old.length && kept === old.length) return;
    this.lost ||= kept < old.length && (kept > 0 || elements.length !== old.length);
    this.inPage = elements;
    this.sorted = byNumber(elements) ?? elements;
  }
}
