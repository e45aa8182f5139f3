import { NOTES_LENGTH, TITLE_LENGTH } from '../../protocol/limits.js';
import type { Box } from '../../protocol/preview.js';
import { countSteps, positionOf, stepOf } from '../../protocol/steps.js';
import type { Deck } from './deck.js';
import type { Driver, Slide } from './driver.js';
import type { ListedSlide } from '../page/dom.js';
import { isAddressBehind, withoutNewEntries } from '../page/history.js';
import { latestOnly } from './latest-only.js';
import { until } from '../page/wait.js';

/** Engines ignore a move that comes during a transition, so a move is tried several times. */
const ATTEMPTS = 10;
const ATTEMPT_MS = 300;
/** When the browser refuses history writes, this many attempts outlast its ten-second limit. */
const ATTEMPTS_IF_REFUSED = 40;

export function boxOf(element?: Element | null): Box {
  const { left = 0, top = 0, width, height } = element?.getBoundingClientRect() ?? {};
  return width && height
    ? { left, top, width, height }
    : { left: 0, top: 0, width: innerWidth, height: innerHeight };
}

/** A page's own driver may throw while its engine is between slides. */
function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/**
 * Cuts a slide's texts short, because the server refuses a whole outline for one overlong slide.
 */
function withinLimits({
  title,
  steps,
  notes,
  text,
  id,
  signature,
  element,
}: ListedSlide): ListedSlide {
  return {
    title: String(title ?? '').slice(0, TITLE_LENGTH),
    steps,
    id,
    signature,
    element,
    notes: (notes ?? '').trim().slice(0, NOTES_LENGTH),
    ...(text && { text: text.slice(0, NOTES_LENGTH) }),
  };
}

/** A deck whose engine has a driver. */
export async function drivenDeck(driver: Driver): Promise<Deck> {
  let slides: Slide[] = [];
  /** True while the last move has not arrived, so what is on screen may be about to change. */
  let underWay = false;
  const readSlides = async () => (slides = await driver.slides());
  await readSlides();

  const elements = document.getElementsByTagName('*');
  let countedAt = '';
  /** A script may add slides at any time, so they are counted again when the page has changed. */
  function readPosition() {
    const position = orNothing(() => driver.position()) ?? { index: -1, build: 0 };
    const now = `${position.index} ${position.build} ${elements.length}`;
    if (now !== countedAt) {
      countedAt = now;
      const listed = orNothing(() => driver.slides());
      if (Array.isArray(listed)) slides = listed;
      else
        listed?.then(
          (list) => (slides = list),
          () => {},
        );
    }
    return position;
  }

  const shownStep = () => {
    const position = readPosition();
    const slide = slides[position.index];
    if (!slide) return null;
    return stepOf(slides, { ...position, build: Math.min(position.build || 0, slide.steps - 1) });
  };

  return {
    engine: driver.name,
    modes: driver,
    get passive() {
      return orNothing(() => driver.passive?.()) ?? false;
    },
    goTo: latestOnly(async (step, overtaken) => {
      const arrived = () => shownStep() === Math.min(step, countSteps(slides));
      const attempts = () => (isAddressBehind() ? ATTEMPTS_IF_REFUSED : ATTEMPTS);
      // Some transitions don't end until the window is seen again.
      for (let attempt = 0; attempt < attempts() || document.hidden; attempt++) {
        await readSlides();
        if (!slides.length || overtaken() || (arrived() && !underWay)) return;
        await withoutNewEntries(async () => {
          await driver.show(positionOf(slides, step));
          underWay = !(await until(arrived, ATTEMPT_MS));
        });
        if (!underWay) return;
      }
    }),
    shownStep,
    lastStep() {
      readPosition();
      return countSteps(slides) || null;
    },
    outline: async () => ((await readSlides()).length ? slides.map(withinLimits) : null),
    box: () => boxOf(orNothing(() => driver.box?.())),
    content: () => orNothing(() => driver.content?.() ?? driver.box?.()) ?? document.body,
  };
}
