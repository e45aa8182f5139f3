/** W3C's Slidy, in both its versions, also as pandoc and R Markdown write it. */
import { SLIDY } from '../../protocol/engines.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { globals } from '../page/dom.js';
import { replaceUrl, withHash } from '../page/history.js';
import { listSlides } from '../page/slides.js';

type Build = Element | null;

interface Slidy {
  slides: Element[];
  slide_number: number;
  last_shown: Build;
  goto_slide(index: number): void;
  next_incremental_item(after: Build): Build;
  reveal_next_item(after: Build): Build;
  set_eos_status(isAtEnd: boolean): void;
}

/** The first version has the same members, as global variables. */
const FIRST_VERSION: Record<keyof Slidy, string> = {
  slides: 'slides',
  slide_number: 'slidenum',
  last_shown: 'lastShown',
  goto_slide: 'gotoSlide',
  next_incremental_item: 'nextIncrementalItem',
  reveal_next_item: 'revealNextItem',
  set_eos_status: 'setEosStatus',
};

const page = globals<{ w3c_slidy: Slidy; revealNextItem: unknown }>();
const firstVersion = new Proxy({} as Slidy, {
  get: (_, name: keyof Slidy) => Reflect.get(window, FIRST_VERSION[name]) as unknown,
  set: (_, name: keyof Slidy, value) => Reflect.set(window, FIRST_VERSION[name], value),
});

const isLoaded = () => !!(page.w3c_slidy ?? page.revealNextItem);
const api = () => page.w3c_slidy ?? firstVersion;

/** The engine can only list the builds of its current slide. */
function buildsOf(index: number): Element[] {
  const engine = api();
  const builds: Element[] = [];
  const current = engine.slide_number;
  engine.slide_number = index;
  for (let item: Build = null; (item = engine.next_incremental_item(item));) builds.push(item);
  engine.slide_number = current;
  return builds;
}

export const slidy: BuiltInDriver = {
  name: SLIDY.name,
  expected: isLoaded,
  detect: () => isLoaded() && api().slides?.length > 0,
  slides() {
    const { slides } = api();
    return listSlides(SLIDY, slides, (slide) => 1 + buildsOf(slides.indexOf(slide)).length);
  },
  show({ index, build }) {
    const engine = api();
    // The engine polls the hash, and would go back to the old slide if the hash still named it.
    replaceUrl(withHash(`#(${index + 1})`));
    engine.goto_slide(index);
    for (let shown = 0; shown < build; shown++) {
      engine.last_shown = engine.reveal_next_item(engine.last_shown);
    }
    engine.set_eos_status(!engine.next_incremental_item(engine.last_shown));
  },
  position() {
    const { slide_number: index, last_shown: last } = api();
    return { index, build: last ? buildsOf(index).indexOf(last) + 1 : 0 };
  },
  // A slide is only as high as its content, so the box is the window.
  content: () => api().slides[api().slide_number] ?? null,
};
