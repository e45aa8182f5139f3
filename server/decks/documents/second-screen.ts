/** Beamer and touying can print the notes beside each slide, on a page of twice the size. */
import type { Rect } from '../../../protocol/pdf-deck.js';
import { SECOND_SCREENS, type SecondScreen } from '../../common/options.js';
import { isBeamerDate } from './notes/printed.js';
import type { PageReader } from './page-reader.js';
import type { Line, Metadata, PageObject, PageReading, Split } from './pdfium/types.js';
import { holdsMiddleOf } from './rects.js';

export const WHOLE_PAGE: Split = { slide: { x: 0, y: 0, width: 1, height: 1 } };

const LEFT = { x: 0, y: 0, width: 0.5, height: 1 };
const RIGHT = { ...LEFT, x: 0.5 };
const TOP = { x: 0, y: 0, width: 1, height: 0.5 };
const BOTTOM = { ...TOP, y: 0.5 };

export const SPLITS: Record<SecondScreen, Split> = {
  none: WHOLE_PAGE,
  right: { slide: LEFT, notes: RIGHT },
  left: { slide: RIGHT, notes: LEFT },
  bottom: { slide: TOP, notes: BOTTOM },
  top: { slide: BOTTOM, notes: TOP },
};

/** Between one 21:9 slide (up to 2.4) and two 5:4 slides (2.5). */
const isWide = (ratio: number) => ratio > 2.45;
const isTall = (ratio: number) => ratio < 0.95;
/** The shapes of slides. Two of 1.41:1 are left out, since they make an ordinary sheet of A4. */
const SLIDE_RATIOS = [5 / 4, 4 / 3, 3 / 2, 14 / 9, 16 / 10, 16 / 9];
const US_LETTER = 8.5 / 11;
/** In points. Two of Beamer's largest slides are 595 high, and a sheet of paper at least 792. */
const TALLEST_BEAMER_PAIR = 700;
/** These programs have no second screen, so their wide pages are for wide walls. */
export const SLIDE_EDITORS = /PowerPoint|Keynote|Google|Impress|WPS|Canva/;
const MOST_SAMPLED_PAGES = 12;
const XMP_MS = 30_000;

export interface Guess {
  /** Where the notes are. */
  side: SecondScreen;
  /** The two sides that the notes could be on. Empty for pages that can't have a second screen. */
  candidates: SecondScreen[];
  isCertain: boolean;
  /** The side that the speaker has chosen on the start page. */
  chosen?: SecondScreen;
}

/** The speaker's choice on the start page, with the guess that it answered. */
export interface ChosenSide {
  side: SecondScreen;
  guessed: SecondScreen;
}

/** Whether a page can hold a second screen on that side. A file may have other pages among them. */
export function fits(side: SecondScreen, ratio: number): boolean {
  return side === 'left' || side === 'right' ? isWide(ratio) : isTall(ratio);
}

/**
 * Reads the side that a file states. pdfpc writes "none" by default, so that counts as unstated.
 */
export const statedSide = (text: string | undefined) =>
  SECOND_SCREENS.find((side) => side !== 'none' && side === text);

export async function guessSecondScreen(reader: PageReader, metadata: Metadata): Promise<Guess> {
  const { pages, madeBy } = metadata;
  const most = (has: (page: Metadata['pages'][number]) => boolean) =>
    pages.filter(has).length >= pages.length / 2;
  const isSideBySide = most(({ ratio }) => isWide(ratio));
  if (SLIDE_EDITORS.test(madeBy) || !(isSideBySide || most(({ ratio }) => isTall(ratio))))
    return { side: 'none', candidates: [], isCertain: true };

  const [usual, opposite] = isSideBySide
    ? (['right', 'left'] as const)
    : (['bottom', 'top'] as const);
  const candidates = [opposite, usual];
  const stated = statedSide(await reader.renderer.call('notesPositionInXmp', undefined, XMP_MS));
  if (stated) return { side: stated, candidates, isCertain: true };

  const split = SPLITS[usual];
  const stride = Math.ceil(pages.length / MOST_SAMPLED_PAGES);
  const readings: PageReading[] = [];
  for (const [index, { ratio }] of pages.entries()) {
    if (index % stride === 0 && fits(usual, ratio)) readings.push(await reader.read(index, split));
  }
  if (readings.some(({ noteLines }) => noteLines.some(isBeamerDate)))
    return { side: usual, candidates, isCertain: true };
  if (readings.some(({ lines }) => lines.some(isBeamerDate)))
    return { side: opposite, candidates, isCertain: true };

  const isBeamer = /Beamer/.test(madeBy);
  const hasDoubleShape =
    isSideBySide ||
    most(({ ratio, height }) => {
      if (isBeamer && height < TALLEST_BEAMER_PAIR) return true;
      const isNear = (other: number) => Math.abs(ratio - other) < 0.003;
      return !isNear(US_LETTER) && SLIDE_RATIOS.some((slide) => isNear(slide / 2));
    });
  if (!hasDoubleShape) return { side: 'none', candidates: [], isCertain: true };
  const crossed = readings.filter(({ objects }) => objects.some((it) => crosses(it, split.slide)));
  if (crossed.length > readings.length / 2) return { side: 'none', candidates, isCertain: false };

  // Beamer starts each page with the slide's background, which covers exactly the slide's half.
  const isBackground = (half: Rect | undefined) =>
    readings.every(({ objects: [first] }) => half && first && covers(first, half));
  if (isBeamer && isBackground(split.slide)) return { side: usual, candidates, isCertain: true };
  if (isBeamer && isBackground(split.notes)) return { side: opposite, candidates, isCertain: true };

  // If one half never has text, it may be a slide of pictures with notes beside it, or a slide with
  // empty notes. So the halves are only compared if both have text, or if TeX made them.
  const hasTextInBoth = readings.some(({ lines, noteLines }) => lines[0] && noteLines[0]);
  const isTex = /TeX/.test(madeBy);
  const votes = (hasTextInBoth || isTex ? readings : []).reduce(
    (sum, reading) => sum + votesFor(split, reading, isTex),
    0,
  );
  return { side: votes < 0 ? opposite : usual, candidates, isCertain: false };
}

/** Whether a text runs over the edge between the first half of the page and the second. */
function crosses({ kind, box }: PageObject, firstHalf: Rect): boolean {
  const [start, length] = firstHalf.width < 1 ? [box.x, box.width] : [box.y, box.height];
  return kind === 'text' && start < 0.495 && start + length > 0.505;
}

export const covers = ({ kind, box }: PageObject, area: Rect) =>
  kind !== 'text' &&
  (['x', 'y', 'width', 'height'] as const).every((key) => Math.abs(box[key] - area[key]) < 0.01);

/** Above 0 if the page looks as `split` says, and below 0 if its halves look the other way round. */
function votesFor({ slide, notes = slide }: Split, reading: PageReading, isTex: boolean): number {
  const { lines, noteLines, objects } = reading;
  const largest = (all: Line[]) => Math.round(Math.max(0, ...all.map(({ size }) => size)));
  const graphicsIn = (half: Rect) =>
    objects.filter(({ kind, box }) => kind !== 'text' && holdsMiddleOf(half, box)).length;
  const [first] = objects;
  return (
    // A slide has a large heading, and pictures or a theme. Notes are plain, and often empty.
    Math.sign(largest(lines) - largest(noteLines)) +
    Math.sign(graphicsIn(slide) - graphicsIn(notes)) +
    // LaTeX draws the slide first, on whichever side it is.
    (isTex && first ? (holdsMiddleOf(slide, first.box) ? 2 : -2) : 0)
  );
}
