/** Finds the row of slides on a page: similar sibling elements, of which one is on screen. */
import { all } from '../../page/dom.js';
import { atRest } from '../snapshots/snapshot.js';
import { visibleAmong, isScrolled, isStack } from './shown.js';

/** Lists the slides as the page has them now. */
export type ListSlides = () => Element[];

const NEVER_SLIDES =
  'script,style,link,template,noscript,nav,aside,p,h1,h2,h3,h4,h5,h6,span,a,button,input,label,option,tr,td,br,hr,path,deckhand-overlay';
/** A live region repeats the current slide for screen readers, and is not a slide itself. */
const ANNOUNCER = '[aria-live]:not([class*=slide])';
const MEDIA = 'img,svg,video,canvas,iframe,object';
/** What an element and a picture weigh, measured in characters of text. */
const WEIGHT = { element: 2, picture: 50 };
/** The slides hold at least this share of what the page says. */
const LEAST_SHARE = 0.2;

const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
const lengthOf = (element: Element) => element.textContent.replace(/\s+/g, '').length;

/** How much an element has to say or show. */
function weightOf(element: Element): number {
  const code = sum([...element.querySelectorAll('script,style,template')].map(lengthOf));
  const pictures = element.querySelectorAll(MEDIA).length + Number(element.matches(MEDIA));
  return lengthOf(element) - code + pictures * WEIGHT.picture;
}

interface Kind {
  has(element: Element): boolean;
  /**
   * From 0 to 1. A shared class or tag is better evidence than a shared attribute or part of a
   * name.
   */
  sureness: number;
}

const childrenOf = (parent: Element) =>
  [...parent.children].filter((child) => !child.matches(NEVER_SLIDES));

const wordsOf = (element: Element) =>
  `${element.getAttribute('class') ?? ''} ${element.id}`.toLowerCase().match(/[a-z]+/g) ?? [''];

/** Makes a kind of each class, tag, attribute or word that two or more of `elements` share. */
function kindsAmong(elements: Element[]): Kind[] {
  const shared = (traitsOf: (element: Element) => string[], sureness: number) => {
    const counts = new Map<string, number>();
    for (const trait of elements.flatMap((element) => [...new Set(traitsOf(element))])) {
      counts.set(trait, (counts.get(trait) ?? 0) + 1);
    }
    return [...counts]
      .filter(([, count]) => count > 1)
      .map(([trait]) => ({ has: (each: Element) => traitsOf(each).includes(trait), sureness }));
  };
  const attributesOf = (element: Element) =>
    element.getAttributeNames().filter((name) => /^data-.*(slide|page|index)/.test(name));
  return [
    ...shared((element) => [...element.classList], 1),
    ...shared(({ localName }) => (localName === 'div' ? [] : [localName]), 1),
    ...shared(attributesOf, 0.9),
    ...shared(wordsOf, 0.7),
  ];
}

const fillsWindow = (element: Element) => {
  const { width, height } = element.getBoundingClientRect();
  return width > innerWidth * 0.7 && height > innerHeight * 0.7;
};

/**
 * In a two-dimensional deck the row's elements are chapters. This finds the kind of element that
 * their pages are, if they have any.
 */
function pagesIn(chapters: Element[]): Kind | undefined {
  const isMadeOf = (kind: Kind, chapter: Element) => {
    const pages = childrenOf(chapter).filter(kind.has);
    return pages.length > 0 && sum(pages.map(weightOf)) >= weightOf(chapter) * 0.7;
  };
  for (const chapter of chapters) {
    for (const kind of kindsAmong(childrenOf(chapter)).filter(({ sureness }) => sureness === 1)) {
      const pages = childrenOf(chapter).filter(kind.has);
      const isHidden = (page: Element) => getComputedStyle(page).display === 'none';
      // Columns and builds are similar siblings too, but several of them show at once, each in a
      // part of the window.
      if (pages.filter((page) => !isHidden(page) && !fillsWindow(page)).length > 1) continue;
      const nested = chapter.localName === 'section' && kind.has(chapter);
      if ((nested ? [chapter] : chapters).every((each) => isMadeOf(kind, each))) return kind;
    }
  }
  return undefined;
}

