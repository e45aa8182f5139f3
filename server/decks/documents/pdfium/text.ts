import type { Rect } from '../../../../protocol/pdf-deck.js';
import { letterOf, type Character } from './characters.js';
import { holdsMiddleOf, relativeTo, union, type PageSpace } from './geometry.js';
import { floatOut, OUT, pdfium } from './library.js';
import type { Line } from './types.js';
import { closedUp, inReadingOrder, readsRightToLeft } from './words.js';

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

export function linesWithin(
  region: Rect,
  characters: Character[],
  textPage: number,
  space: PageSpace,
): Line[] {
  const rows: Character[][] = [[]];
  for (const character of characters) {
    if (character.code === LINE_FEED) rows.push([]);
    else if (!character.box || holdsMiddleOf(region, character.box)) rows.at(-1)?.push(character);
  }
  const isRightToLeft = readsRightToLeft(rows.flat());
  return rows.flatMap((row) => {
    const inked = row.filter(({ box }) => box);
    // The first may be a bullet, and the last a footnote's mark.
    const typical = inked[Math.floor(inked.length / 2)];
    if (!typical) return [];
    pdfium.FPDFText_GetMatrix(textPage, typical.index, OUT);
    const scale = Math.hypot(floatOut(2), floatOut(3));
    const [across, down] = space.direction(floatOut(0), floatOut(1));
    const isLevel = across > 10 * Math.abs(down);
    const mended = isLevel ? inReadingOrder(closedUp(row, textPage), isRightToLeft) : row;
    const text = textWithin(region, mended);
    if (!text) return [];
    return {
      text,
      box: relativeTo(region, inked.flatMap(({ box }) => box ?? []).reduce(union)),
      size: Math.abs(pdfium.FPDFText_GetFontSize(textPage, typical.index)) * scale,
      isUpright: Math.abs(across) > Math.abs(down),
    };
  });
}
