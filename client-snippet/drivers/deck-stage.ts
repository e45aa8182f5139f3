/** The `<deck-stage>` element, which generated decks carry a copy of. Its children are the slides. */
import { DECK_STAGE } from '../../protocol/engines.js';
import type { Slide } from '../../protocol/messages.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { one } from '../page/dom.js';
import { listSlides } from '../page/slides.js';

interface Stage extends HTMLElement {
  index: number;
  length: number;
  goTo(index: number): void;
}

const stage = () => one('deck-stage') as Stage;
const children = () =>
  [...stage().children].filter((child) => !child.matches('script,style,template'));
/**
 * The element's keys pass over skipped slides, but those still count in its numbering and its
 * notes.
 */
const isVisited = (slide: Element | undefined) => !slide?.hasAttribute('data-deck-skip');
const current = () => children()[stage().index] ?? null;

/** A slide that is only a picture still has its author's label. */
const labelled = (slide: Slide, label: string | null | undefined): Slide => ({
  steps: slide.steps,
  get title() {
    return slide.title || (label ?? '');
  },
  get notes() {
    return slide.notes;
  },
});

const STOPS_A_KEY = /ArrowRight[^]{0,2000}stop(Immediate)?Propagation/;
const BUILD_NAME = /data-(step|fragment|build)|\.fragment/;

/**
 * Whether the author has added builds, which the element itself lacks. Authors do so by replacing
 * one of its methods, by catching its keys or by editing its source.
 */
function hasBuilds(): boolean {
  const element = stage();
  const isReplaced = Object.entries(element).some(
    ([name, value]) =>
      typeof value === 'function' &&
      !value.name.startsWith('bound ') &&
      /^_?(go|goTo|next|advance|onKey)$/.test(name) &&
      name in Object.getPrototypeOf(element),
  );
  const source = String(element.constructor);
  return (
    isReplaced ||
    BUILD_NAME.test(source) ||
    [...document.scripts].some(({ text }) => STOPS_A_KEY.test(text.replace(source, '')))
  );
}

export const deckStage: BuiltInDriver = {
  name: DECK_STAGE.name,
  expected: () => stage() && !customElements.get('deck-stage'),
  // A copy that was rewritten or given builds is paged by its keys, as a deck with no engine is.
  detect: () =>
    !!stage()?.goTo && stage().index >= 0 && stage().length === children().length && !hasBuilds(),
  slides() {
    const slides = children();
    return listSlides(DECK_STAGE, slides).flatMap((slide, index) =>
      isVisited(slides[index]) ? labelled(slide, slides[index]?.getAttribute('data-label')) : [],
    );
  },
  show({ index }) {
    const slides = children();
    stage().goTo(slides.indexOf(slides.filter(isVisited)[index] as Element));
  },
  position: () => ({
    index: children()
      .filter(isVisited)
      .indexOf(current() as Element),
    build: 0,
  }),
  box: current,
};
