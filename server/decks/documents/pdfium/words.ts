/** Mends the words of a level line, which PDFium has to guess from where the glyphs are. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { union } from '../rects.js';
import { letterOf, type Character } from './characters.js';
import { pdfium } from './library.js';

const SPACE: Character = { index: -1, code: 0x20, box: undefined };
const FIRST_HEBREW = 0x590;
const RIGHT_TO_LEFT = /(?=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/u;
/**
 * A page counts as right-to-left if this share of its letters is. The share is low, because many
 * such pages are half in English.
 */
const LEAST_RIGHT_TO_LEFT = 0.25;
const SPACED_OUT = /(?:^| )(?:[a-z] ){3}[a-z](?: |$)/i;
/** As a share of the usual distance from one letter's start to the next one's. */
const LEAST_WORD_GAP = 0.8;

interface Word {
  characters: Character[];
  text: string;
  box: Rect;
}

const spelled = (characters: Character[]) => characters.map(letterOf).join('');
const isRightToLeft = (character: Character) =>
  character.code >= FIRST_HEBREW && RIGHT_TO_LEFT.test(letterOf(character));

export function readsRightToLeft(characters: Character[]): boolean {
  const count = characters.filter(isRightToLeft).length;
  return count > LEAST_RIGHT_TO_LEFT * characters.filter(({ box }) => box).length;
}

/** LaTeX's listings centre each letter in a cell, and PDFium takes the gaps for spaces. */
export function withoutFalseSpaces(row: Character[], textPage: number): Character[] {
  const hasLoneLetter = row.some(
    ({ box }, at) => !box && row[at + 1]?.box && !row[at + 2]?.box && row[at + 3],
  );
  if (!hasLoneLetter || !SPACED_OUT.test(spelled(row).trim())) return row;
  const starts = row.flatMap(({ box }) => box?.x ?? []);
  const strides = starts.slice(1).map((x, at) => x - (starts[at] ?? 0));
  const usual = strides.sort((a, b) => a - b)[Math.floor(strides.length / 2)] ?? 0;
  // Single letters that stand far apart, as along a chart's axis, are words.
  const widest = Math.max(...row.map(({ box }) => box?.width ?? 0));
  return row.filter(({ index, box }, at) => {
    const [before, after] = [row[at - 1]?.box, row[at + 1]?.box];
    if (box || !before || !after || !pdfium.FPDFText_IsGenerated(textPage, index)) return true;
    return after.x - before.x - before.width > LEAST_WORD_GAP * Math.min(usual, widest);
  });
}

function wordsOf(row: Character[]): Word[] {
  const groups: Character[][] = [[]];
  for (const character of row) {
    if (character.box) groups.at(-1)?.push(character);
    else groups.push([]);
  }
  return groups
    .filter(({ length }) => length > 0)
    .map((characters) => ({
      characters,
      text: spelled(characters),
      box: characters.flatMap(({ box }) => box ?? []).reduce(union),
    }));
}

/** PDFium orders the letters of a word, but turns a phrase round that runs against its line. */
export function inReadingOrder(row: Character[], isPageRightToLeft: boolean): Character[] {
  if (!row.some(isRightToLeft)) return row;
  const words = wordsOf(row);
  const lowestTop = Math.max(...words.map(({ box }) => box.y));
  if (words.some(({ box }) => box.y + box.height < lowestTop)) return row;

  const startsAtRight = (words[0]?.box.x ?? 0) > (words.at(-1)?.box.x ?? 0);
  const isLeftward = isPageRightToLeft || startsAtRight || readsRightToLeft(row);
  words.sort((a, b) => (isLeftward ? b.box.x - a.box.x : a.box.x - b.box.x));
  // A letter for each word: "w" runs with the line, "a" against it, and "n" has only digits or signs.
  const kinds = words.map(({ text }) => {
    if (!/\p{L}/u.test(text)) return 'n';
    return RIGHT_TO_LEFT.test(text) === isLeftward ? 'w' : 'a';
  });
  for (const { 0: phrase, index } of kinds.join('').matchAll(/a(?:n*a)*/g)) {
    // A number belongs to the name before it, as in "Android 10".
    const hasNumber = kinds[index - 1] === 'n' && /^\d/.test(words[index - 1]?.text ?? '');
    const start = hasNumber && index > 1 ? index - 1 : index;
    words.splice(start, 0, ...words.splice(start, index + phrase.length - start).reverse());
  }
  return words.flatMap(({ characters }) => [...characters, SPACE]);
}
