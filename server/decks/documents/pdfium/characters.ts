/** A page's characters, without those that stand for no letter of its text. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import type { PageSpace } from './geometry.js';
import { OUT, pdfium, perCharacter, readString } from './library.js';

const MOST_CHARACTERS = 50_000;
const [SPACE, CAPITAL_I, LAST_BYTE, TRIANGLE] = [0x20, 0x49, 0xff, 0x25b8];
const [BROKEN_WORD, HYPHEN] = [0x02, 0x2d];
const [FIRST_RADICAL, LAST_CODE] = [0x2e80, 0x10ffff];

/** What the codes of TeX's bitmap fonts stand for, where that isn't their Latin-1 character. */
const TEX_CODES = new Map(
  Object.entries({
    16: '“',
    17: '”',
    18: '„',
    21: '–',
    22: '—',
    27: 'ﬀ',
    28: 'ﬁ',
    29: 'ﬂ',
    30: 'ﬃ',
    31: 'ﬄ',
    136: '•',
    247: 'œ',
    255: 'ß',
  }).map(([code, letter]) => [Number(code), letter.charCodeAt(0)]),
);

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

const isUnmapped = (textPage: number, index: number) =>
  perCharacter.FPDFText_HasUnicodeMapError(textPage, index) === 1;

function codeAt(textPage: number, index: number): number {
  const code = perCharacter.FPDFText_GetUnicode(textPage, index);
  // PDFium drops a hyphen that ends a line. After a capital or a digit, it was part of the text.
  if (code === BROKEN_WORD && index > 0 && pdfium.FPDFText_IsHyphen(textPage, index)) {
    const before = String.fromCharCode(perCharacter.FPDFText_GetUnicode(textPage, index - 1));
    return /[\p{Lu}\d]/u.test(before) ? HYPHEN : code;
  }
  const inTex = TEX_CODES.get(code);
  // Bitmap fonts have no name, and don't say which letters their glyphs are.
  if (inTex && isUnmapped(textPage, index) && !fontAt(textPage, index)) return inTex;
  // Beamer's bullet is a triangle, in a symbol font that calls it "I".
  return code === CAPITAL_I && fontAt(textPage, index).includes('MSAM') ? TRIANGLE : code;
}

export function readCharacters(textPage: number, space: PageSpace): Character[] {
  const length = Math.min(pdfium.FPDFText_CountChars(textPage), MOST_CHARACTERS);
  const all = Array.from({ length }, (_, index) => {
    const code = codeAt(textPage, index);
    const isInk = code > SPACE && perCharacter.FPDFText_GetLooseCharBox(textPage, index, OUT);
    return { index, code, box: isInk ? space.rectOut() : undefined };
  });
  return withoutGlyphNumbers(all, textPage).filter(
    (character) => !isDuplicateRadical(character, all),
  );
}

/** PDFium's own stand-ins for fonts that a file doesn't embed have only the Latin-1 letters. */
export function unembeddedLetters(characters: Character[], textPage: number): string {
  const letters = characters.filter((character) => {
    if (character.code <= LAST_BYTE || character.code >= FIRST_RADICAL) return false;
    if (!/\p{L}/u.test(letterOf(character))) return false;
    const run = pdfium.FPDFText_GetTextObject(textPage, character.index);
    return pdfium.FPDFFont_GetIsEmbedded(pdfium.FPDFTextObj_GetFont(run)) === 0;
  });
  return [...new Set(letters.map(letterOf))].sort().join('');
}

/** macOS names a glyph by every character that looks like it: the radical ⽬ as well as 目. */
function isDuplicateRadical(character: Character, all: Character[]): boolean {
  const { index, code, box } = character;
  if (code < FIRST_RADICAL || !/[\p{Radical}\uf900-\ufaff]/u.test(letterOf(character)))
    return false;
  return all
    .slice(Math.max(0, index - 3), index + 4)
    .filter((other) => other.box?.x === box?.x && other.box?.y === box?.y)
    .some((other) => other !== character && /\p{Unified_Ideograph}/u.test(letterOf(other)));
}

/**
 * For each font's name, how many of its glyphs had letters on the pages read so far. A font is judged
 * as a whole, since PDFium doesn't mark every glyph whose letter it has only guessed.
 */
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
        isUnmapped(textPage, index) && code === perCharacter.FPDFText_GetUnicode(textPage, index),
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
