/** DZSlides, from its own template or as pandoc writes it. */
import { DZSLIDES } from '../../protocol/engines.js';
import { globals, one, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import type { Position } from '../deck/driver.js';
import { announceHash } from '../page/history.js';
import { listSlides } from '../page/slides.js';

interface Dz {
  slides: Element[] | null;
  idx: number;
  step: number;
  setIncremental: unknown;
}

const page = globals<{ Dz: Dz }>();

/** DZSlides' own template marks builds with `.next`, and pandoc's with `.incremental`. */
const usesNext = () => String(page.Dz?.setIncremental).includes('.next');
const buildsOf = (root: ParentNode) => within(root, usesNext() ? '.next' : '.incremental>*');
const orderOf = (build: Element) => Number(build.getAttribute('next-order'));

/**
 * DZSlides' own template marks only the build that it steps to and never hides one again, so all
 * builds are set here.
 */
function markBuilds({ index, build }: Position) {
  page.Dz?.slides?.forEach((slide, at) =>
    buildsOf(slide)
      .sort((a, b) => orderOf(a) - orderOf(b))
      .forEach((item, order) => {
        if (at < index || (at === index && order < build)) item.setAttribute('active', 'true');
        else item.removeAttribute('active');
      }),
  );
}

export const dzslides: BuiltInDriver = {
  name: DZSLIDES.name,
  expected: () => page.Dz,
  detect: () => !!page.Dz?.slides,
  slides: () => listSlides(DZSLIDES, page.Dz?.slides ?? [], (slide) => 1 + buildsOf(slide).length),
  show({ index, build }) {
    // The engine leaves builds marked on slides that it has left, and redraws only for a new number.
    for (const item of buildsOf(document)) item.removeAttribute('aria-selected');
    if (usesNext()) markBuilds({ index, build });
    if (page.Dz) page.Dz.step = -1;
    announceHash(`#${index + 1}.${build}`);
  },
  position: () => ({ index: (page.Dz?.idx ?? 0) - 1, build: page.Dz?.step ?? 0 }),
  // The box is the body, because the slide's own element moves in from the side.
  box: () => document.body,
  content: () => one('section[aria-selected]'),
  inOverview: () => !!one('html.view'),
  closeOverview: () => document.documentElement.classList.remove('view'),
};
