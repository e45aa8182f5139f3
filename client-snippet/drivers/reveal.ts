/** reveal.js 2.6 to 6, with or without a global `Reveal`. */
import { REVEAL } from '../../protocol/engines.js';
import { all, countGroups, globals, one, within } from '../page/dom.js';
import type { Position } from '../deck/driver.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { announceHash } from '../page/history.js';
import { press, pressUntil } from '../page/key-presses.js';
import { listSlides } from '../page/slides.js';

interface Config {
  history: boolean;
  hash: boolean;
  pause: boolean;
  autoSlide: number | false;
  keyboard: boolean | Record<number, unknown>;
  keyboardCondition: unknown;
}
interface Api {
  isReady?(): boolean;
  getConfig(): Config;
}
type Method =
  | 'slide'
  | 'configure'
  | 'nextFragment'
  | 'prevFragment'
  | 'navigateFragment'
  | 'toggleOverview'
  | 'togglePause'
  | 'toggleScrollView';

const page = globals<{ Reveal: Api & Partial<Record<Method, (...args: unknown[]) => void>> }>();
const BUILDS = '.fragment:not(.disabled)';

/** The elements that reveal.js changes even when a key leads nowhere. */
const BOOKKEEPING = '.fragment,.controls *,.progress *,[aria-live]';

let hasBuilds = true;
/**
 * The builds for which reveal.js has fired `fragmentshown`. A jump marks builds as visible without
 * that event, so the page's scripts don't know of them.
 */
const announced = new WeakSet<Element>();

const readyApi = () => (page.Reveal?.isReady?.() ? page.Reveal : undefined);
/** Versions before 3.4 lack the class `ready`, so their API is asked instead. */
const root = () => one('.reveal.ready .slides') ?? (readyApi() ? one('.reveal .slides') : null);
const sectionsIn = (parent?: Element | null) =>
  [...(parent?.children ?? [])].filter((child): child is HTMLElement => child.matches('section'));

/** `Reveal.getSlides()` leaves out uncounted slides, which the next key still visits. */
const places = () =>
  sectionsIn(root()).flatMap((column, h) => {
    const stack = sectionsIn(column);
    return (stack.length ? stack : [column]).map((slide, v) => ({ column, slide, h, v }));
  });

const isPresent = (element: Element) => element.classList.contains('present');
const buildsOf = (slide?: Element, filter = '') =>
  hasBuilds ? within(slide, BUILDS + filter) : [];
const countBuilds = (slide?: Element, filter = '') =>
  countGroups(buildsOf(slide, filter), 'fragmentIndex');
const isPaused = () => !!one('.reveal.paused');

function position(): Position {
  const slides = places();
  const index = slides.findIndex(({ column, slide }) => isPresent(column) && isPresent(slide));
  return { index, build: countBuilds(slides[index]?.slide, '.visible') };
}

function call(method: Method, ...args: unknown[]) {
  const api = readyApi();
  if (!api) {
    // Imported as a module, it has no global, but takes messages.
    dispatchEvent(new MessageEvent('message', { data: JSON.stringify({ method, args }) }));
    return;
  }
  const config = api.getConfig();
  const { history, hash } = config;
  if (history) Object.assign(config, { history: false, hash: true });
  try {
    api[method]?.(...args);
  } finally {
    Object.assign(config, { history, hash });
  }
}

function enter(index: number) {
  const { slide, h = 0, v = 0 } = places()[index] ?? {};
  for (const build of buildsOf(slide)) {
    if (!announced.has(build)) build.classList.remove('visible');
  }
  call('slide', h, v);
  // A module with `postMessage: false` ignores that call, and can only be moved by its hash and its
  // keys. Its hash may count from 0 or from 1.
  for (const base of [0, 1]) {
    if (position().index !== index) announceHash(`#/${h + base}/${v + base}`);
  }
  // reveal.js remembers where each vertical stack was left, and the next key would enter it there.
  for (const stack of all('[data-previous-indexv]')) delete stack.dataset.previousIndexv;
}

