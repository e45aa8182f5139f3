import { LIMITS } from '../../protocol/limits.js';
import type { Box } from '../../protocol/preview.js';
import { countSteps, positionOf, stepOf } from '../../protocol/steps.js';
import type { Deck } from './deck.js';
import type { Driver, Slide } from './driver.js';
import { withoutNewEntries } from './history.js';
import { latestOnly } from './latest-only.js';
import { until } from './wait.js';

/** Engines drop a move that comes during a transition, so it is made again for this long. */
const ATTEMPTS = 10;
const ATTEMPT_MS = 300;

export function boxOf(element?: Element | null): Box {
  const { left = 0, top = 0, width, height } = element?.getBoundingClientRect() ?? {};
  return width && height
    ? { left, top, width, height }
    : { left: 0, top: 0, width: innerWidth, height: innerHeight };
}

/** The server refuses a whole outline for one overlong slide. */
function withinLimits({ title, steps, notes }: Slide): Slide {
  return {
    title: String(title ?? '').slice(0, LIMITS.titleLength),
    steps,
    notes: (notes ?? '').trim().slice(0, LIMITS.notesLength),
  };
}

/** A deck whose engine has a driver. */
export async function drivenDeck(driver: Driver): Promise<Deck> {
  let slides: Slide[] = [];
  const readSlides = async () => (slides = await driver.slides());
  await readSlides();

  const shownStep = () => {
    const position = driver.position();
    const slide = slides[position.index];
    if (!slide) return null;
    return stepOf(slides, { ...position, build: Math.min(position.build, slide.steps - 1) });
  };

  return {
    engine: driver.name,
    get passive() {
      return driver.passive?.() ?? false;
    },
    goTo: latestOnly(async (step, overtaken) => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        await readSlides();
        const done = () => overtaken() || shownStep() === Math.min(step, countSteps(slides));
        if (!slides.length || done()) return;
        await withoutNewEntries(async () => {
          await driver.show(positionOf(slides, step));
          await until(done, ATTEMPT_MS);
        });
        if (done()) return;
      }
    }),
    shownStep,
    lastStep: () => countSteps(slides) || null,
    outline: async () => ((await readSlides()).length ? slides.map(withinLimits) : null),
    box: () => boxOf(driver.box?.()),
    content: () => driver.content?.() ?? driver.box?.() ?? document.body,
  };
}
