/** Makes slides of pages: each page that is shown is a step, and a slide's overlays are its builds. */
import type { Slide } from '../../../protocol/messages.js';
import { LIMITS } from '../../../protocol/limits.js';
import { olderNotesByIndex, pagesByIndex, type Pdfpc, type PdfpcPage } from './notes/pdfpc.js';
import type { OfficeSlide } from './office/types.js';
import { cluesOf, isOverlay } from './overlays.js';
import type { Page } from './pages.js';
import { shortened } from './titles.js';

export interface Outline {
  slides: Slide[];
  /** The page of each step. */
  steps: Page[];
}

/** An office file has one page for each slide, and knows its titles and notes. */
export function outlineOfOffice(pages: Page[], slides: OfficeSlide[]): Outline {
  return {
    steps: pages,
    slides: pages.map((page, index) => {
      const { title = '', notes = '' } = slides[index] ?? {};
      return { ...slideOf([page], [notes]), ...(title.trim() && { title: shortened(title) }) };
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

  function notesOf({ index, notes }: Page): string[] {
    const all = [olderNotes?.get(index) ?? '', entries.get(index)?.notes ?? '', ...notes];
    for (let next = index + 1; pages[next]?.isNotePage; next++)
      all.push(...(pages[next]?.notes ?? []));
    return all;
  }
  const slides = groups.map((group) => slideOf(group, group.flatMap(notesOf)));
  return { slides, steps };
}

function slideOf(pages: Page[], notes: string[]): Slide {
  const titles = [
    ...pages.map(({ bookmark }) => bookmark),
    ...pages.map(({ heading }) => heading.text),
  ];
  // An overlay repeats the notes of the one before, and may add to them.
  const distinct = [...new Set(notes)].filter(
    (html, _, all) => !all.some((other) => other !== html && other.startsWith(html)),
  );
  return {
    title: titles.find(Boolean) ?? '',
    steps: pages.length,
    notes: distinct.join(''),
    text: [...new Set(pages.flatMap(({ lines }) => lines))].join(' '),
  };
}
