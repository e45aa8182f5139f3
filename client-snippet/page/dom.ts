import type { Slide } from '../../protocol/messages.js';
import { NOTES, NOTES_IF_HIDDEN, NOTES_IF_UNSEEN } from '../../protocol/notes.js';

/** A slide as a driver lists it. Its element must be taken out before it is sent anywhere. */
export type ListedSlide = Slide & { element?: Element };

export const one = (selector: string) => document.querySelector<HTMLElement>(selector);

export const all = (selector: string) => within(document, selector);

export const within = (root: ParentNode | null | undefined, selector: string) => [
  ...(root?.querySelectorAll<HTMLElement>(selector) ?? []),
];

/** Where in `slides` the one that matches `selector` is; -1 if none does. */
export const indexOf = (slides: Element[], selector: string) =>
  slides.findIndex((slide) => slide.matches(selector));

/** Counts the steps that builds take. Builds with the same `dataset[key]` appear in one step. */
export const countGroups = (builds: HTMLElement[], key: string) =>
  new Set(builds.map((build) => build.dataset[key] ?? build)).size;

/** The page's global variables, as an engine's driver knows them. */
export const globals = <Shape>() => window as unknown as Partial<Shape>;

const ANY_NOTES = `${NOTES},${NOTES_IF_UNSEEN},aside.note,[role=note]`;
const UNTITLED_LENGTH = 80;

/** Selects what is in a slide's markup but not on the screen. */
export const unseenWith = (notes: string) =>
  `${notes},${ANY_NOTES},${NOTES_IF_HIDDEN},aside,script,style,template,.sr-only,.katex-mathml`;

/** A slide's first heading, or else its first words. Never its notes, since titles are public. */
function titleOf(slide: Element, notes: string): string {
  const unseen = unseenWith(notes);
  const heading = within(slide, 'h1,h2,h3,h4,h5,h6').find(
    (element) => element.textContent.trim() && !slide.contains(element.closest(unseen)),
  );
  const textOf = (node: Node): string => {
    if (!(node instanceof Element)) return node instanceof Text ? node.data : '';
    if (node !== slide && node.matches(unseen)) return '';
    const text = [...node.childNodes].map(textOf).join('');
    // An animated title may have a block for each letter, and a stylesheet may make any tag a block.
    const { display, marginRight } = getComputedStyle(node);
    if (display === 'none' && heading && node !== heading) return ' ';
    const isApart = /^(block|flex|grid)$/.test(display) || parseFloat(marginRight) > 0;
    return node.matches('br,p,div,li,td,th') || (isApart && text.length > 1) ? ` ${text} ` : text;
  };
  const text = textOf(heading ?? slide)
    .replace(/\s+/g, ' ')
    .trim();
  return heading ? text : text.slice(0, UNTITLED_LENGTH);
}

export const htmlOf = (notes: Element[]) =>
  notes
    .filter((note) => note.textContent.trim() || note.querySelector('img'))
    .filter((note) => !notes.some((other) => other !== note && other.contains(note)))
    .map((note) => note.innerHTML)
    .join('\n');

/**
 * Describes a slide for a driver's list. The list is made again at every move, to count the steps,
 * so the title and the notes are only read when something asks for them.
 */
export function describe(
  slide: Element,
  steps: number,
  notesSelector = ANY_NOTES,
  readNotes = () => htmlOf(within(slide, notesSelector)),
): ListedSlide {
  return {
    steps,
    get title() {
      return titleOf(slide, notesSelector);
    },
    element: slide,
    get notes() {
      return readNotes();
    },
  };
}

export function textAsHtml(text: string): string {
  const holder = document.createElement('div');
  holder.innerText = text;
  return holder.innerHTML;
}
