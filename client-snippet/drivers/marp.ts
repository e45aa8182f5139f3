/** Marp CLI's default template. */
import { MARP } from '../../protocol/engines.js';
import { all, describe, htmlOf, indexOf, one, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { replaceUrl } from '../page/history.js';
import { press, pressUntil } from '../page/key-presses.js';

const ACTIVE = '.bespoke-marp-active';

const slides = () => all('.bespoke-marp-slide');

const position = () => ({
  index: indexOf(slides(), ACTIVE),
  build: all(`${ACTIVE} [data-bespoke-marp-fragment=active]`).length,
});

export const marp: BuiltInDriver = {
  name: MARP.name,
  detect: () => !!one(ACTIVE),
  slides: () =>
    slides().map((slide, index) =>
      describe(slide, 1 + within(slide, '[data-marpit-fragment]').length, MARP.notes, () =>
        htmlOf(all(`${MARP.notes}[data-index="${index}"]`)),
      ),
    ),
  show({ index, build }) {
    const url = new URL(location.href);
    url.hash = String(index + 1);
    if (build) url.searchParams.set('f', String(build));
    else url.searchParams.delete('f');
    if (replaceUrl(url)) dispatchEvent(new PopStateEvent('popstate', { state: history.state }));
    else pressUntil({ index, build }, position, 'PageDown', 'PageUp');
  },
  position,
  // The svg fills the window, so the slide's own box is that of its `foreignObject`.
  box: () => one(`${ACTIVE} foreignObject`) ?? one(ACTIVE),
  content: () => one(ACTIVE),
  inOverview: () => !!one('.bespoke-marp-overview[data-open="1"]'),
  closeOverview: () => void press('Escape'),
  passive: () => /[?&]view=(presenter|next|overview)/.test(location.search),
};
