/** Google's html5slides of 2011, and Go's `present`, which grew out of it and has no builds. */
import { HTML5SLIDES } from '../../protocol/engines.js';
import { describe, globals, within } from '../page/dom.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { notesOfSlide } from '../page/notes.js';

const page = globals<{
  curSlide: number;
  slideEls: Iterable<Element>;
  updateSlides(): void;
  buildNextItem(): boolean;
  /** These two exist only under `present -notes`. */
  titleNotes: string[] | null;
  sections: ({ Notes?: string[] | null } | undefined)[];
}>();
const NOTES = '.notes,.note';

const slides = () => [...(page.slideEls ?? [])];
const current = () => slides()[page.curSlide ?? 0] ?? null;
const buildsOf = (slide: Element | null) => (page.buildNextItem ? within(slide, '.build>*') : []);

function notesOf(slide: Element, index: number): string {
  const lines = index ? page.sections?.[index - 1]?.Notes : page.titleNotes;
  return lines?.map((line) => `<p>${line}</p>`).join('') ?? notesOfSlide(slide, index, slides());
}

export const html5slides: BuiltInDriver = {
  name: HTML5SLIDES.name,
  expected: () => page.updateSlides && 'slideEls' in page,
  detect: () => !!page.updateSlides && typeof page.curSlide === 'number' && slides().length > 0,
  prepare() {
    // The original passes an empty name to `classList.remove`, which throws in today's browsers.
    if (!/'to-build',\s*''/.test(String(page.buildNextItem))) return;
    page.buildNextItem = () => {
      const [next] = within(current(), '.to-build');
      next?.classList.remove('to-build');
      return !!next;
    };
  },
  slides: () =>
    slides().map((slide, index) =>
      describe(slide, 1 + buildsOf(slide).length, NOTES, () => notesOf(slide, index)),
    ),
  show({ index, build }) {
    // The engine never hides a build again.
    slides().forEach((slide, at) =>
      buildsOf(slide).forEach((item, order) =>
        item.classList.toggle('to-build', at > index || (at === index && order >= build)),
      ),
    );
    if (page.curSlide === index) return;
    page.curSlide = index;
    page.updateSlides?.();
  },
  position: () => ({
    index: page.curSlide ?? 0,
    build: buildsOf(current()).filter((item) => !item.matches('.to-build')).length,
  }),
  box: current,
  // The frame in the notes window of `present` is moved by that window, and must be left alone.
  passive: () => frameElement?.id === 'presenter-slides',
};
