import type { Rect } from '../../../../protocol/pdf-deck.js';
import { holdsMiddleOf, relativeTo, union } from '../rects.js';
import { letterOf, type Character } from './characters.js';
import type { PageSpace } from './geometry.js';
import { floatOut, OUT, pdfium } from './library.js';
import type { Line } from './types.js';
import { withoutFalseSpaces, inReadingOrder, readsRightToLeft } from './words.js';

const [TAB, LINE_FEED, RETURN, SPACE] = [9, 10, 13, 32];
const BLANKS = [TAB, LINE_FEED, RETURN, SPACE];

/** Ligatures, joined Arabic forms and radicals look like letters, but no search finds them. */
const LOOKALIKES = /[\u2e80-\u2fdf\ufb00-\ufdff\ufe70-\ufefc]/g;

/** The text within `region`, and nothing of what lies outside it. */
export function textWithin(region: Rect, characters: Character[]): string {
  let text = '';
  for (const character of characters) {
    const { code, box } = character;
    if (box && holdsMiddleOf(region, box)) text += letterOf(character);
    else if (BLANKS.includes(code) && !text.endsWith(' ')) text += ' ';
  }
  return text
    .replace(LOOKALIKES, (character) => character.normalize('NFKC'))
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '')
    .trim();
}

function orientationOf({ index }: Character, textPage: number, space: PageSpace) {
  pdfium.FPDFText_GetMatrix(textPage, index, OUT);
  const [across, down] = space.direction(floatOut(0), floatOut(1));
  return {
    scale: Math.hypot(floatOut(2), floatOut(3)),
    isLevel: across > 10 * Math.abs(down),
    isUpright: Math.abs(across) > Math.abs(down),
  };
}

const areSideBySide = (a: Rect, b: Rect) =>
  Math.abs(a.y + a.height / 2 - (b.y + b.height / 2)) <= Math.max(a.height, b.height) / 2;

/** PDFium marks most line ends, but puts only a space before the items of Beamer's lists. */
function rowsWithin(region: Rect, characters: Character[], textPage: number, space: PageSpace) {
  let row: Character[] = [];
  const rows = [row];
  for (const character of characters) {
    const { box, code } = character;
    if (box && !holdsMiddleOf(region, box)) continue;
    const endOfWord = box && row.at(-1)?.code === SPACE && row.findLast((other) => other.box)?.box;
    const startsRow =
      endOfWord &&
      !areSideBySide(endOfWord, box) &&
      orientationOf(character, textPage, space).isLevel;
    if (code === LINE_FEED || startsRow) rows.push((row = []));
    if (code !== LINE_FEED) row.push(character);
  }
  return rows;
}

export function linesWithin(
  region: Rect,
  characters: Character[],
  textPage: number,
  space: PageSpace,
): Line[] {
  const rows = rowsWithin(region, characters, textPage, space);
  const isRightToLeft = readsRightToLeft(rows.flat());
  return rows.flatMap((row) => {
    const inked = row.filter(({ box }) => box);
    // The middle character gives the line's size, as the first may be a bullet and the last a
    // footnote's mark.
    const typical = inked[Math.floor(inked.length / 2)];
    if (!typical) return [];
    const { scale, isLevel, isUpright } = orientationOf(typical, textPage, space);
    const mended = isLevel ? inReadingOrder(withoutFalseSpaces(row, textPage), isRightToLeft) : row;
    const text = textWithin(region, mended);
    if (!text) return [];
    return {
      text,
      box: relativeTo(region, inked.flatMap(({ box }) => box ?? []).reduce(union)),
      size: Math.abs(pdfium.FPDFText_GetFontSize(textPage, typical.index)) * scale,
      isUpright,
    };
  });
}
