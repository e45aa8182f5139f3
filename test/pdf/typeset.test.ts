/** Each PDF here was made by pdfLaTeX or Typst from the source beside it, or by Impress. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { fill, makePdf, text } from './make-pdf.mjs';
import { meanColour } from './pixels.mjs';
import { load, numbered, pdfFile, present, sample } from './support.js';

const notesOf = ({ slides }) => slides.map(({ notes }) => notes);
const shapeOf = ({ slides }) => slides.map(({ title, steps }) => `${title} ×${steps}`);
const publicTextOf = ({ steps }) => steps.flatMap(({ lines }) => lines).join(' ');

test.each(['left', 'top', 'bottom', 'between'])(
  'Beamer’s plain notes (%s) reach the phone alone',
  async (name) => {
    const deck = await load(sample(`latex/${name}.pdf`));
    expect(shapeOf(deck)).toEqual([
      'Rivers ×1',
      'Where the water goes ×2',
      'No note here ×1',
      'Results ×1',
      'Results ×1',
    ]);
    expect(notesOf(deck)).toEqual([
      '<p>NOTE-1 Welcome everyone.</p>',
      '<p>Poll: Which is longer?</p><ul><li>The Nile, which is a very long river that runs through a good many countries on its way north *</li><li>The Thames</li></ul><p>NOTE-2 most get this wrong</p>',
      '',
      '<ol><li>NOTE-3 one</li><li>NOTE-3 two</li></ol>',
      '<p>Rating: How clear was this?</p><p>NOTE-4 private</p>',
    ]);
    expect(publicTextOf(deck)).not.toContain('NOTE');
    expect(deck.warned).not.toContain('doubt');
  },
);

test('notes on the left of a Typst deck are found by their looks, and the doubt is told', async () => {
  const deck = await load(sample('typst/left.pdf'));
  expect(shapeOf(deck)).toEqual(['Tides ×1', 'Currents ×1']);
  expect(notesOf(deck)[1]).toContain('<li>The Canary Current</li></ul><p>NOTE-2');
  expect(deck.warned).toMatch(/left half .* in doubt.* start page/);
});

test('the side in the XMP metadata beats the looks', async () => {
  const draw = `${text('Large notes', 40, 200, 40)}${text('Slide', 760, 200)}% <pdfpc:NotesPosition>left<\n`;
  expect(publicTextOf(await load(pdfFile([{ size: [1440, 405], draw }])))).toBe('Slide');
});

test('upright pages, and wide ones whose text crosses the middle, stay whole', async () => {
  const draw = text('Above', 40, 700) + text('Below', 40, 100);
  const sheet = await load(
    pdfFile([{ size: [595, 842], draw }], { creator: 'LaTeX with Beamer class' }),
  );
  expect([publicTextOf(sheet), sheet.warned]).toEqual(['Above Below', '']);
  const wall = await load(
    pdfFile([{ size: [1440, 405], draw: text('A wide title', 600, 200, 60) }]),
  );
  expect(publicTextOf(wall)).toBe('A wide title');
});

test('Impress’s notes pages are notes, after the slides or by themselves', async () => {
  const deck = await load(sample('impress-notes-pages.pdf'));
  expect(shapeOf(deck)).toEqual(['Tides ×1', 'Currents ×1', 'Waves ×1']);
  expect(notesOf(deck)).toEqual(['<p>NOTE-1</p>', '<p>NOTE-2</p>', '<p>NOTE-3</p>']);

  const draw = fill('1 1 0', 90, 400, 360, 270) + text('Slide', 120, 600) + text('Secret', 60, 300);
  const sheets = await load(pdfFile([{ size: [540, 720], draw }], { creator: 'Impress' }));
  expect([publicTextOf(sheets), ...notesOf(sheets)]).toEqual(['Slide', '<p>Secret</p>']);
});

test('Beamer’s lists keep their lines, and bitmap fonts their ligatures', async () => {
  const lists = await load(sample('latex/beamer-lists.pdf'));
  expect(shapeOf(lists)).toEqual(['Data structures ×1', 'Agenda ×3', 'Your verdict ×1']);
  expect(notesOf(lists)[2]).toMatch(/^<p>Rating: How clear was this\?<\/p><ul><li>NOTE-3/);
  const { steps } = await load(sample('latex/bitmap-ligatures.pdf'));
  expect(steps[0].lines).toEqual(['Traffic flow figures', 'The first office had coffee.']);
});

test('a pdfpc file may count from 0', async () => {
  const names = ['welcome', 'hive', 'queen', 'harvest'];
  expect(notesOf(await load(sample('latex/notes-from-zero.pdf')))).toEqual(
    names.map((name) => `<p>NOTE-${name}</p>`),
  );
});

test('TALK.PDFPC is read, in Windows-1252, as plain text', async () => {
  const files = { 'TALK.PDFPC': Buffer.from('[notes]\n### 1\n\x93caf\xe9\x94 2*3*4\n', 'latin1') };
  expect(notesOf(await load(pdfFile(numbered(1), { files })))).toEqual(['<p>“café” 2*3*4</p>']);
});

test.each(['form-field', 'font-not-embedded'])('%s.pdf is not blank', async (name) => {
  const talk = await present(sample(`${name}.pdf`));
  expect(meanColour(await talk.picture(1), 0.05, 0.7, 0.2, 0.1)[0]).toBeLessThan(220);
});

test('a PDF beside its .pptx gets the notes, but only if they are for its pages', async () => {
  const beside = (...titles) => {
    const files = { 'talk.pptx': readFileSync(sample('hidden-slide.pptx')) };
    return load(
      join(
        tempFolder({ ...files, 'talk.pdf': makePdf(titles.map((title) => ({ title }))) }),
        'talk.pdf',
      ),
    );
  };
  expect(notesOf(await beside('SLIDE-1', 'SLIDE-2', 'SLIDE-3'))).toEqual(
    [1, 2, 3].map((at) => `<p>NOTE-${at} spoken words</p>`),
  );
  const reordered = await beside('SLIDE-2', 'SLIDE-1', 'SLIDE-3');
  expect(notesOf(reordered)).toEqual(['', '', '']);
  expect(reordered.warned).toContain('The notes in "talk.pptx" are left out');
});

test.each(['left', 'right'])(
  'a link in the notes on the %s is not one on the slide',
  async (side) => {
    const { steps, clips } = await load(sample(`latex/links-${side}.pdf`));
    const webLinks = steps[0].links.filter(({ target }) => `${target}`.startsWith('https'));
    expect(webLinks).toMatchObject([{ target: 'https://example.org/public', label: 'the paper' }]);
    expect(clips.byStep[0]).toMatchObject([{ box: { x: expect.closeTo(0.078), width: 0.3125 } }]);
  },
);
