import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Thread } from '../../server/decks/documents/thread.js';
import { chinese, EXPLODES, fill, HANGS, text } from './make-pdf.mjs';
import { difference, drawnByPoppler, meanColour } from './pixels.mjs';
import { numbered, pdfFile, present, sample } from './support.js';

const link = (rect, action) => `/Subtype /Link /Border [0 0 0] /Rect [${rect}] ${action}`;
const uri = (address) => `/A << /S /URI /URI (${address}) >>`;

/** The pages that the renderer is asked to draw from now on, as `PAGE@WIDTH`. */
function watchDrawing() {
  const spy = vi.spyOn(Thread.prototype, 'call');
  onTestFinished(() => spy.mockRestore());
  return () =>
    spy.mock.calls.flatMap(([name, page]) =>
      name === 'draw' ? `${page.index + 1}@${page.width}` : [],
    );
}

test('pictures match Poppler’s, for Beamer and for rotated, cropped and mixed pages', async () => {
  const draw = fill('1 0 0', 50, 50, 200, 100) + fill('0 0.5 1', 300, 200, 100, 100);
  const shapes = [
    { rotate: 90 },
    { rotate: 180 },
    { size: [595, 842] },
    { crop: [40, 30, 500, 400] },
  ];
  const mixed = pdfFile(shapes.map((shape) => ({ title: 'Shapes', draw, ...shape })));
  for (const path of [mixed, sample('sidecar.pdf')]) {
    const talk = await present(path);
    for (const step of [1, 2, 3, 4]) {
      const ours = await talk.picture(step, 960);
      const theirs = drawnByPoppler(path, step, ours, path === mixed && step === 1);
      expect(difference(ours, theirs).worst).toBeLessThan(20);
    }
    if (path !== mixed) continue;
    const ratios = [405 / 720, 720 / 405, 595 / 842, 460 / 370];
    expect((await talk.data()).ratios).toEqual(ratios.map((ratio) => expect.closeTo(ratio, 4)));
  }
});

test('Chinese in a font that is not embedded is drawn, and read', async () => {
  const talk = await present(pdfFile([{ draw: chinese('中文幻灯片', 60, 160, 120) }]));
  expect((await talk.content(1)).lines).toEqual(['中文幻灯片']);
  expect(meanColour(await talk.picture(1), 0.1, 0.35, 0.8, 0.25)[0]).toBeLessThan(215);
});

test('a tile is its own part of the page', async () => {
  const talk = await present(pdfFile([{ draw: fill('0 0 0', 360, 0, 90, 101.25) }]));
  const tile = await talk.picture(1, '4-2-3');
  expect(tile).toMatchObject({ width: 1920, height: 1080 });
  const halves = [0, 0.5].map((left) => meanColour(tile, left, 0, 0.5, 1)[0]);
  expect(halves).toEqual([expect.closeTo(0, 0), expect.closeTo(255, 0)]);
});

test('links keep their place on a rotated page, and only safe ones are kept', async () => {
  const annotations = [
    link('0 0 360 81', uri('https://example.org/a')),
    link('400 0 500 50', '/Dest [PAGE_2 /Fit]'),
    link('500 0 600 50', uri('javascript:alert\\(1\\)')),
    link('600 0 700 50', '/A << /S /Launch /F (notes.txt) >>'),
  ];
  const pages = [
    { rotate: 90, annotations, draw: text('Read more', 20, 30) },
    { lines: ['See https://example.org/b'] },
  ];
  const talk = await present(pdfFile(pages));
  expect((await talk.content(1)).links).toEqual([
    {
      href: 'https://example.org/a',
      label: 'Read more',
      box: { x: 0, y: 0, width: 0.2, height: 0.5 },
    },
    { href: '#2', label: 'Page 2', box: expect.anything() },
  ]);
  expect((await talk.content(2)).links).toMatchObject([{ href: 'https://example.org/b' }]);
});

test('only the listed sizes of the pages exist', async () => {
  const talk = await present(pdfFile(numbered(2)));
  const drawn = watchDrawing();
  const names = [
    '1-481',
    '1-99999',
    '1-0480',
    '01-480',
    '0-480',
    '3-480',
    '1-5-0-0',
    '1-4-4-0',
    '1-4-0',
    '1-4-0-0-0',
  ];
  for (const name of names) expect((await talk.part(`${name}.webp`)).status, name).toBe(404);
  expect(drawn()).toEqual([]);
  expect((await talk.get('pages/older/1-480.webp')).status).toBe(410);
});

test('a picture is drawn once for the hall, and the next pages before anybody asks', async () => {
  const talk = await present(pdfFile(numbered(60)));
  const drawn = watchDrawing();
  await talk.command({ type: 'goto', step: 30 });
  const replies = await Promise.all(
    Array.from({ length: 40 }, (_, at) => talk.part(`30-480.webp?${at}`)),
  );
  expect(new Set(replies.map(({ headers }) => headers.get('Content-Type')))).toEqual(
    new Set(['image/webp']),
  );
  await expect.poll(() => drawn().length).toBe(24);
  expect(drawn().slice(0, 3)).toEqual(['30@480', '31@480', '32@480']);
  await talk.picture(31);
  expect(new Set(drawn()).size).toBe(drawn().length);
});

test('the page on show is drawn before those that a viewer has queued', async () => {
  const talk = await present(pdfFile(numbered(60)));
  const drawn = watchDrawing();
  const leaving = new AbortController();
  for (let step = 30; step <= 60; step++) {
    talk.part(`${step}-3840.webp`, { signal: leaving.signal }).catch(() => undefined);
  }
  await expect.poll(() => drawn().length).toBeGreaterThan(0);
  await talk.picture(1);
  leaving.abort();
  expect(drawn().indexOf('1@480')).toBeLessThan(10);
});

describe('a page becomes a placeholder, and the talk goes on', () => {
  const isPlaceholder = async (reply) =>
    expect(await (await reply).text()).toContain('Page 2 could not be drawn');

  test('when it hangs the renderer', async () => {
    const talk = await present(pdfFile([{ title: 'One' }, { draw: HANGS }, { title: 'Three' }]));
    const drawn = watchDrawing();
    let isAnswered = false;
    const hanging = talk.part('2-960.webp').finally(() => (isAnswered = true));
    await expect.poll(drawn).toContain('2@960');
    expect(await talk.post('/advance')).toContain('2');
    expect(await talk.picture(3)).toMatchObject({ width: 480 });
    expect(isAnswered).toBe(false);
    await isPlaceholder(hanging);
    expect(talk.warned()).toContain("Page 2 can't be drawn (it took more than 15 s)");
    await isPlaceholder(talk.part('2-1920.webp'));
  });

  test('when it takes all memory', async () => {
    const talk = await present(pdfFile([{ title: 'One' }, { draw: EXPLODES }, { title: 'Three' }]));
    expect((await talk.slides()).map(({ title }) => title)).toEqual(['One', '', 'Three']);
    await isPlaceholder(talk.part('2-480.webp'));
    expect(await talk.picture(3)).toMatchObject({ width: 480 });
  });
});
