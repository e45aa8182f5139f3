import { readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf } from '../../server/decks/documents/pictures/blocks.js';
import { StepCount } from '../../server/decks/pictures/step-count.js';
import { StepFolder } from '../../server/decks/pictures/step-folder.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { picturesOf } from './support.js';

test('a PDF’s steps are there at once, with no browser and no presenter', async () => {
  const server = await startServer({ deck: 'test/pdf/samples/sidecar.pdf' });
  const pictures = picturesOf(server);
  const { version } = (await server.state()).deck;
  expect(await pictures.index()).toMatchObject({ status: 'ready', version, hasTiles: true });
  const { title, slide, blocks } = await pictures.content(1);
  expect(slide).toBe(1);
  expect(blocks).toContainEqual({ type: 'heading', level: 1, spans: [{ text: title }] });
  expect((await pictures.file('1-480.webp')).headers.get('Content-Type')).toBe('image/webp');
  expect((await pictures.file('1-481.webp')).status).toBe(404);
});

test('the index says why there are no pictures, and where the deck is', async () => {
  const deck = tempFolder({ 'index.html': '<!doctype html><h1>Hello</h1>' });
  const hosted = 'https://example.org/talk/';
  for (const [options, cause, deckUrl] of [
    [{}, 'no-deck', null],
    [{ deck: hosted, chrome: true }, 'hosted', hosted],
    [{ deck }, 'off', './'],
    [{ deck, chrome: 'none' }, 'off', './'],
    [{ deck, chrome: '/no/such/chrome' }, 'no-browser', './'],
    [{ deck, chrome: process.execPath }, 'no-browser', './'],
  ]) {
    const server = await startServer(options);
    await server.post('/advance');
    await picturesOf(server).until({ status: 'none', cause, deckUrl });
    if (cause === 'no-browser') expect(server.logs.join()).toMatch(/was not found|did not start/);
  }
});

test('a PDF’s lines become a heading, items and paragraphs', () => {
  const lines = [
    'A title that',
    'wraps',
    '• An item that is long enough to run',
    'over',
    '2. Second',
    'x = 1',
    'y = 2',
    '3 / 9',
  ];
  const heading = { text: 'A title that wraps', y: 0 };
  expect(blocksOf({ lines, heading, footer: ['3 / 9'] })).toEqual([
    { type: 'heading', level: 1, spans: [{ text: 'A title that wraps' }] },
    { type: 'item', depth: 0, spans: [{ text: 'An item that is long enough to run over' }] },
    { type: 'item', depth: 0, number: 2, spans: [{ text: 'Second' }] },
    { type: 'paragraph', spans: [{ text: 'x = 1' }] },
    { type: 'paragraph', spans: [{ text: 'y = 2' }] },
  ]);
});

test('slides that can’t be listed end where the deck shows nothing new', () => {
  for (const screens of ['abbcccccc', 'abcdabcda']) {
    const count = new StepCount();
    for (const [index, screen] of [...screens].entries()) {
      expect(count.mayHave(index + 1, [1])).toBe(true);
      expect(count.mayHave(50, [1])).toBe(false);
      count.note(index + 1, screen, null);
    }
    expect(count.last).toBe(9);
  }
});

test('the data folder keeps a few versions within its limit, and trusts none that lost a file', async () => {
  const parent = tempFolder();
  const manifest = { stepCount: 1, slides: [1] };
  const folderOf = (key) => new StepFolder(parent, key, 100);
  for (const [age, bytes] of [40, 40, 40, 1].entries()) {
    await folderOf(`v${age}`).write('1.json', Buffer.alloc(bytes));
    await folderOf(`v${age}`).writeManifest(manifest);
    utimesSync(join(parent, `v${age}`), 1000 - age, 1000 - age);
  }
  const current = folderOf('new');
  await current.removeOldVersions();
  expect(readdirSync(parent).sort()).toEqual(['v0', 'v1']);
  await current.write('1.json', Buffer.alloc(100));
  expect(current.isFull).toBe(true);

  await current.writeManifest({ ...manifest, expiresAt: Date.now() - 1 });
  expect(await current.readManifest()).toBeUndefined();
  expect(await folderOf('v0').readManifest()).toEqual(manifest);
  rmSync(join(parent, 'v0/1.json'));
  expect(await folderOf('v0').readManifest()).toBeUndefined();
});
