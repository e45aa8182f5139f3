/** A snapshot lists what a person sees on the page, in a form that can be compared. */

export interface Part {
  element: Element;
  /** The element's tag, its own text and the end of its `src`. */
  content: string;
  /**
   * How it is painted. A mouse or a resize can change this, so it is only used to choose between
   * snapshots that have the same content.
   */
  style: string;
}
export type Snapshot = Part[];

export type Area = Pick<DOMRect, 'left' | 'top' | 'right' | 'bottom'>;

/** Controls are left out, because they appear and disappear as the mouse moves. */
const NOT_THE_SLIDE = 'button,nav,[role=button],.sync-button,deckhand-overlay,script,style';
const CLOCK = /\d+:\d\d(:\d\d)?(\.\d+)?/g;
/**
 * An unseen element with this many siblings is taken for one of the slides, and is skipped whole.
 * With fewer it may be a wrapper whose children are positioned on screen.
 */
const MANY_SIBLINGS = 20;

/** Elements that change of their own accord, such as counters. No comparison counts them. */
export const selfChanging = new WeakSet<Node>();

const stableParts = (snapshot: Snapshot) =>
  snapshot.filter(({ element }) => !selfChanging.has(element));
const contentsOf = (snapshot: Snapshot) => stableParts(snapshot).map((part) => part.content);

/** The contents that are words or pictures, and not just numbers or empty boxes. */
export const wordsOf = (snapshot: Snapshot) =>
  new Set(contentsOf(snapshot).filter((content) => /^\S+ .*\p{L}/u.test(content)));

export const overlap = (a: Area, b: Area): Area => ({
  left: Math.max(a.left, b.left),
  top: Math.max(a.top, b.top),
  right: Math.min(a.right, b.right),
  bottom: Math.min(a.bottom, b.bottom),
});
const isEmpty = ({ left, top, right, bottom }: Area) => right - left < 2 || bottom - top < 2;

function ownText(element: Element): string {
  const nodes = [...element.childNodes].filter((node) => node instanceof Text);
  return nodes.map((node) => node.data.replace(CLOCK, '').trim()).join('');
}

function gather(snapshot: Snapshot, element: Element, screen: Area, clip: Area, inherited: string) {
  const css = getComputedStyle(element);
  const opacity = Number(css.opacity);
  if (css.display === 'none' || opacity < 0.05 || element.matches(NOT_THE_SLIDE)) return;
  if (css.position === 'fixed') clip = screen;
  const rect = element.getBoundingClientRect();
  const seen = css.visibility === 'visible' && !isEmpty(overlap(rect, clip));
  if (!seen && !isEmpty(rect) && (element.parentElement?.childElementCount ?? 0) > MANY_SIBLINGS)
    return;

  const layer = `${inherited} ${opacity.toFixed(1)} ${css.zIndex} ${css.backgroundColor}`;
  const children = [...element.children, ...(element.shadowRoot?.children ?? [])];
  const text = seen ? ownText(element) : '';
  if (seen && (text || !children.length)) {
    const source = element.getAttribute('src')?.slice(-80) ?? '';
    snapshot.push({
      element,
      content: `${element.tagName} ${text} ${source}`,
      style: `${layer} ${css.color} ${css.fontWeight} ${css.textDecorationLine}`,
    });
  }
  const clips = css.overflow !== 'visible' && element !== document.body && !isEmpty(rect);
  for (const child of children) {
    gather(snapshot, child, screen, clips ? overlap(rect, clip) : clip, layer);
  }
}

const thumbnail = document.createElement('canvas');

function pixelsOf(canvas: HTMLCanvasElement): string {
  thumbnail.width = thumbnail.height = 48;
  try {
    thumbnail.getContext('2d')?.drawImage(canvas, 0, 0, 48, 48);
    return thumbnail.toDataURL();
  } catch {
    // A canvas that holds another site's picture can't be read.
    return '';
  }
}

const endOf = (animation: Animation) => Number(animation.effect?.getComputedTiming().endTime);
const runningAnimations = () =>
  document.getAnimations().filter(({ playState }) => playState === 'running');

