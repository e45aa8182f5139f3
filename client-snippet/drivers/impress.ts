/** impress.js, with its substeps. */
import { IMPRESS } from '../../protocol/engines.js';
import { all, countGroups, globals, indexOf, one, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { replaceUrl, withHash } from '../page/history.js';
import { press } from '../page/key-presses.js';
import { until } from '../page/wait.js';
import { listSlides } from '../page/slides.js';

interface Api {
  goto(step: Element, duration?: number): void;
  next(): void;
  prev(): void;
}

const page = globals<{
  impress: ((rootId?: string) => Api) & { addPreStepLeavePlugin?: unknown };
}>();
const ENTER_MS = 3_000;

const active = () => one('.impress-enabled .step.active');
const slides = () => all('.step').filter((step, index) => !index || !step.matches('.skip'));

/** Substeps came with plugins, in version 1. */
const countBuilds = (step?: Element | null, selector = '.substep') =>
  page.impress?.addPreStepLeavePlugin ? countGroups(within(step, selector), 'substepOrder') : 0;
/**
 * Whether a plugin of the author's own adds builds. Only pressing keys can count those, so this
 * driver leaves such a deck to unknown-deck/.
 */
const hasOwnBuilds = () =>
  !!page.impress?.addPreStepLeavePlugin &&
  all('.step').some((step) =>
    step.getAttributeNames().some((name) => /^data-(?!substep).*(step|build|fragment)/.test(name)),
  );
const countShown = () => countBuilds(active(), '.substep-visible');

const apiOf = (step?: Element | null) =>
  page.impress?.(step?.parentElement?.closest('[id]:not(.step)')?.id);

/**
 * When its transition ends, impress.js hides a slide's builds, even those that quick presses showed
 * during the transition. This shows them again.
 */
function keepEarlyBuilds() {
  let builtEarly: Element | null = null;
  let count = 0;
  addEventListener('impress:substep:enter', () => {
    if (!active()?.matches('.present')) builtEarly = active();
  });
  addEventListener('impress:stepenter', () => (count = countShown()), true);
  addEventListener('impress:stepenter', ({ target }) => {
    const missing = target === builtEarly ? count - countShown() : 0;
    builtEarly = null;
    for (let shown = 0; shown < missing; shown++) apiOf(active())?.next();
  });
}

export const impress: BuiltInDriver = {
  name: IMPRESS.name,
  expected: () => one('.impress-supported #impress') && !hasOwnBuilds(),
  detect: () => typeof page.impress === 'function' && !!active() && !hasOwnBuilds(),
  prepare: keepEarlyBuilds,
  slides: () => listSlides(IMPRESS, slides(), (step) => 1 + countBuilds(step)),
  async show({ index, build }) {
    const step = slides()[index];
    const api = apiOf(step);
    if (!step || !api) return;
    if (!step.matches('.active.present')) {
      // The engine sets this hash when the transition ends. Setting it first keeps that from adding
      // an entry to the history.
      replaceUrl(withHash(`#/${step.id}`));
      for (const stale of within(step, '.substep')) stale.classList.remove('substep-visible');
      api.goto(step, build ? 0 : undefined);
      // The end of the transition hides the slide's builds, so they are shown only after it.
      if (build) await until(() => step.matches('.present'), ENTER_MS);
    }
    for (let shown = countShown(); shown < build; shown++) api.next();
    for (let shown = countShown(); shown > build; shown--) api.prev();
  },
  position: () => ({ index: indexOf(slides(), '.active'), build: countShown() }),
  box: active,
  // Its blackout plugin hides the canvas that holds the steps.
  isPaused: () => active()?.parentElement?.style.display === 'none',
  setPaused: () => void press('b'),
  stopTimer: () => active()?.dispatchEvent(new Event('impress:autoplay:pause', { bubbles: true })),
  // The speaker console moves its two frames itself, so they are left alone.
  passive: () => /^(slide|pre)View$/.test(frameElement?.id ?? ''),
};
