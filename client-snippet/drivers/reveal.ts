/** reveal.js 3 to 6, with or without a global `Reveal`. */
import { all, describe, globals, htmlOf, one, textAsHtml } from './dom.js';
import type { Engine } from './engine.js';

const page = globals<{ Reveal: Record<string, (...args: unknown[]) => unknown> }>();
const NOTES = 'aside.notes';

const root = () => one('.reveal.ready .slides');
const sectionsIn = (parent: Element | null) => all(':scope>section', parent);
const leaves = () => all('section', root()).filter((section) => !one(':scope>section', section));
const current = () => one('section.present:not(.stack)', root());
const countBuilds = (slide: Element | null, filter = '') =>
  new Set(all(`.fragment:not(.disabled)${filter}`, slide).map((f) => f.dataset.fragmentIndex)).size;

function call(method: string, ...args: unknown[]) {
  if (page.Reveal?.isReady?.()) page.Reveal[method]?.(...args);
  else dispatchEvent(new MessageEvent('message', { data: JSON.stringify({ method, args }) }));
}

export const reveal: Engine = {
  name: 'reveal.js',
  markup: '.reveal .slides',
  detect() {
    if (root() && one('body.reveal-scroll')) {
      call('configure', { scrollActivationWidth: 0 });
      call('toggleScrollView', false);
    }
    return !!root();
  },
  slides: () =>
    leaves().map((slide) =>
      describe(
        slide,
        1 + countBuilds(slide),
        NOTES,
        () => textAsHtml(slide.dataset.notes ?? '') + htmlOf(all(NOTES, slide)),
      ),
    ),
  show({ index, build }) {
    const slide = leaves()[index];
    const columns = sectionsIn(root());
    const h = columns.findIndex((column) => column.contains(slide ?? null));
    const v = sectionsIn(columns[h] ?? null).findIndex((section) => section === slide);
    call('slide', h, Math.max(v, 0), build - 1);
  },
  position: () => ({
    index: leaves().indexOf(current() as HTMLElement),
    build: countBuilds(current(), '.visible'),
  }),
  box: root,
  content: current,
  passive: () => /[?&](receiver|print-pdf|view=print)/i.test(location.search),
};
