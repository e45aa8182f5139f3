import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { startServer, startSite } from '../support/server.js';
import {
  atEndOfBody,
  caughtUp,
  editedDeck,
  expectBadge,
  expectRoom,
  expectStep,
  goto,
  openStage,
  openViewer,
  overlay,
  serve,
  tagFor,
} from './support.js';

const inHead = (markup) => (html) => html.replace('</head>', `${markup}</head>`);
const addedLater = (server) =>
  `<script>Reveal.on('ready', () => document.body.append(
    Object.assign(document.createElement('script'), { src: '${server.browserUrl}/client.js' })))</script>`;

test('client.js is under 30 kB gzipped', () => {
  expect(gzipSync(readFileSync('dist/browser/client.js')).length).toBeLessThan(30_000);
});

test.for([
  ['in the head', (server) => inHead(tagFor(server))],
  ['async', (server) => inHead(tagFor(server, 'async'))],
  ['deferred', (server) => inHead(tagFor(server, 'defer'))],
  ['as a module', (server) => inHead(tagFor(server, 'type="module"'))],
  ['twice in the body', (server) => atEndOfBody(tagFor(server) + tagFor(server))],
  ['added after the engine has started', (server) => atEndOfBody(addedLater(server))],
])('a deck on another site follows with the tag %s', async ([, edit]) => {
  const server = await startServer();
  await goto(server, 3);
  const page = await openPage(await startSite(await editedDeck(edit(server))));
  await expectStep(page, 3);
  await goto(server, 6);
  await expectStep(page, 6);
  await expectRoom(server, { viewers: 1, inSync: 1 });
  expect(page.errors).toEqual([]);
});

test('a deck opened from disk follows, and loads features on demand', async () => {
  const server = await startServer();
  const folder = await editedDeck(atEndOfBody(tagFor(server)));
  await goto(server, 5);
  const page = await openPage(`${pathToFileURL(folder)}/index.html`);
  await expectStep(page, 5);
  await server.command({ type: 'ink', slide: 5, stroke: { color: '#ff0000', points: [1, 1] } });
  await expect.poll(() => overlay(page, '.ink path').count()).toBe(1);
});

test('a served deck’s own tag gives the room, and not the server', async () => {
  const stale = await startServer();
  const server = await startServer({
    deck: await editedDeck(inHead(tagFor(stale, 'data-room="Raum Ü/1"'))),
  });
  await goto(server, 5, 'Raum Ü/1');
  await expectStep(await openPage(`${server.browserUrl}/?room=other`), 5);
  expect((await stale.state('Raum Ü/1')).viewers).toBe(0);
});

test.for([
  ['a <base> that points elsewhere', '<base href="http://elsewhere.test/">'],
  [
    'a script that changes the path',
    `<script>history.replaceState(null, '', '/slides/1')</script>`,
  ],
])('a served deck finds its server in spite of %s', async ([, markup]) => {
  const server = await startServer({ deck: await editedDeck(atEndOfBody(markup)) });
  await goto(server, 5);
  await expectStep(await openPage(server.browserUrl), 5);
});

test('a served deck with its own security policy loads features on demand', async () => {
  const policy = `<meta http-equiv="Content-Security-Policy"
    content="default-src 'none'; style-src 'self'; script-src 'nonce-own'">`;
  const edit = (html) => inHead(policy)(html.replaceAll('<script', '<script nonce="own"'));
  const server = await startServer({ deck: await editedDeck(edit) });
  const stage = await openStage(server);
  await stage.keyboard.press('PageDown');
  await expectRoom(server, { step: 2 });
});

test('?room= picks the room, also after the engine has dropped it and the page reloads', async () => {
  const server = await serve();
  await goto(server, 5, 'b');
  const page = await openPage(`${server.browserUrl}/?room=b`);
  await expectStep(page, 5);
  await page.evaluate(() => history.replaceState(null, '', '/'));
  await page.reload();
  await goto(server, 7, 'b');
  await expectStep(page, 7);
});

test('refresh reloads onto the room’s step, and following adds no history', async () => {
  const server = await serve();
  const page = await openViewer(server);
  const entries = await page.evaluate(() => history.length);
  await goto(server, 4);
  await expectStep(page, 4);
  await Promise.all([page.waitForEvent('load'), server.command({ type: 'refresh' })]);
  await expectStep(page, 4);
  expect(await page.evaluate(() => history.length)).toBe(entries);
});

test('cornify calls the page’s function, and is harmless without one', async () => {
  const server = await serve();
  const page = await openViewer(server);
  await server.command({ type: 'cornify' });
  await goto(server, 2);
  await expectStep(page, 2);
  await caughtUp(server, page);
  expect(page.errors).toEqual([]);
});

test('a window that gets no animation frames keeps up', async () => {
  const server = await serve();
  const page = await openViewer(server);
  await page.evaluate(() => (window.requestAnimationFrame = () => 0));
  await goto(server, 7);
  await expectStep(page, 7);
  await expectRoom(server, { inSync: 1 });
});

test('a page framed by a slide is left alone', async () => {
  const files = { 'chart.html': '<!doctype html><p>A chart' };
  const frames =
    '<iframe src="chart.html"></iframe><iframe sandbox="allow-scripts" src="chart.html">';
  const deck = await editedDeck(atEndOfBody(`${frames}</iframe>`), { files });
  const server = await startServer({ deck });
  const page = await openViewer(server);
  const [, ...charts] = page.frames();
  expect(await Promise.all(charts.map((chart) => overlay(chart, '.layer').count()))).toEqual([
    0, 0,
  ]);
  expect((await server.state()).viewers).toBe(1);
});

test('an engine’s presenter view neither follows nor counts', async () => {
  const server = await serve();
  const passive = await openPage(`${server.browserUrl}/?receiver`);
  await expectStep(passive, 1);
  await expect.poll(() => passive.locator('deckhand-overlay').count()).toBe(0);
  const viewer = await openViewer(server);
  await goto(server, 5);
  await expectStep(viewer, 5);
  await expectRoom(server, { viewers: 1, inSync: 1 });
  await expectStep(passive, 1);
});

test('a page that can’t reach its server says so, and pages as it always did', async () => {
  const server = await startServer();
  const site = await startSite(await editedDeck(atEndOfBody(tagFor(server))), {
    'Content-Security-Policy': "connect-src 'none'",
  });
  const page = await openPage();
  const warned = page.waitForEvent('console', (line) => line.text().startsWith('Deckhand:'));
  await page.goto(site);
  expect((await warned).text()).toContain(`can’t reach ${server.browserUrl}`);
  await expectStep(page, 1);
  await page.keyboard.press('Space');
  await expectStep(page, 2);
  await expectBadge(page, 'Connecting…');
});
