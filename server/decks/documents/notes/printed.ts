/** Notes that are printed on a page, or on half of one. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { escapeHtml } from '../../../common/text.js';
import { relativeTo } from '../rects.js';
import type { Line, PageObject } from '../pdfium/types.js';
import { hasRightToLeft, paragraphsAsHtml, type Paragraph } from './html.js';

/** Beamer's note page has a header this high: the date, the section and a small copy of the slide. */
const BEAMER_HEADER = 0.25;
export const BULLET = /^(?:[•◦▪■●▶►▸‣∙·]\s*|[-–—](?:\s+|$))/;
const NUMBER = /^\d{1,2}[.)]\s+/;
/** Such as "Poll:", which must start its line. */
const KEYWORD = /^\p{L}+( \(\p{L}+\))?:(?!\/\/)/u;
/** A line that ends past this was probably broken by the margin, not by its writer. */
const FULL_LINE = 0.82;
/** How far before its item a drawn bullet may start. */
const WIDEST_BULLET = 0.05;
/** Lines whose starts are closer than this are aligned. */
const INDENT = 0.01;
/** The header of touying's notes: its size in points, and where it starts at the latest. */
const TOUYING_HEADER = { size: 24, x: 0.045, y: 0.05 };

/** Beamer's note pages have the date in their header, turned on its side. */
export const isBeamerDate = ({ text, isUpright }: Line) =>
  !isUpright && /^\d{4}-\d\d-\d\d$/.test(text);

export const isBeamerNotePage = (lines: Line[]) =>
  lines.some((line) => isBeamerDate(line) && line.box.x < 0.12 && line.box.y < BEAMER_HEADER);

/** touying's header has the section, then a dash and the slide's heading. Its notes are indented. */
function withoutHeader(lines: Line[]): Line[] {
  if (isBeamerNotePage(lines))
    return lines.filter(({ box }) => box.y + box.height / 2 > BEAMER_HEADER);
  const { size, x, y } = TOUYING_HEADER;
  const end = lines.findIndex(({ box }) => box.x > x);
  const header = end < 0 ? lines : lines.slice(0, end);
  const dash = header.find((line) => line.text.startsWith('—') && Math.round(line.size) === size);
  // Without a section, the dash comes after an empty line.
  const top = (header[0]?.box.y ?? 1) - (dash && dash === header[0] ? dash.box.height : 0);
  return dash && top < y ? lines.slice(header.length) : lines;
}

/** Many of Beamer's themes draw a list's bullets as balls or squares, which are not characters. */
function withDrawnBullet(line: Line, drawings: Rect[]): Line {
  const { x, y, width, height } = line.box;
  const bullet = drawings.find(
    (mark) =>
      mark.x < x &&
      mark.x > x - WIDEST_BULLET &&
      mark.x + mark.width <= x &&
      mark.y > y - height / 4 &&
      mark.y + mark.height < y + height * 1.25,
  );
  if (!bullet) return line;
  const box = { ...line.box, x: bullet.x, width: x + width - bullet.x };
  return { ...line, text: `• ${line.text}`, box };
}

/** `region` is the part of the page that the lines are in, if that isn't all of it. */
export function printedNotesAsHtml(all: Line[], objects: PageObject[] = [], region?: Rect): string {
  if (all.length === 0) return '';
  const drawings = objects
    .filter(({ kind }) => kind !== 'text')
    .map(({ box }) => (region ? relativeTo(region, box) : box));
  const lines = withoutHeader(all).map((line) => withDrawnBullet(line, drawings));
  const isMirrored = lines.filter(({ text }) => hasRightToLeft(text)).length > lines.length / 2;
  const paragraphs: Paragraph[] = [];
  /** Where the items that are still open start, from the outermost. */
  let items: number[] = [];
  let runsOn = false;
  /** The distance from the line above to the last bullet, if that line was in a list too. */
  let bulletSpacing = NaN;
  for (const [index, { text, box }] of lines.entries()) {
    const start = isMirrored ? 1 - box.x - box.width : box.x;
    const tag = BULLET.test(text) ? 'ul' : NUMBER.test(text) ? 'ol' : undefined;
    const html = escapeHtml(text.replace(tag === 'ul' ? BULLET : NUMBER, ''));
    const last = paragraphs.at(-1);
    const hangs = start > (items.at(-1) ?? Infinity) + INDENT;
    // A line that isn't indented under an item may be a private one after a poll's last option.
    const continues = last?.list && last.html ? hangs : runsOn;
    if (last && continues && !tag && !KEYWORD.test(text)) last.html = `${last.html} ${html}`.trim();
    else {
      const spacing = tag === 'ul' && last?.list ? box.y - (lines[index - 1]?.box.y ?? 0) : NaN;
      // A wider gap than the list has had so far is a blank line, which ends a poll's options.
      if (spacing > bulletSpacing + box.height / 2) paragraphs.push({ html: '' });
      bulletSpacing = spacing;
      // An inner list needs a clear indent, since "10." starts a little before "9.".
      items = tag ? [...items.filter((outer) => start > outer + 2.5 * INDENT), start] : [];
      paragraphs.push({ html, list: tag && { tag, depth: items.length - 1 } });
    }
    runsOn = start + box.width > FULL_LINE || !html;
  }
  return paragraphsAsHtml(paragraphs);
}
