/** Tells whether a page is a build of the one before, where no pdfpc file says. */
import type { Page } from './pages.js';

/** A rule about footers need only hold on this share of pages, as title pages and footnotes break it. */
const MOSTLY = 0.8;
const FEWEST_CASES = 2;

export interface Clues {
  /** Whether any two pages in a row share a label, as a frame's overlays do. */
  hasLabels: boolean;
  isBeamer: boolean;
  /** Whether TeX or Typst made the file. */
  isTypeset: boolean;
  /** What the number at the foot of the pages counts. */
  counted: 'pages' | 'slides' | undefined;
}

const numbersOf = ({ footer }: Page): string[] => footer.join(' ').match(/\p{Nd}+/gu) ?? [];
const haveSameNumbers = (a: Page, b: Page) => numbersOf(a).join() === numbersOf(b).join();
const isMostly = (cases: boolean[]) =>
  cases.length >= FEWEST_CASES && cases.filter(Boolean).length >= MOSTLY * cases.length;

function whatIsCounted(steps: Page[]): Clues['counted'] {
  const numbered = steps.filter((page) => numbersOf(page).length > 0);
  if (isMostly(numbered.map((page) => numbersOf(page).includes(`${page.index + 1}`))))
    return 'pages';
  // Unlike a date or a section's number, a slide's number changes whenever the heading does.
  const changes = numbered.flatMap((page, at) => {
    const before = numbered[at - 1];
    return before && before.heading.text !== page.heading.text
      ? !haveSameNumbers(page, before)
      : [];
  });
  return isMostly(changes) ? 'slides' : undefined;
}

export function cluesOf(steps: Page[], madeBy: string): Clues {
  return {
    hasLabels: steps.some(({ label }, at) => label && label === steps[at - 1]?.label),
    isBeamer: /Beamer/.test(madeBy),
    isTypeset: /TeX|Typst/.test(madeBy),
    counted: whatIsCounted(steps),
  };
}

/**
 * Whether a page is a build of the one before. A shared label is not enough, because Beamer gives
 * an unnumbered frame the label of the frame before it.
 */
export function isOverlay(page: Page, before: Page, clues: Clues): boolean {
  const hasSameHeading =
    page.heading.text === before.heading.text && Math.abs(page.heading.y - before.heading.y) < 0.01;
  const added = wordsAdded(before.lines, page.lines);
  if (clues.hasLabels)
    return page.label === before.label && (hasSameHeading || added !== undefined);
  if (!hasSameHeading || !page.heading.text) return false;
  // Other programs give every page a number of its own, so a shared one is there by chance.
  const isNumbered = clues.isTypeset && numbersOf(page).length > 0;
  if (isNumbered && haveSameNumbers(page, before) && clues.counted) return true;
  if (clues.isBeamer && before.hasCoveredText && added !== undefined) return true;
  // Beamer labels pages with their frame's number, so different labels are different frames.
  if (clues.isBeamer && page.label !== before.label) return false;
  const [notes, notesBefore] = [page.notes.join(''), before.notes.join('')];
  // With a second screen Beamer's labels are unusable, but each overlay repeats its frame's notes.
  if (clues.isBeamer && !notes.startsWith(notesBefore)) return false;
  if (clues.counted === 'pages' && wordsAdded(bodyOf(before), bodyOf(page))) return true;
  // TeX and Typst dim or cover what is still to come, and repeat a slide's notes on each overlay.
  if (clues.isTypeset) return added !== undefined || (!!notes && notes === notesBefore);
  return !!added;
}

const bodyOf = ({ lines, footer }: Page) => lines.filter((line) => !footer.includes(line));

/** How many words `after` adds. Undefined if it lacks one of `before`, such as the slide's number. */
function wordsAdded(before: string[], after: string[]): number | undefined {
  const wordsOf = (lines: string[]) =>
    lines.join(' ').match(/[\p{sc=Han}]|[^\s\p{sc=Han}]+/gu) ?? [];
  const [old, now] = [wordsOf(before), wordsOf(after)];
  const spare = new Map<string, number>();
  for (const word of now) spare.set(word, (spare.get(word) ?? 0) + 1);
  for (const word of old) {
    const count = spare.get(word);
    if (!count) return undefined;
    spare.set(word, count - 1);
  }
  return now.length - old.length;
}
