/** A page's characters, without those that stand for no letter of its text. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import type { PageSpace } from './geometry.js';
import { OUT, pdfium, perCharacter, readString } from './library.js';

const MOST_CHARACTERS = 50_000;
const [SPACE, CAPITAL_I, LAST_BYTE, TRIANGLE] = [0x20, 0x49, 0xff, 0x25b8];
const [FIRST_RADICAL, LAST_CODE] = [0x2e80, 0x10ffff];

export interface Character {
  index: number;
  code: number;
  /** Undefined for white space. */
  box: Rect | undefined;
}

export const letterOf = ({ code }: Character) =>
  code <= LAST_CODE ? String.fromCodePoint(code) : '';

const fontAt = (textPage: number, index: number) =>
  readString((...to) => pdfium.FPDFText_GetFontInfo(textPage, index, ...to, OUT), 'utf8');

/** Beamer's bullet is a triangle, in a symbol font that calls it "I". */
function codeAt(textPage: number, index: number): number {
  const code = perCharacter.FPDFText_GetUnicode(textPage, index);
  return code === CAPITAL_I && fontAt(textPage, index).includes('MSAM') ? TRIANGLE : code;
}

export function readCharacters(textPage: number, space: PageSpace): Character[] {
  const length = Math.min(pdfium.FPDFText_CountChars(textPage), MOST_CHARACTERS);
  const all = Array.from({ length }, (_, index) => {
    const code = codeAt(textPage, index);
    const isInk = code > SPACE && perCharacter.FPDFText_GetLooseCharBox(textPage, index, OUT);
    return { index, code, box: isInk ? space.rectOut() : undefined };
  });
  return withoutGlyphNumbers(all, textPage).filter((character) => !isTwin(character, all));
}

/** macOS names a glyph by every character that looks like it: the radical ⽬ as well as 目. */
function isTwin(character: Character, all: Character[]): boolean {
  const { index, code, box } = character;
  if (code < FIRST_RADICAL || !/[\p{Radical}\uf900-\ufaff]/u.test(letterOf(character)))
    return false;
  return all
    .slice(Math.max(0, index - 3), index + 4)
    .filter((other) => other.box?.x === box?.x && other.box?.y === box?.y)
    .some((other) => other !== character && /\p{Unified_Ideograph}/u.test(letterOf(other)));
}

/** By name, over the pages so far, since PDFium doesn't mark every such glyph of a font. */
const fonts = new Map<string, { mapped: number; unmapped: number; hasOddCodes: boolean }>();

function isGibberish(name: string): boolean {
  const font = fonts.get(name);
  return !!font?.hasOddCodes && font.unmapped > font.mapped;
}

/**
 * Where a file doesn't say which letter a glyph is, PDFium gives the glyph's number. That is still
 * the letter in TeX's bitmap fonts, which have no names, and in a font that keeps to ASCII's order.
 */
function withoutGlyphNumbers(all: Character[], textPage: number): Character[] {
  const unmapped = new Set(
    all.filter(
      ({ index, code }) =>
        code !== TRIANGLE && perCharacter.FPDFText_HasUnicodeMapError(textPage, index) === 1,
    ),
  );
  if (unmapped.size === 0 && ![...fonts.keys()].some(isGibberish)) return all;

  const nameByRun = new Map<number, string>();
  const names = all.map((character) => {
    if (!character.box && !unmapped.has(character)) return '';
    const run = pdfium.FPDFText_GetTextObject(textPage, character.index);
    const name = nameByRun.get(run) ?? fontAt(textPage, character.index);
    nameByRun.set(run, name);
    if (!name) return '';
    const font = fonts.get(name) ?? { mapped: 0, unmapped: 0, hasOddCodes: false };
    fonts.set(name, font);
    if (unmapped.has(character)) {
      font.unmapped++;
      font.hasOddCodes ||= character.code < SPACE || character.code > LAST_BYTE;
    } else font.mapped++;
    return name;
  });
  return all.flatMap((character) => {
    const { index, code } = character;
    if (code === TRIANGLE) return character;
    if (isGibberish(names[index] ?? '')) return { index, code: SPACE, box: undefined };
    return unmapped.has(character) && code > LAST_BYTE ? [] : character;
  });
}