/**
 * Shows builds one at a time, as the keys do. `slide()` would announce several to the page's
 * scripts at once, and would restart the slide's recordings.
 */
function show(target: Position) {
  if (position().index !== target.index) enter(target.index);
  const missing = target.build - position().build;
  for (let left = Math.abs(missing); left; left--) {
    call(missing > 0 ? 'nextFragment' : 'prevFragment');
  }
  // This starts the build's own `data-autoslide`, as its key does.
  if (missing && !isPaused() && one('[data-autoslide]')) call('togglePause', false);
  pressUntil(target, position, 'PageDown', 'PageUp');
}

/**
 * If every build is visible, either the deck is past them all or it has `fragments: false`. Going
 * to the start of a slide with builds tells which.
 */
function findWhetherItHasBuilds() {
  const index = places().findIndex(({ slide }) => countBuilds(slide));
  const [built, here] = [places()[index], position()];
  if (!built || within(root(), `${BUILDS}:not(.visible)`).length) return;
  call('slide', built.h, built.v, -1);
  hasBuilds = position().index !== index || !position().build;
  show(hasBuilds ? here : { ...here, build: 0 });
}

const passive = () =>
  /[?&](receiver|print-pdf|view=print)/i.test(location.search) || !!one('html.print-pdf');

export const reveal: BuiltInDriver = {
  name: REVEAL.name,
  expected: () => one('.reveal .slides'),
  detect: () => !!root(),
  prepare() {
    if (passive()) return;
    // Turns off the scroll view, which starts by itself on a phone and can't show a given build. In
    // the other order, these two calls leave the deck blank.
    call('configure', { scrollActivationWidth: 0 });
    if (one('.reveal-scroll')) call('toggleScrollView', false);

    for (const [type, change] of [
      ['fragmentshown', 'add'],
      ['fragmenthidden', 'delete'],
    ] as const) {
      addEventListener(type, (event) =>
        (event as { fragments?: Element[] }).fragments?.forEach((build) =>
          announced[change](build),
        ),
      );
    }
    findWhetherItHasBuilds();
    // An address that names a build shows several at once, unannounced, so they are shown again one
    // by one.
    const here = position();
    const shown = buildsOf(places()[here.index]?.slide, '.visible');
    if (here.build > 1 && !shown.some((build) => announced.has(build))) {
      call('navigateFragment', -1);
      show(here);
    }
  },
  slides: () =>
    listSlides(
      REVEAL,
      places().map(({ slide }) => slide),
      (slide) => 1 + countBuilds(slide),
    ),
  show,
  position,
  box: root,
  content: () => places()[position().index]?.slide ?? null,
  passive,
  inOverview: () => !!one('.reveal.overview'),
  closeOverview: () => call('toggleOverview', false),
  isPaused,
  setPaused(paused) {
    call('togglePause', paused);
    if (isPaused() !== paused && !readyApi()) press('.');
  },
  stopTimer() {
    const timed = all('.reveal [data-autoslide]');
    // Old versions obey `data-autoslide` whatever their configuration says.
    for (const element of timed) delete element.dataset.autoslide;
    const hasNone = !timed.length && readyApi() && !readyApi()?.getConfig().autoSlide;
    if (!hasNone) call('configure', { autoSlide: false });
  },
  /**
   * reveal.js prevents the default of all its keys, even of an arrow that leads nowhere. So whether
   * it ignored a key has to be told from what changed.
   */
  ignoredKey({ key, keyCode }, changed) {
    if (!changed.every((node) => node instanceof Element && node.matches(BOOKKEEPING)))
      return false;
    const { keyboard = true, keyboardCondition, pause } = readyApi()?.getConfig() ?? {};
    const isOwn = keyboard === true || (!!keyboard && !keyboard[keyCode]);
    if (!isOwn || typeof keyboardCondition === 'function') return false;
    return key.startsWith('Arrow') || pause === false;
  },
};
