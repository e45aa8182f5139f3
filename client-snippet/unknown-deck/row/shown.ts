/** Tells which of some elements is on screen, whether by a class, opacity, a strip or scrolling. */
import { atRest, overlap, type Area } from '../snapshots/snapshot.js';

const sizeOf = ({ left, top, right, bottom }: Area) =>
  Math.max(0, right - left) * Math.max(0, bottom - top);

const screen = (): Area => ({ left: 0, top: 0, right: innerWidth, bottom: innerHeight });

/** A slide whose content is all positioned has no box, and its largest part stands for it. */
export function bodyOf(slide: Element, depth = 3): Element {
  const size = (element: Element) => sizeOf(element.getBoundingClientRect());
  if (!depth || size(slide) > 4 || getComputedStyle(slide).display === 'none') return slide;
  const parts = [...slide.children].map((child) => bodyOf(child, depth - 1));
  return parts.sort((a, b) => size(b) - size(a))[0] ?? slide;
}

function holderOfAll(slides: Element[]): Element | null {
  let holder = slides[0]?.parentElement ?? null;
  while (holder && !holder.contains(slides[slides.length - 1] ?? null))
    holder = holder.parentElement;
  return holder;
}

/** The part of the window in which what `holder` holds can be seen. */
function windowOf(holder: Element | null): Area {
  if (!holder || holder === document.body) return screen();
  const rect = holder.getBoundingClientRect();
  const clips = getComputedStyle(holder).overflow !== 'visible' && sizeOf(rect) > 4;
  const outer = windowOf(holder.parentElement);
  return clips ? overlap(rect, outer) : outer;
}

export interface VisibleSlide {
  slide: Element;
  rect: DOMRect;
  opacity: number;
  /** The visible area, in square pixels. */
  seen: number;
}

function nearBest(
  visible: VisibleSlide[],
  share: number,
  measure: (candidate: VisibleSlide) => number,
): VisibleSlide[] {
  const best = Math.max(...visible.map(measure));
  return visible.filter((candidate) => measure(candidate) >= best * share);
}

/** The slides that are in the window, without those that are dimmed beside a brighter one. */
export function visibleAmong(slides: Element[]): VisibleSlide[] {
  const holder = holderOfAll(slides);
  const area = windowOf(holder);
  const visible = slides.flatMap((slide) => {
    const body = bodyOf(slide);
    const rect = body.getBoundingClientRect();
    if (sizeOf(overlap(rect, screen())) < 4) return [];
    const { visibility, position, clipPath } = getComputedStyle(body);
    const isCutAway = /^circle\(0|^inset\(.*\b100%/.test(clipPath);
    const seen = sizeOf(overlap(rect, position === 'fixed' ? screen() : area));
    let opacity = visibility === 'visible' && !isCutAway ? 1 : 0;
    for (let part: Element | null = body; part && part !== holder; part = part.parentElement) {
      opacity *= Number(getComputedStyle(part).opacity);
    }
    return seen >= 4 && opacity > 0.05 ? [{ slide, rect, opacity, seen }] : [];
  });
  return nearBest(visible, 0.9, ({ opacity }) => opacity);
}

/** Whether the slides lie one after another in something that the browser lets people scroll. */
export function isScrolled(slides: Element[]): boolean {
  const [first, second] = slides.slice(0, 2).map((slide) => slide.getBoundingClientRect());
  if (!first || !second || !sizeOf(first) || !sizeOf(second)) return false;
  const isDown = second.top - first.top > first.height / 2;
  if (!isDown && Math.abs(second.left - first.left) < first.width / 2) return false;
  const overflowOf = (element: Element) =>
    getComputedStyle(element)[isDown ? 'overflowY' : 'overflowX'];
  const overflows = (element: Element) =>
    isDown
      ? element.scrollHeight > element.clientHeight + first.height / 4
      : element.scrollWidth > element.clientWidth + first.width / 4;
  const { body, documentElement: root, scrollingElement } = document;
  for (let holder = holderOfAll(slides); holder && holder !== root; holder = holder.parentElement) {
    if (/auto|scroll/.test(overflowOf(holder)) && overflows(holder)) return true;
  }
  const pageOverflow = overflowOf(overflowOf(root) === 'visible' ? body : root);
  return !/hidden|clip/.test(pageOverflow) && overflows(scrollingElement ?? root);
}

const offCentre = ({ rect }: VisibleSlide) =>
  Math.hypot(rect.left + rect.right - innerWidth, rect.top + rect.bottom - innerHeight);

const nearestToCentre = (visible: VisibleSlide[]) =>
  visible.sort((a, b) => offCentre(a) - offCentre(b))[0];

/**
 * Picks the current slide of a scrolled deck. On a phone, several short slides can be in view at
 * once.
 */
function scrolledTo(visible: VisibleSlide[], asked?: Element): VisibleSlide | undefined {
  const whole = ({ rect }: VisibleSlide) =>
    Math.min(rect.width, innerWidth) * Math.min(rect.height, innerHeight);
  const best = nearBest(visible, 0.97, (candidate) => candidate.seen / whole(candidate));
  const centres = best[0] && getComputedStyle(best[0].slide).scrollSnapAlign.includes('center');
  return best.find(({ slide }) => slide === asked) ?? (centres ? nearestToCentre(best) : best[0]);
}

const SMALLEST_OVERVIEW = 4;

function onTop(visible: VisibleSlide[]): VisibleSlide | undefined {
  const best = nearBest(visible, 0.75, ({ seen }) => seen);
  if (best.length < 2) return best[0];
  const isSmall = ({ seen }: VisibleSlide) => seen < sizeOf(screen()) / 4;
  const isOverview = best.length >= SMALLEST_OVERVIEW && best.every(isSmall) && !isStack(best);
  if (isOverview) return undefined;
  const hits = document.elementsFromPoint(innerWidth / 2, innerHeight / 2);
  const slideHolding = (hit: Element) => best.find(({ slide }) => slide.contains(hit));
  return hits.map(slideHolding).find(Boolean) ?? nearestToCentre(best);
}

/** Whether they lie on top of one another. */
export const isStack = (visible: VisibleSlide[]) =>
  visible.every(({ rect }) => sizeOf(overlap(rect, visible[0]?.rect ?? rect)) > sizeOf(rect) * 0.9);

/** The slide that shows once transitions have ended. `asked` was last scrolled to on purpose. */
export function shownAmong(slides: Element[], asked?: Element): Element | undefined {
  const movesSlides = (target: Element) =>
    slides.some((slide) => target.contains(slide) || target.parentElement === slide);
  return atRest(() => {
    const visible = visibleAmong(slides);
    if (visible.length < 2) return visible[0]?.slide;
    return (isScrolled(slides) ? scrolledTo(visible, asked) : onTop(visible))?.slide;
  }, movesSlides);
}
