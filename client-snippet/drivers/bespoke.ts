/** Bespoke.js. Its instance is private, so this goes by its classes, its hash and its keys. */
import { all, describe, indexOf, one, within } from './dom.js';
import type { Engine } from './engine.js';
import { announceHash, replaceUrl } from './history.js';
import { pressUntil } from './keys.js';

const ACTIVE = '.bespoke-slide.bespoke-active';

const slides = () => all('.bespoke-slide');
/** A slide's first bullet shows on entry. */
const countSteps = (slide: Element | null, bullets: string) => within(slide, bullets).length || 1;

const position = () => ({
  index: indexOf(slides(), ACTIVE),
  build: countSteps(one(ACTIVE), '.bespoke-bullet-active') - 1,
});

export const bespoke: Engine = {
  name: 'Bespoke.js',
  detect: () => !!one(ACTIVE),
  slides: () =>
    slides().map((slide) => describe(slide, countSteps(slide, '.bespoke-bullet'), 'aside,.notes')),
  show(target) {
    const slide = slides()[target.index];
    if (slide && !slide.matches(ACTIVE)) {
      const address = location.href;
      announceHash(`#${slide.dataset.bespokeHash || slide.id || target.index + 1}`);
      // The hash plugin is optional.
      if (!slide.matches(ACTIVE)) replaceUrl(address);
    }
    // Unlike the arrows, these work in both horizontal and vertical decks.
    pressUntil(target, position, 'PageDown', 'PageUp');
  },
  position,
  box: () => one(ACTIVE),
};
