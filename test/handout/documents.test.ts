import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument, PDFName, PDFString } from '@cantoo/pdf-lib';
import { describe, expect, test } from 'vitest';
import { act, joinAs, QUIZ } from '../participation/support.js';
import { fill, makePdf, pdfString, text } from '../pdf/make-pdf.mjs';
import { numbered, pdfFile, sample } from '../pdf/support.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { everyLayerOf, handoutOf, line, readHandout } from './support.js';

/** A pdfpc file which says that each page is a slide's next build, or with 0 a new slide. */
const overlays = (...numbers) => ({
  files: {
    'talk.pdfpc': JSON.stringify({
      pdfpcFormat: 2,
      pages: numbers.map((overlay, idx) => ({ idx, label: `${idx + 1}`, overlay })),
    }),
  },
});

describe('no layer of the file holds a note', () => {
  test.each([
    ['second-screen.pdf', 'SLIDE-3'],
    ['annotations.pdf', 'SLIDE-3'],
    ['latex/left.pdf', 'Into the sea'],
    ['latex/bottom.pdf', 'Into the sea'],
    ['latex/between.pdf', 'Into the sea'],
    ['typst/left.pdf', 'Twice a day'],
  ])('of %s', async (name, onSlide) => {
    expect(await everyLayerOf(readFileSync(sample(name)))).toMatch(/NOTE-\d/);
    const handout = await handoutOf(await startServer({ deck: sample(name) }));
    const layers = await everyLayerOf(handout.bytes);
    expect(layers).toContain(onSlide);
    expect(layers.match(/NOTE-\d|Poll:/g)).toBeNull();
    expect(handout.pictures).toBe(0);
  });

  test('of a PowerPoint file, nor its hidden slide', async () => {
    const handout = await handoutOf(await startServer({ deck: sample('hidden-slide.pptx') }));
    expect(handout.pages.map((page) => /SLIDE-\d/.exec(page)[0])).toEqual([
      'SLIDE-1',
      'SLIDE-2',
      'SLIDE-3',
    ]);
    expect(await everyLayerOf(handout.bytes)).not.toMatch(/NOTE-|SLIDE-9/);
  });

  test('nor text that is covered, off the page or in a layer that is off, nor what the file says of itself', async () => {
    const draw = [
      text('SECRET-COVERED', 50, 100) + fill('1 1 1', 40, 80, 400, 60),
      text('SECRET-OUTSIDE', 900, 100),
      `/OC /Notes BDC ${text('SECRET-LAYER', 50, 50)} EMC`,
      `/Span << /ActualText (SECRET-SPAN) >> BDC ${text('x', -90, 50)} EMC`,
    ].join('\n');
    const note = `/Subtype /Text /Rect [0 0 9 9] /Contents ${pdfString('SECRET-NOTE')}`;
    const pages = [{ title: 'Seen', draw, annotations: [note] }];
    const source = await PDFDocument.load(makePdf(pages, { creator: 'SECRET-MAKER' }));
    const { context } = source;
    const layer = context.register(context.obj({ Type: 'OCG', Name: PDFString.of('Notes') }));
    source.catalog.set(
      PDFName.of('OCProperties'),
      context.obj({ OCGs: [layer], D: { OFF: [layer] } }),
    );
    source
      .getPage(0)
      .node.Resources()
      .set(PDFName.of('Properties'), context.obj({ Notes: layer }));
    await source.attach(Buffer.from('SECRET-ATTACHED'), 'notes.txt');
    const bytes = await source.save();
    expect(new Set((await everyLayerOf(bytes)).match(/SECRET-[A-Z]+/g)).size).toBe(7);

    const deck = join(tempFolder({ 'talk.pdf': bytes }), 'talk.pdf');
    const handout = await handoutOf(await startServer({ deck }));
    expect(handout.pages).toEqual(['Seen']);
    expect(await everyLayerOf(handout.bytes)).not.toContain('SECRET');
  });

  test('nor the notes’ half of a picture that spans both screens', async () => {
    const secret = Buffer.from('SECRET');
    const image = { width: 4, height: 1, rgb: Buffer.concat([Buffer.alloc(6, 200), secret]) };
    const deck = pdfFile([{ title: 'Scanned', size: [1440, 405], image }]);
    const handout = await handoutOf(await startServer({ deck, secondScreen: 'right' }));
    expect([handout.pages, handout.pictures]).toEqual([['Scanned'], 1]);
    expect(await everyLayerOf(handout.bytes)).not.toContain('SECRET');
  });
});

test('a slide is one page, unless its builds replace each other', async () => {
  const pages = [
    { title: 'Grows', lines: ['one'] },
    { title: 'Grows', lines: ['one', 'two'] },
    { title: 'Swaps', lines: ['before'] },
    { title: 'Swaps', lines: ['after'] },
    { title: 'Moves', draw: fill('0 0 0', 100, 100, 50, 50) },
    { title: 'Moves', draw: fill('0 0 0', 400, 100, 50, 50) },
  ];
  const handout = await handoutOf(
    await startServer({ deck: pdfFile(pages, overlays(0, 1, 0, 1, 0, 1)) }),
  );
  expect(handout.pages).toEqual(['Grows one two', 'Swaps before', 'Swaps after', 'Moves', 'Moves']);
  expect(handout.bookmarks).toEqual(['1 Grows', '2 Swaps', '4 Moves']);
});

