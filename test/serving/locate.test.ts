import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SetupError } from '../../server/common/errors.js';
import { tempFolder } from '../support/folders.js';
import { makeSymlink } from '../support/needs.js';
import { page, serve } from './support.js';

test.for([
  ['a file beside an index', { 'talk.html': 'TALK', 'index.html': 'other' }, 'talk.html'],
  ['a folder with an index', { 'index.html': 'TALK', 'a.html': 'other' }, ''],
  ['a folder with one page', { 'Mon exposé.HTM': 'TALK', '._x.html': 'other' }, ''],
  ["a folder with Quarto's pair", { 'talk.html': 'TALK', 'talk-speaker.html': 'other' }, ''],
  ['a folder under a dot-folder', { '.npm/x/index.html': 'TALK' }, '.npm/x'],
])('%s is shown at /', async ([, files, deck]) => {
  const { text } = await serve(join(tempFolder(files), deck));
  expect(await text('/')).toMatch(/data-deckhand.*TALK/);
});

test.for([
  ['a missing deck', {}, 'talk.html', /talk\.html" was not found: give/],
  ['several pages', { 'a.html': 'a', 'b.html': 'b' }, '', /several pages \("a.html", "b.html"\)/],
  ['no page', { 'a.png': 'a' }, '', /has no HTML page: build/],
  ['a page in dist', { 'slides.md': 'a', 'dist/index.html': 'a' }, '', /try deckhand ".*dist"/],
  ['Markdown', { 'talk.md': 'a' }, 'talk.md', /not an HTML page: build it/],
  ['Keynote', { 'talk.key': 'a' }, 'talk.key', /export the slides as a PDF/],
  ['an empty page', { 'talk.html': '' }, 'talk.html', /is empty/],
  [
    'a name that is too long',
    {},
    'a'.repeat(300),
    process.platform === 'win32' ? /was not found/ : /can't be read \(ENAMETOOLONG\)/,
  ],
  ['a name with controls', {}, 'a\n\x1b[2J', /a\\u000a\\u001b\[2J/],
])('%s is refused in one sentence', async ([, files, deck, message]) => {
  const error = await serve(join(tempFolder(files), deck)).catch((error) => error);
  expect(error).toBeInstanceOf(SetupError);
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(/^[^\n]+: [^\n]+\.$/);
});

test('a page past the limit is refused, at the start and later', async () => {
  const folder = tempFolder({ 'index.html': page(''), 'huge.html': '' });
  truncateSync(join(folder, 'huge.html'), 101 * 1024 * 1024);
  await expect(serve(join(folder, 'huge.html'))).rejects.toThrow(/too large.* 100 MB: keep/);
  const { get } = await serve(folder);
  expect(await get('/huge.html')).toMatchObject({
    status: 413,
    text: expect.stringContaining('100 MB'),
  });
});

test('a page with too many elements is refused, at the start and after a save', async () => {
  const crowded = page('<br>'.repeat(100_001));
  await expect(serve({ 'index.html': crowded })).rejects.toThrow(SetupError);
  const { folder, status } = await serve({ 'index.html': page('') });
  writeFileSync(join(folder, 'index.html'), crowded);
  expect([await status('/'), await status('/')]).toEqual([413, 413]);
});

test('a deck that is a link is served from where it really is', async () => {
  const real = tempFolder({ 'talk.html': page('TALK'), 'a.css': 'STYLE' });
  const link = join(tempFolder(), 'index.html');
  makeSymlink(join(real, 'talk.html'), link);
  expect(await (await serve(link)).text('/a.css')).toBe('STYLE');
  await expect(serve(join(link, '..'))).rejects.toThrow(/link to something outside/);
});

test('the data folder cannot be the deck', async () => {
  const folder = tempFolder({ 'index.html': page('') });
  await expect(serve(folder, { privateFolders: [folder] })).rejects.toThrow(/--data/);
});
