/** Finds each page's heading, and makes titles of bookmarks. */
import { BULLET } from './notes/printed.js';
import type { Line } from './pdfium/types.js';

const LONGEST = 120;
/** A line that starts above this can be a title without being the page's largest. */
const TOP = 0.25;
/**
 * Print that is smaller than `size`, as a share of the slide's height, is a footer if it starts below
 * `y`, and a running head if it starts above it.
 */
const FOOTER = { y: 0.8, size: 0.035 };
const RUNNING_HEAD = { y: 0.12, size: 0.025 };

export interface Heading {
  text: string;
  /** How far down the page it starts. */
  y: number;
}

/** The heading of each page. `height` is that of its slide, in points. */
export function headingsOf(pages: { lines: Line[]; height: number }[]): Heading[] {
  const isLow = ({ box }: Line) => box.y > FOOTER.y;
  const withoutNumbers = ({ text }: Line) => text.replace(/\p{Nd}/gu, '');
  const repeats = new Map<string, number>();
  for (const text of pages.flatMap(({ lines }) => lines.filter(isLow).map(withoutNumbers)))
    repeats.set(text, (repeats.get(text) ?? 0) + 1);
  const isOnMostPages = (line: Line) =>
    (repeats.get(withoutNumbers(line)) ?? 0) > Math.max(1, pages.length / 2);

  return pages.map(({ lines, height }) => {
    const isInMargin = (line: Line) =>
      isLow(line)
        ? line.size < FOOTER.size * height || isOnMostPages(line)
        : line.box.y < RUNNING_HEAD.y && line.size < RUNNING_HEAD.size * height;
    const words = lines.filter(({ text, isUpright }) => isUpright && /\p{L}/u.test(text));
    return headingOf(words.filter((line) => !isInMargin(line)));
  });
}

/** The largest text near the top, unless that is small beside the rest. Then it is the largest text. */
function headingOf(lines: Line[]): Heading {
  const atTop = largest(lines.filter(({ box }) => box.y < TOP));
  const first =
    atTop &&
    atTop.size >= 0.98 * usualSize(lines) &&
    atTop.size >= 0.6 * (largest(lines)?.size ?? 0)
      ? atTop
      : largest(lines);
  if (!first) return { text: '', y: 0 };

  let [text, last] = [first.text, first];
  for (const line of lines.slice(lines.indexOf(first) + 1).slice(0, 2)) {
    const drop = (line.box.y - last.box.y) / last.box.height;
    if (!isSameSize(line, first) || drop < -0.5 || drop > 1.5 || BULLET.test(line.text)) break;
    [text, last] = [`${text} ${line.text}`, line];
  }
  return { text: shortened(text), y: first.box.y };
}

const isSameSize = (a: Line, b: Line) => Math.abs(a.size - b.size) <= 0.02 * b.size;

/** The line in the largest font. If several have it, the highest one on the page. */
function largest(lines: Line[]): Line | undefined {
  const [top] = lines.toSorted((a, b) => b.size - a.size);
  if (!top) return undefined;
  const isHigher = (a: Line, b: Line) => a.box.y + a.box.height / 2 < b.box.y;
  return lines.filter((line) => isSameSize(line, top)).reduce((a, b) => (isHigher(b, a) ? b : a));
}

/** The median font size of the page's letters. */
function usualSize(lines: Line[]): number {
  let left = lines.reduce((sum, { text }) => sum + text.length, 0) / 2;
  const bySize = lines.toSorted((a, b) => a.size - b.size);
  return bySize.find(({ text }) => (left -= text.length) <= 0)?.size ?? 0;
}

export function shortened(text: string): string {
  const letters = [...text.replace(/\s+/g, ' ').trim()];
  return letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join('')}…` : letters.join('');
}

/** PowerPoint and LibreOffice bookmark every page as "Slide 3" or "Slide 3: Title", in any language. */
export function bookmarkTitles(bookmarks: string[]): string[] {
  const parts = bookmarks.map((title) =>
    /^(\p{L}+(?: \p{L}+)?) ?(\d+)(?:[:：](.*))?$/su.exec(title),
  );
  const counts = new Map<string | undefined, number>();
  for (const part of parts) counts.set(part?.[1], (counts.get(part?.[1]) ?? 0) + 1);
  return bookmarks.map((title, index) => {
    const [, word, number, rest = ''] = parts[index] ?? [];
    const isPageNumber = !rest && Number(number) === index + 1;
    const isAutomatic = word && (isPageNumber || (counts.get(word) ?? 0) > bookmarks.length / 2);
    return shortened(isAutomatic ? rest : title);
  });
}
