/** Finds the pages that hold a slide's notes, which Beamer and Impress can put among the slides. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import type { PageReader } from '../page-reader.js';
import type { Page } from '../pages.js';
import type { Metadata, PageReading, Split } from '../pdfium/types.js';
import { covers, SLIDE_EDITORS, WHOLE_PAGE } from '../second-screen.js';
import { isBeamerNotePage, printedNotesAsHtml } from './printed.js';

/** Beamer's plain note page starts its text above this. */
const PLAIN_NOTES_TOP = 0.1;
/** A notes page has its number below this. */
const PAGE_NUMBER_TOP = 0.9;

/** Marks the note pages, and gives their text to the slides that they are for. */
export function markNotePages(pages: Page[], readings: PageReading[], madeBy: string): void {
  function mark(page: Page, slide: Page | undefined, { lines, objects }: PageReading): void {
    page.isNotePage = true;
    slide?.notes.push(...page.notes, printedNotesAsHtml(lines, objects));
  }

  const firstImpressPage = /Impress/.test(madeBy) ? startOfImpressNotes(pages, readings) : Infinity;
  const slides = pages.slice(0, firstImpressPage);
  let lastSlide: Page | undefined;
  for (const page of pages) {
    const reading = readings[page.index];
    if (!reading) continue;
    const slideBefore = readings[lastSlide?.index ?? -1];
    if (page.index >= firstImpressPage) {
      const slide =
        pages.length === 2 * slides.length
          ? slides[page.index - slides.length]
          : slides.findLast(
              ({ lines }) => lines[0] && lines.every((it) => page.lines.includes(it)),
            );
      mark(page, slide, withoutCopyOf(slide, reading));
    } else if (
      isBeamerNotePage(reading.lines) ||
      (/Beamer/.test(madeBy) && slideBefore && isPlainNotePage(page, reading, slideBefore))
    ) {
      mark(page, lastSlide, reading);
    } else lastSlide = page;
  }
}

const hasBackground = ({ objects }: PageReading) =>
  objects.some((object) => covers(object, WHOLE_PAGE.slide));

/** Beamer gives a slide a background and its frame's number as a label, and a note page neither. */
function isPlainNotePage(page: Page, reading: PageReading, slideBefore: PageReading): boolean {
  const [firstLine] = reading.lines;
  return (
    hasBackground(slideBefore) &&
    !hasBackground(reading) &&
    (!page.label || page.label === `${page.number}`) &&
    !!firstLine &&
    firstLine.box.y < PLAIN_NOTES_TOP &&
    reading.lines.every(({ size }) => size <= 1.15 * firstLine.size) &&
    firstLine.size < Math.max(12.5, ...slideBefore.lines.map(({ size }) => size))
  );
}

/**
 * Impress puts its notes pages after the slides. All slides have one size, so the notes begin at
 * the first page of another size.
 */
function startOfImpressNotes(pages: Page[], readings: PageReading[]): number {
  const resized = pages.findIndex(({ ratio }) => Math.abs(ratio - (pages[0]?.ratio ?? 0)) > 0.001);
  if (resized > 0) return resized;
  // Upright slides can be as large as their notes pages, each of which has a small copy of its slide.
  const half = pages.length / 2;
  const isCopied = ({ lines: [original] }: PageReading, index: number) =>
    readings[half + index]?.lines.some(
      ({ text, size }) => text === original?.text && size < 0.8 * original.size,
    );
  const withText = readings.slice(0, half).filter(({ lines }) => lines.length > 0);
  const copied = readings.slice(0, half).filter(isCopied);
  return copied.length > 0 && copied.length === withText.length ? half : Infinity;
}

/** A notes page without its small copy of the slide, and without its own number. */
function withoutCopyOf(slide: Page | undefined, reading: PageReading): PageReading {
  const uncopied = [...(slide?.lines ?? [])];
  const lines = reading.lines.filter(({ text, box }) => {
    const copied = uncopied.indexOf(text);
    if (copied >= 0) uncopied.splice(copied, 1);
    return copied < 0 && !(box.y > PAGE_NUMBER_TOP && /^\d+$/.test(text));
  });
  return { ...reading, lines };
}

/**
 * A slide editor can also export nothing but notes pages: upright sheets, each with a small slide at
 * the same place in its upper part. This gives the split of such a file's pages.
 */
export async function splitOfNotesSheets(reader: PageReader, { pages, madeBy }: Metadata) {
  if (!SLIDE_EDITORS.test(madeBy) || pages.some(({ ratio }) => ratio >= 1)) return undefined;
  let frames: Rect[] | undefined;
  for (const [index, { ratio }] of pages.slice(0, 5).entries()) {
    const { objects } = await reader.read(index, WHOLE_PAGE);
    const slides = objects.filter(({ kind, box }) => kind !== 'text' && isSmallSlide(box, ratio));
    // A handout has more slides below the first.
    if (slides.some(({ box }) => box.y > 0.4)) return undefined;
    frames = (frames ?? slides.map(({ box }) => box)).filter((frame) =>
      slides.some((slide) => covers(slide, frame)),
    );
  }
  const [slide] = frames?.toSorted((a, b) => b.height - a.height) ?? [];
  if (!slide) return undefined;
  const top = slide.y + slide.height;
  return { slide, notes: { x: 0, y: top, width: 1, height: 0.95 - top } } satisfies Split;
}

function isSmallSlide({ x, width, height }: Rect, pageRatio: number): boolean {
  const isShaped = [4 / 3, 16 / 10, 16 / 9].some(
    (ratio) => Math.abs((pageRatio * width) / height - ratio) < 0.02,
  );
  return isShaped && width > 0.45 && width < 0.96 && Math.abs(x + width / 2 - 0.5) < 0.02;
}
