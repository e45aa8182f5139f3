import { expect, test } from 'vitest';
import { bitmapText, glyphs, redefined, text } from './make-pdf.mjs';
import { pdfFile, present } from './support.js';

/** The lines of a page for each drawing. */
async function linesOf(drawings, meanings) {
  const pages = drawings.map((draw) => ({ draw }));
  const talk = await present(pdfFile(pages, { meanings }));
  return Promise.all(pages.map(async (_, at) => (await talk.content(at + 1)).lines));
}

test('a glyph that is named as both a radical and a character is read once', async () => {
  const meanings = { A: '项', B: '\u2eab\u2f6c目', C: '\u2f08', D: '人' };
  expect(await linesOf([redefined('AB CDD', 40, 200)], meanings)).toEqual([['项目 人人人']]);
});

test('glyphs that the file gives no letters for are left out, unless they follow ASCII', async () => {
  const drawings = [
    glyphs([0x19cd, 0x197a, 0x41, 0x42], 40, 300) + text('Readable', 40, 200),
    // These would be Arabic, which PDFium doesn't mark as unknown.
    glyphs([0x6c6, 0x693], 40, 300) + text('Too', 40, 200),
    bitmapText('Bit\x01map \x1cgures', 40, 200),
  ];
  expect(await linesOf(drawings)).toEqual([['Readable'], ['Too'], ['Bitmap figures']]);
});

test('a phrase keeps its order within a line that runs the other way', async () => {
  const meanings = { A: 'א', B: 'ב', C: 'ג', D: 'ד' };
  // As they are seen, from the left.
  const seen = [
    'reverse engineering DCBA CBA',
    'DCDC android 10 BABA',
    'the two words DC BA are only quoted here',
  ];
  const drawings = seen.map((line) => redefined(line, 40, 200));
  expect(await linesOf(drawings, meanings)).toEqual([
    ['אבג אבגד reverse engineering'],
    ['אבאב android 10 גדגד'],
    ['the two words אב גד are only quoted here'],
  ]);
});

test('code whose letters are set in cells is read as words, and an axis as letters', async () => {
  const inCells = (line, pitch) =>
    [...line].map((letter, at) => (letter === ' ' ? '' : text(letter, 40 + pitch * at, 200)));
  const drawings = [inCells('good bye', 16), inCells('abcde', 60)].map((all) => all.join(''));
  expect(await linesOf(drawings)).toEqual([['good bye'], ['a b c d e']]);
});
