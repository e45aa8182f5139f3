/** Shower 1 and 2, which differ from each other only in how they are told to move. */
import { SHOWER } from '../../protocol/engines.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { all, globals, indexOf, one, within } from '../page/dom.js';
import { withHash } from '../page/history.js';
import { listSlides } from '../page/slides.js';

interface FirstVersion {
  slideList: { innerComplete: number; timing: number | false; stopTimer(): void }[];
  go(index: number): void;
  enterSlideMode(): void;
}

interface Instance {
  player: { go(index: number): void };
  container: { enterSlideMode(): void };
}

interface SecondVersion {
  getInited(): Instance[];
  plugins: { get(name: string, instance: Instance): { _onSlideActivate(): void } | undefined };
}

interface Modules {
  require(names: string[], use: (shower: SecondVersion) => void): void;
}

const page = globals<{ shower: Partial<FirstVersion> & { modules?: Modules } }>();

let second: SecondVersion | undefined;
let isAsked = false;

/** Shower 2 gives its instance to a callback, some time after it is asked for. */
function instance(): Instance | undefined {
  if (!isAsked && page.shower?.modules) {
    isAsked = true;
    page.shower.modules.require(['shower'], (shower) => (second = shower));
  }
  return second?.getInited()[0];
}

const slides = () => all('.slide');
const active = () => one('.slide.active');
const isFull = () => !!one('body.full');

export const showerClassic: BuiltInDriver = {
  name: SHOWER.name,
  expected: () => page.shower?.modules ?? page.shower?.slideList,
  detect: () => !!(page.shower?.slideList?.length || instance()),
  slides: () => listSlides(SHOWER, slides(), (slide) => 1 + within(slide, '.next').length),
  show({ index, build }) {
    // The engine never takes back the builds of a slide that it has passed.
    slides().forEach((slide, at) => {
      if (at < index) return;
      const shown = at === index ? build : 0;
      within(slide, '.next').forEach((item, order) =>
        item.classList.toggle('active', order < shown),
      );
      const record = page.shower?.slideList?.[at];
      if (record) record.innerComplete = shown;
    });
    // Themes show the `:target`, which only a real navigation changes. The engine's own navigation
    // would add an entry to the history.
    location.replace(withHash(`#${slides()[index]?.id}`));
    const shower = instance();
    (shower?.player ?? page.shower)?.go?.(index);
    if (!isFull()) (shower?.container ?? page.shower)?.enterSlideMode?.();
    if (shower) second?.plugins.get('shower-next', shower)?._onSlideActivate();
  },
  position: () => ({
    index: isFull() ? indexOf(slides(), '.active') : -1,
    build: within(active(), '.next.active').length,
  }),
  box: active,
  // The overview is Shower's list mode, which any move leaves.
  inOverview: () => !isFull(),
  stopTimer() {
    for (const slide of slides()) delete slide.dataset.timing;
    for (const record of page.shower?.slideList ?? []) {
      record.stopTimer();
      record.timing = false;
    }
  },
};