test('ink is in place on a turned and cropped page, and a picture on every page is stored once', async () => {
  const image = { width: 300, height: 300, rgb: randomBytes(270_000) };
  const turned = { rotate: 90, crop: [100, 0, 500, 405], draw: fill('0 0 1', 100, 0, 100, 100) };
  const server = await startServer({
    deck: pdfFile([turned, ...numbered(5).map((page) => ({ ...page, image }))]),
  });
  await server.command({ type: 'ink', slide: 1, stroke: line('#ff0000', 6000, 8000, 9000, 8000) });
  const { colourAt, bytes } = await handoutOf(server);
  const colours = [colourAt(1, 0.1, 0.1), colourAt(1, 0.75, 0.8), colourAt(1, 0.75, 0.2)];
  expect(colours).toEqual(['#0000ff', '#ff0000', '#ffffff']);
  expect(bytes.length).toBeLessThan(2 * image.rgb.length);
});

test('a talk’s handout: private until it is shared, only what was shown, and there the next day', async () => {
  const [deck, state] = [pdfFile(numbered(4)), tempFolder()];
  const server = await startServer({ deck, data: join(state, 'deckhand', 'a-programme') });
  const asViewer = async (path = '/handout.pdf') => (await fetch(server.url + path)).status;
  await server.command({ type: 'browsing', mode: 'shown' });
  await server.command({ ...QUIZ, question: 'Ποιο είναι ταχύτερο;' });
  const viewer = await joinAs(server, 'ann');
  await viewer.choose(0);
  await act(server, 'reveal');
  await server.command({ type: 'goto', step: 3 });
  await server.command({
    type: 'ink',
    slide: 3,
    board: 1,
    stroke: line('#00ff00', 0, 5000, 9000, 5000),
  });
  await server.command({ ...QUIZ, question: 'UNREVEALED' });
  await server.command({ type: 'questions', on: true });
  await viewer.send('ask', { text: 'UNSHOWN' });
  await server.command({ type: 'end' });
  const stage = await server.pair('stage');
  expect((await server.request('/handout.pdf', { method: 'GET', token: stage.token })).status).toBe(
    403,
  );
  const others = ['/handout.pdf', '/api/handout', '/handout.pdf?room=other'];
  expect(await Promise.all(others.map(asViewer))).toEqual([401, 401, 401]);

  await server.command({ type: 'end', share: true });
  const hall = await Promise.all(
    [1, 2, 3].map(async () => (await fetch(`${server.url}/handout.pdf`)).arrayBuffer()),
  );
  const handout = await handoutOf(server);
  expect(hall.map((bytes) => handout.bytes.equals(Buffer.from(bytes)))).toEqual([true, true, true]);
  const chart = expect.stringMatching(/^Ποιο είναι ταχύτερο; An array \(right\).*100% · 1/);
  expect(handout.pages).toEqual(['Page 1', chart, 'Page 3', '']);
  expect(handout.colourAt(4, 0.5, 0.5)).toBe('#00ff00');
  expect(await everyLayerOf(handout.bytes)).not.toMatch(/UNREVEALED|UNSHOWN|Page [24]/);

  await server.command({ type: 'start-afresh' });
  await server.command({ type: 'end', share: true });
  expect(await asViewer('/handout.pdf?run=first')).toBe(401);
  expect((await handoutOf(server, '?run=first')).pages).toEqual(handout.pages);
  await server.command({ type: 'recede' });
  expect(await asViewer()).toBe(401);

  await server.command({ type: 'ink', slide: 1, stroke: line('#ff0000', 0, 5000, 9000, 5000) });
  await server.command({ type: 'start-afresh' });
  await server.stop();
  const output = join(tempFolder(), 'next-day.pdf');
  const run = await runCli(['export', deck, '--output', output], {
    env: { XDG_STATE_HOME: state },
  });
  expect(run).toMatchObject({ code: 0, stdout: expect.stringContaining('as it was presented on') });
  expect(readHandout(output).colourAt(1, 0.5, 0.5)).toBe('#ff0000');
});

test('export never writes over the deck, and says what an HTML deck needs', async () => {
  const deck = pdfFile(numbered(1));
  expect((await runCli(['export', deck, '--output', deck])).stderr).toContain('is the deck itself');
  const folder = tempFolder({ 'index.html': '<!doctype html><title>Talk</title><h1>Talk</h1>' });
  const run = await runCli([
    'export',
    folder,
    '--output',
    join(folder, 'out.pdf'),
    '--chrome',
    'missing',
  ]);
  expect(run).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('install Chrome, Edge or Chromium'),
  });
});
