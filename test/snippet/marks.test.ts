import { describe, expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { startServer, startSite } from '../support/server.js';
import {
  atEndOfBody,
  BLACK,
  editedDeck,
  expectBadge,
  expectStep,
  goto,
  openStage,
  openViewer,
  overlay,
  serve,
  shareOf,
  tagFor,
  wordOn,
} from './support.js';

const WINDOWS = [
  { viewport: { width: 1400, height: 600 } },
  { viewport: { width: 700, height: 1000 } },
  PHONE,
];
const MAGENTA = [255, 0, 255];
const stroke = (...points) => ({ color: '#ff00ff', points });
const ink = (server, slide, y = 5000) =>
  server.command({ type: 'ink', slide, stroke: stroke(0, y, 10_000, y) });

async function laser(server) {
  const { socket } = await server.connect(await server.pair('remote'));
  return Object.assign((at) => socket.emit('point', at), { leave: () => socket.close() });
}

const dotsOn = (page) =>
  overlay(page, '.dot').evaluateAll((dots) =>
    dots.map((dot) => {
      const { left, top, width, height } = dot.getBoundingClientRect();
      const { color, opacity } = getComputedStyle(dot);
      return { x: left + width / 2, y: top + height / 2, color, opacity };
    }),
  );
const slideOn = (page) =>
  overlay(page, '.slide').evaluate((it) => it.getBoundingClientRect().toJSON());

/** How far the dot is from the word, in per cent of the slide. */
async function missOn(page, word) {
  const [[dot], target, slide] = await Promise.all([
    dotsOn(page),
    wordOn(page, word),
    slideOn(page),
  ]);
  if (!dot) return Infinity;
  const [dx, dy] = [(dot.x - target.x) / slide.width, (dot.y - target.y) / slide.height];
  return 100 * Math.max(Math.abs(dx), Math.abs(dy));
}

/** Aims as a speaker does, by looking at one screen. */
async function aimAt(word, page, point) {
  let at;
  point({ x: 0, y: 0 });
  await expect
    .poll(
      async () => {
        const [slide, { x, y }] = [await slideOn(page), await wordOn(page, word)];
        const before = at;
        at = {
          x: Math.round((10_000 * (x - slide.left)) / slide.width),
          y: Math.round((10_000 * (y - slide.top)) / slide.height),
        };
        return at.x === before?.x && at.y === before.y;
      },
      { interval: 200 },
    )
    .toBe(true);
  point(at);
  return at;
}

test.for(['reveal6', 'reveal3', 'marp', 'slidev-hash', 'impress', 'remark'])(
  'a dot is on the same word of %s in every window, also while zoomed',
  async (name) => {
    const server = await serve(name);
    await goto(server, 5);
    const pages = [];
    for (const options of WINDOWS) pages.push(await openViewer(server, options));
    for (const page of pages) await expectStep(page, 5, name);
    const at = await aimAt('SLIDE-3', pages[0], await laser(server));

    for (const page of pages) {
      await expect.poll(() => missOn(page, 'SLIDE-3')).toBeLessThan(1);
      page.plain = await wordOn(page, 'SLIDE-3');
      page.plainWidth = await page.evaluate(() => innerWidth);
    }
    await server.command({ type: 'zoom', zoom: { ...at, scale: 3 } });
    for (const page of pages) {
      const growth = async () => (await wordOn(page, 'SLIDE-3')).width / page.plain.width;
      await expect.poll(growth).toBeCloseTo(3, 1);
      expect(await page.evaluate(() => innerWidth)).toBe(page.plainWidth);
      await expect.poll(() => missOn(page, 'SLIDE-3')).toBeLessThan(1 / 3);
      await expectStep(page, 5, name);
    }
    await goto(server, 7);
    await goto(server, 5);
    for (const page of pages) {
      await expect.poll(async () => (await wordOn(page, 'SLIDE-3')).x).toBeCloseTo(page.plain.x, 0);
      await expectBadge(page, 'Live');
      expect(page.errors).toEqual([]);
    }
  },
);

describe('dots', () => {
  test('each has its own colour, and goes when lifted or when its owner leaves', async () => {
    const server = await serve();
    const page = await openViewer(server);
    const [first, second] = [await laser(server), await laser(server)];
    first({ x: 2000, y: 2000 });
    second({ x: 8000, y: 8000 });
    const colors = async () => new Set((await dotsOn(page)).map(({ color }) => color)).size;
    await expect.poll(colors).toBe(2);
    first(null);
    await expect.poll(colors).toBe(1);
    second.leave();
    await expect.poll(colors).toBe(0);
  });

  test('one fades when idle, returns with a move, and goes with the server', async () => {
    const server = await serve();
    const page = await openViewer(server);
    const point = await laser(server);
    point({ x: 2000, y: 2000 });
    await expect.poll(() => dotsOn(page)).toMatchObject([{ opacity: '0' }]);
    point({ x: 2001, y: 2000 });
    await expect.poll(() => dotsOn(page)).toMatchObject([{ opacity: '1' }]);
    await server.stop();
    await expect.poll(() => dotsOn(page)).toEqual([]);
  });

  test('one stays on its word through a resize, and takes no click', async () => {
    const server = await serve();
    const page = await openViewer(server);
    const before = await wordOn(page, 'SLIDE-1');
    await aimAt('SLIDE-1', page, await laser(server));
    await expect.poll(() => missOn(page, 'SLIDE-1')).toBeLessThan(1);
    expect(await wordOn(page, 'SLIDE-1')).toEqual(before);
    const hit = await page.evaluate(({ x, y }) => document.elementFromPoint(x, y).tagName, before);
    expect(hit).toBe('H2');
    await page.setViewportSize({ width: 600, height: 900 });
    await expect.poll(async () => (await wordOn(page, 'SLIDE-1')).width).toBeLessThan(before.width);
    await expect.poll(() => missOn(page, 'SLIDE-1')).toBeLessThan(1);
  });
});

describe('ink', () => {
  test('stays with its slide, reaches late joiners, and can be undone and cleared', async () => {
    const server = await serve();
    await ink(server, 1);
    const page = await openViewer(server);
    const inked = () => shareOf(page, MAGENTA);
    await expect.poll(inked).toBeGreaterThan(0);
    const oneStroke = await inked();
    await ink(server, 1, 8000);
    await expect.poll(inked).toBeGreaterThan(oneStroke * 1.5);
    await server.command({ type: 'undo-ink', slide: 1 });
    await expect.poll(inked).toBe(oneStroke);
    await goto(server, 2);
    await expect.poll(inked).toBe(0);
    await goto(server, 1);
    await expect.poll(inked).toBe(oneStroke);
    await server.command({ type: 'clear-ink', slide: 1 });
    await expect.poll(inked).toBe(0);
  });

  test('is not lost when its code fails to load at first', async () => {
    const server = await serve();
    const page = await openViewer(server);
    await page.route('**/marks.js', (route) => route.abort());
    const warned = page.waitForEvent('console', (line) => line.text().includes('didn’t load'));
    await ink(server, 1);
    await warned;
    await ink(server, 1, 8000);
    await expect.poll(() => overlay(page, '.ink path').count()).toBe(2);
  });
});

describe('zoom', () => {
  test('brings the point to the middle, and shows nothing outside the slide', async () => {
    const server = await serve();
    const page = await openStage(server);
    const box = () => page.locator('.slides').boundingBox();
    const plain = await box();
    const near = (values) =>
      Object.fromEntries(Object.entries(values).map(([k, v]) => [k, expect.closeTo(v, 0)]));

    await server.command({ type: 'zoom', zoom: { x: 4000, y: 6000, scale: 2 } });
    const [x, y] = [plain.x - 0.3 * plain.width, plain.y - 0.7 * plain.height];
    await expect.poll(box).toMatchObject(near({ x, y, width: 2 * plain.width }));
    await server.command({ type: 'zoom', zoom: { x: 0, y: 10_000, scale: 4 } });
    await expect.poll(box).toMatchObject(near({ x: plain.x, y: plain.y - 3 * plain.height }));
    await server.command({ type: 'zoom', zoom: null });
    await expect.poll(box).toEqual(plain);
  });
});

test('a viewer on another slide sees no dot, ink or zoom until they are back', async () => {
  const server = await serve();
  const page = await openViewer(server);
  const width = async () => Math.round((await page.locator('.slides').boundingBox()).width);
  const plain = await width();
  const marks = async () => [
    (await dotsOn(page)).length,
    await overlay(page, '.ink path').count(),
    Math.round((await width()) / plain),
  ];
  (await laser(server))({ x: 5000, y: 5000 });
  await ink(server, 1);
  await server.command({ type: 'zoom', zoom: { x: 5000, y: 5000, scale: 2 } });
  await expect.poll(marks).toEqual([1, 1, 2]);
  await page.keyboard.press('Space');
  await expect.poll(marks).toEqual([0, 0, 1]);
  await page.getByRole('button', { name: 'Back to live' }).click();
  await expect.poll(marks).toEqual([1, 1, 2]);
});

test.for(['html', 'body', '.reveal'])('overlays work with %s in fullscreen', async (selector) => {
  const server = await serve();
  const page = await openViewer(server);
  await page.locator(selector).evaluate((element) => element.requestFullscreen());
  await ink(server, 1);
  await expect.poll(() => shareOf(page, MAGENTA)).toBeGreaterThan(0);

  const at = await aimAt('SLIDE-1', page, await laser(server));
  const plain = await wordOn(page, 'SLIDE-1');
  await server.command({ type: 'zoom', zoom: { ...at, scale: 2 } });
  await expect
    .poll(async () => (await wordOn(page, 'SLIDE-1')).width)
    .toBeCloseTo(2 * plain.width, 0);
  await expect.poll(() => missOn(page, 'SLIDE-1')).toBeLessThan(0.5);

  await page.keyboard.press('Space');
  await page.getByRole('button', { name: 'Back to live' }).click();
  await expectStep(page, 1);
  await server.command({ type: 'blackout' });
  await expect.poll(() => shareOf(page, BLACK)).toBe(1);
});

test('overlays work under a strict security policy and hostile CSS, and are not printed', async () => {
  const server = await startServer();
  const files = {
    'start.js': 'Reveal.initialize()',
    'own.css': 'html > :not(body), div:not([class]), aside { display: none !important }',
  };
  const rest = `<link rel="stylesheet" href="own.css"><script src="start.js"></script>${tagFor(server)}`;
  const deck = await editedDeck(atEndOfBody(rest), { files });
  const { host } = new URL(server.browserUrl);
  const policy = `default-src 'self'; script-src 'self' ${host}; connect-src ${host} ws://${host}`;
  const page = await openPage(await startSite(deck, { 'Content-Security-Policy': policy }));
  await ink(server, 1);
  await expect.poll(() => shareOf(page, MAGENTA)).toBeGreaterThan(0);
  await server.command({ type: 'blackout' });
  await expect.poll(() => shareOf(page, BLACK)).toBe(1);

  const scale = () => page.evaluate(() => getComputedStyle(document.documentElement).scale);
  await server.command({ type: 'zoom', zoom: { x: 5000, y: 5000, scale: 2 } });
  await expect.poll(scale).toBe('2');
  await page.emulateMedia({ media: 'print' });
  await expect.poll(scale).toBe('none');
  expect(await shareOf(page, BLACK)).toBeLessThan(0.1);
  expect(await overlay(page, '.badge').isVisible()).toBe(false);
});