/** The running animations that will come to an end. */
export const runningTransitions = () =>
  runningAnimations().filter((each) => Number.isFinite(endOf(each)) && each.playbackRate);

export const finishAnimations = () => runningTransitions().forEach((each) => each.finish());

/**
 * Calls `read` with the page as it will be when its animations have ended, and then lets them play
 * on from where they were. With `matters`, only the animations of those elements are wound forward.
 */
export function atRest<Value>(read: () => Value, matters?: (target: Element) => boolean): Value {
  const animations = runningAnimations()
    .filter(({ effect }) => {
      const target = (effect as KeyframeEffect | null)?.target;
      return !matters || (target && matters(target));
    })
    .map((each) => [each, each.currentTime] as const);
  for (const [each] of animations)
    each.currentTime = Number.isFinite(endOf(each)) ? endOf(each) : 0;
  try {
    return read();
  } finally {
    for (const [each, time] of animations) each.currentTime = time;
  }
}

export function takeSnapshot(): Snapshot {
  const snapshot: Snapshot = [];
  const screen = { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
  atRest(() => gather(snapshot, document.body, screen, screen, ''));

  // A canvas's pixels count only on a page with no text. Beside text, it is more likely an animated
  // backdrop than the slide.
  if (snapshot.every(({ element }) => !ownText(element))) {
    for (const part of snapshot) {
      if (part.element instanceof HTMLCanvasElement) part.content += pixelsOf(part.element);
    }
  }
  return snapshot;
}

/** Infinite if they differ in content. Otherwise, how many parts are painted differently. */
export function distance(a: Snapshot, b: Snapshot): number {
  const [these, those] = [stableParts(a), stableParts(b)];
  if (these.length !== those.length) return Infinity;
  let differing = 0;
  for (const [at, part] of these.entries()) {
    if (part.content !== those[at]?.content) return Infinity;
    if (part.style !== those[at].style) differing++;
  }
  return differing;
}

export const isSame = (a: Snapshot, b: Snapshot) => distance(a, b) === 0;

/** The share of the first snapshot's content that `later` has too, from 0 to 1. */
export function shareKept(snapshot: Snapshot, later: Snapshot): number {
  const kept = new Set(contentsOf(later));
  const contents = contentsOf(snapshot);
  return contents.length ? contents.filter((part) => kept.has(part)).length / contents.length : 1;
}

/** Whether more has changed than a clock or a counter would change. */
export function differsInWords(a: Snapshot, b: Snapshot): boolean {
  const words = (snapshot: Snapshot) =>
    snapshot.map((part) => ({ ...part, content: part.content.replace(/\d+/g, '') }));
  return !isSame(words(a), words(b));
}

const sameTag = (a: Element, b: Element) => a.tagName === b.tagName;
/** Any part of a page can be a `div`, so two of them are alike only if they share a class. */
export const sameKind = (a: Element, b: Element) =>
  sameTag(a, b) &&
  (a.tagName !== 'DIV' || [...a.classList].some((name) => b.classList.contains(name)));

/**
 * Guesses which element is the current slide. It is the one that holds most of what is on screen,
 * among those that stand next to a similar element that is not on screen.
 */
export function slideIn(snapshot: Snapshot): Element | null {
  const votes = new Map<Element, number>();
  for (const { element, content } of snapshot) {
    for (let holder: Element | null = element; holder; holder = holder.parentElement) {
      votes.set(holder, (votes.get(holder) ?? 0) + content.length);
    }
  }
  const ranked = [...votes].reverse().sort(([, a], [, b]) => b - a);
  const withHiddenSibling = (alike: (a: Element, b: Element) => boolean) =>
    ranked.find(([holder]) =>
      [holder.previousElementSibling, holder.nextElementSibling].some(
        (sibling) => sibling?.hasChildNodes() && !votes.has(sibling) && alike(holder, sibling),
      ),
    )?.[0];
  return withHiddenSibling(sameKind) ?? withHiddenSibling(sameTag) ?? null;
}
