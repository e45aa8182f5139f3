/** Makes slides of pages: each page that is shown is a step, and a slide's overlays are its builds. */
import type { Slide } from '../../../protocol/messages.js';
import { LIMITS } from '../../../protocol/limits.js';
import { hash } from '../../common/secrets.js';
import { olderNotesByIndex, pagesByIndex, type Pdfpc, type PdfpcPage } from './notes/pdfpc.js';
import type { OfficeSlide } from './office/types.js';
import { cluesOf, isOverlay } from './overlays.js';
import type { Page } from './pages.js';
import { shortened } from './titles.js';

const SIGNATURE = { hashes: 24, length: 8 };

export interface Outline {
  slides: Slide[];
  /** The page of each step. */
  steps: Page[];
}

/** An office file knows its own titles, notes and steps. `pages` are those of its converted PDF. */
export function outlineOfOffice(pages: Page[], slides: OfficeSlide[]): Outline {
  const groups = slides.map(({ number, steps }) =>
    steps.map(({ page: index, clips, pictureText }): Page => {
      const page = pages[index];
      if (!page) throw new Error('LibreOffice left out some of its slides');
      return { ...page, number, namedClips: clips, lines: [...page.lines, ...pictureText] };
    }),
  );
  return {
    steps: groups.flat(),
    slides: groups.map((group, index) => {
      const { title = '', notes = '' } = slides[index] ?? {};
      // Viewers get the title with the first step, so it can't come from a later one.
      return {
        ...slideOf(group, [notes]),
        title: shortened(title) || (group[0]?.heading.text ?? ''),
      };
    }),
  };
}

/** A PDF that was exported from an office file has a page for each of its slides. */
export function outlineOfExport(pages: Page[], slides: OfficeSlide[]): Outline {
  return {
    steps: pages,
    slides: pages.map((page, index) => {
      const { title = '', notes = '' } = slides[index] ?? {};
      return {
        ...slideOf([page], [notes, ...page.notes]),
        ...(title.trim() && { title: shortened(title) }),
      };
    }),
  };
}

export function outlineOfPdf(pages: Page[], madeBy: string, pdfpc: Pdfpc | undefined): Outline {
  const labels = pages.map(({ label }) => label);
  const entries = pdfpc ? pagesByIndex(pdfpc, labels) : new Map<number, PdfpcPage>();
  const olderNotes = pdfpc && olderNotesByIndex(pdfpc, labels);
  const isShown = ({ index, isNotePage }: Page) => !isNotePage && !entries.get(index)?.isHidden;
  const steps = pages.some(isShown) ? pages.filter(isShown) : pages;
  const clues = cluesOf(steps, madeBy);

  const groups: Page[][] = [];
  for (const page of steps) {
    const group = groups.at(-1) ?? [];
    const [before, entry] = [group.at(-1), entries.get(page.index)];
    const isBuild =
      before &&
      group.length < LIMITS.stepsPerSlide &&
      (entry?.isForcedOverlay ||
        (entry?.overlay === undefined ? isOverlay(page, before, clues) : entry.overlay > 0));
    if (isBuild) group.push(page);
    else groups.push([page]);
  }

  const notesOf = ({ index, notes }: Page) => [
    olderNotes?.get(index) ?? '',
    entries.get(index)?.notes ?? '',
    ...notes,
  ];
  // TeX and Typst bookmark sections. Where a program bookmarks every page, each is a slide's title.
  const prefersBookmark = !clues.isTypeset && steps.every((page) => page.hasBookmark);
  const slides = groups.map((group) => slideOf(group, group.flatMap(notesOf), prefersBookmark));
  return { slides, steps };
}

function slideOf(pages: Page[], notes: string[], prefersBookmark = false): Slide {
  const bookmark = pages.map((page) => page.bookmark).find(Boolean);
  const heading = pages.map((page) => page.heading.text).find(Boolean);
  // An overlay repeats the notes of the one before, and may add to them.
  const distinct = [...new Set(notes)].filter(
    (html, _, all) => !all.some((other) => other !== html && other.startsWith(html)),
  );
  return {
    title: (prefersBookmark ? (bookmark ?? heading) : (heading ?? bookmark)) ?? '',
    steps: pages.length,
    notes: distinct.join(''),
    text: [...new Set(pages.flatMap(({ lines }) => lines))].join(' '),
    signature: signatureOf(pages.at(-1)),
  };
}

/** Leaves out the footer, whose page number changes when a slide is inserted above. */
function signatureOf(page: Page | undefined): string {
  const { graphics = [], lines = [], footer = [] } = page ?? {};
  return [...new Set([...graphics, ...lines.filter((line) => !footer.includes(line))])]
    .slice(0, SIGNATURE.hashes)
    .map((part) => hash(part).slice(0, SIGNATURE.length))
    .join(' ');
}
