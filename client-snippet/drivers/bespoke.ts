/** Bespoke.js. Its instance is private, so this goes by its classes, its hash and its keys. */
import { BESPOKE } from '../../protocol/engines.js';
import { all, indexOf, one, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { announceHash, replaceUrl } from '../page/history.js';
import { pressUntil } from '../page/key-presses.js';
import { listSlides } from '../page/slides.js';

const ACTIVE = '.bespoke-slide.bespoke-active';

const slides = () => all('.bespoke-slide');
/** A slide's first bullet shows on entry. */
const countSteps = (slide: Element | null, bullets: string) => within(slide, bullets).length || 1;

const position = () => ({
  index: indexOf(slides(), ACTIVE),
  build: countSteps(one(ACTIVE), '.bespoke-bullet-active') - 1,
});

export const bespoke: BuiltInDriver = {
  name: BESPOKE.name,
  detect: () => !!one(ACTIVE),
  slides: () => listSlides(BESPOKE, slides(), (slide) => countSteps(slide, '.bespoke-bullet')),
  show(target) {
    const slide = slides()[target.index];
    if (slide && !slide.matches(ACTIVE)) {
      const address = location.href;
      announceHash(`#${slide.dataset.bespokeHash || slide.id || target.index + 1}`);
      // The hash plugin is optional. If the hash did not move the deck, the old address is put
      // back.
      if (!slide.matches(ACTIVE)) replaceUrl(address);
    }
    // Unlike the arrow keys, PageDown and PageUp work in both horizontal and vertical decks.
    pressUntil(target, position, 'PageDown', 'PageUp');
  },
  position,
  box: () => one(ACTIVE),
};
