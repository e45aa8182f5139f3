/** Shower 3. */
import { SHOWER } from '../../protocol/engines.js';
import { globals, one, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { listSlides } from '../page/slides.js';

interface Shower extends EventTarget {
  slides?: { element: HTMLElement }[];
  options: { stepSelector: string; activeSlideClass: string; visitedSlideClass: string };
  activeSlideIndex: number;
  isFullMode: boolean;
  enterFullMode(): void;
  goTo(index: number): void;
  next(): void;
}

const page = globals<{ shower: Shower }>();

const api = () => page.shower as Shower;
const slides = () => api().slides?.map((slide) => slide.element) ?? [];
const active = () => slides()[api().activeSlideIndex] ?? null;
const buildsOf = (slide: Element | null) => within(slide, api().options.stepSelector);
const shownClasses = () => [api().options.activeSlideClass, api().options.visitedSlideClass];

export const shower: BuiltInDriver = {
  name: SHOWER.name,
  expected: () => one('.shower .slide') && page.shower instanceof EventTarget,
  detect: () => page.shower instanceof EventTarget && !!page.shower.slides,
  slides: () => listSlides(SHOWER, slides(), (slide) => 1 + buildsOf(slide).length),
  show({ index, build }) {
    // The engine never takes back the builds of a slide that it has passed.
    for (const item of slides().slice(index).flatMap(buildsOf)) {
      item.classList.remove(...shownClasses());
    }
    api().goTo(index);
    // Builds work only in full mode. The event makes the engine look at them afresh.
    api().enterFullMode();
    api().dispatchEvent(new Event('modechange'));
    for (let shown = 0; shown < build; shown++) api().next();
  },
  position: () => ({
    index: api().isFullMode ? api().activeSlideIndex : -1,
    build: buildsOf(active()).filter((item) =>
      shownClasses().some((name) => item.classList.contains(name)),
    ).length,
  }),
  box: active,
  // The overview is Shower's list mode, which any move leaves.
  inOverview: () => !api().isFullMode,
  stopTimer() {
    const timed = slides().filter((slide) => slide.dataset.timing);
    for (const slide of timed) delete slide.dataset.timing;
    if (timed.length) api().dispatchEvent(new Event('modechange'));
  },
};