function lister(parent: Element, kind: Kind): ListSlides {
  const isMember = (child: Element) => kind.has(child) && !child.matches(ANNOUNCER);
  const members = () => (parent.isConnected ? childrenOf(parent).filter(isMember) : []);
  const page = pagesIn(members());
  if (!page) return members;
  return () =>
    members().flatMap((chapter) => {
      const pages = childrenOf(chapter).filter(page.has);
      return sum(pages.map(weightOf)) >= weightOf(chapter) * 0.7 && pages[0] ? pages : [chapter];
    });
}

/**
 * Tells the slides of a scrolled deck from a list of cards that is merely too long for the screen.
 */
function looksLikeSlide(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  const isLarge = width > innerWidth * 0.6 && height > innerHeight * 0.6;
  const snaps = !/^(none|)$/.test(getComputedStyle(element).scrollSnapAlign ?? '');
  return isLarge || snaps || wordsOf(element).some((word) => /^(slide|page)$/.test(word));
}

/** How likely these elements are to be the slides. Zero if they can't be. */
function scoreOf(slides: Element[], pageWeight: number): number {
  const visible = visibleAmong(slides);
  const [first] = visible;
  if (!first) return 0;
  const fewShow =
    visible.length < slides.length && visible.length <= Math.max(3, slides.length / 2);
  const scrolled = isScrolled(slides);
  if (scrolled ? !looksLikeSlide(first.slide) : !fewShow && !isStack(visible)) return 0;

  const share = Math.max(...visible.map(({ seen }) => seen)) / (innerWidth * innerHeight);
  const outside = all('h1,h2').filter((title) => !slides.some((slide) => slide.contains(title)));
  // Small elements under a heading that is outside them all are tabs or builds on one slide.
  if (share < 0.15 && !scrolled && outside.some((title) => visibleAmong([title]).length)) return 0;

  const weights = slides.map((slide) => weightOf(slide) + WEIGHT.element);
  if (sum(weights) < pageWeight * LEAST_SHARE) return 0;
  // A pair with an empty member is no deck: an empty backdrop and a footer may share a word in
  // their classes.
  if (slides.length === 2 && slides.some((slide) => !slide.hasChildNodes())) return 0;
  // The heaviest member is left out of the score. Otherwise a whole deck and its help screen would
  // win, as a row of two.
  const spread = (sum(weights) - Math.max(...weights)) * Math.min(slides.length, 4);
  return spread * Math.sqrt(Math.max(share, 0.05));
}

/** Whether `outer` is only a page's layers, one of which holds nothing but the `inner` slides. */
function wraps(outer: Element[], inner: Element[]): boolean {
  const layer = outer.find((each) =>
    inner.every((slide) => slide !== each && each.contains(slide)),
  );
  if (!layer || outer.length > 3 || sum(inner.map(weightOf)) < weightOf(layer) * 0.9) return false;
  const seen = (elements: Element[]) => visibleAmong(elements)[0]?.seen ?? 0;
  return seen(inner) > seen([layer]) * 0.7;
}

/**
 * The search stops at this depth, since slides are near the root and their own content can be vast.
 */
const DEEPEST = 12;

export function findRow(): ListSlides | undefined {
  const pageWeight = weightOf(document.body);
  let best: { list: ListSlides; score: number } | undefined;

  function search(parent: Element, depth: number): void {
    const children = childrenOf(parent);
    for (const kind of kindsAmong(children)) {
      const list = lister(parent, kind);
      const score = scoreOf(list(), pageWeight) * kind.sureness;
      const isBetter = score > (best?.score ?? 0) || (score && best && wraps(best.list(), list()));
      if (isBetter) best = { list, score };
    }
    for (const child of depth < DEEPEST ? children : []) {
      const mayHoldRow =
        child.firstElementChild &&
        getComputedStyle(child).display !== 'none' &&
        weightOf(child) + child.childElementCount * WEIGHT.element >= pageWeight * LEAST_SHARE;
      if (mayHoldRow) search(child, depth + 1);
    }
  }

  atRest(() => search(document.body, 0));
  return best?.list;
}
