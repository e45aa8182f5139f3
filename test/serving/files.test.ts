import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cache } from '../../server/common/cache.js';
import { tempFolder } from '../support/folders.js';
import { makeSymlink } from '../support/needs.js';
import { startServer } from '../support/server.js';
import { page, rawGet, reveal, serve, warningsOf } from './support.js';

const WITH_NOTE = reveal('<section>SLIDE<aside class="notes">SECRET</aside></section>');

describe('what is not served', () => {
  const PRIVATE = [
    ...['.env', '.git/config', 'img/.hidden/a.png', 'tls.pem'],
    ...['index.html~', '#index.html#', 'index.html.bak', 'index.html.1', 'index.html.gz', 'a.orig'],
    ...['index-speaker.html', 'talk.qmd', 'talk.Rmd', 'slides.md', 'SLIDES.MD', 'slides.md.txt'],
    ...['talk.ipynb', 'talk.pptx', 'talk.slide', 'talk.zip', 'app.js.map'],
  ];

  test('dotfiles, backups and sources', async () => {
    const files = Object.fromEntries(PRIVATE.map((name) => [name, 'SECRET']));
    const { get } = await serve({ 'index.html': page('<a href="talk.qmd">source</a>'), ...files });
    for (const name of PRIVATE) {
      expect((await get(`/${name.replaceAll('#', '%23')}`)).status, name).toBe(404);
    }
  });

  test('ordinary files with similar names are served, and so is a linked handout', async () => {
    const names = [
      'meet-the-speaker.html',
      'jquery.html.js',
      'mdi.css',
      'a.txt',
      'lab.ipynb',
      'a..b.png',
    ];
    const files = Object.fromEntries(names.map((name) => [name, 'PUBLIC']));
    const { text } = await serve({ 'index.html': page('<a href="lab.ipynb">lab</a>'), ...files });
    for (const name of names) expect(await text(`/${name}`), name).toBe('PUBLIC');
  });

  test('folder listings, links out of the folder, and the data folder', async () => {
    const outer = tempFolder({
      'a.txt': 'SECRET',
      'deck/index.html': page(''),
      'deck/img/a.png': '',
      'deck/.env': 'SECRET',
    });
    const folder = join(outer, 'deck');
    const { get } = await serve(folder, { privateFolders: [join(folder, 'state')] });
    mkdirSync(join(folder, 'state'));
    writeFileSync(join(folder, 'state/key'), 'SECRET');
    const links = { 'out.txt': '../a.txt', up: '..', env: '.env', alias: 'state' };
    for (const [name, target] of Object.entries(links)) makeSymlink(target, join(folder, name));
    const paths = ['/img', '/img/', '/out.txt', '/up/a.txt', '/env', '/state/key', '/alias/key'];
    for (const path of [...paths, '/../a.txt', '/%2e%2e/a.txt', '/img/..%2f..%2fa.txt']) {
      expect((await get(path, { Accept: 'text/html' })).status, path).toBe(404);
    }
  });

  test('no spelling, link or range gets round the removal of notes', async () => {
    const { get, folder } = await serve({
      'index.html': WITH_NOTE,
      'old/Other.HTM': WITH_NOTE,
      'slides.md': 'SECRET',
    });
    makeSymlink('index.html', join(folder, 'alias.txt'));
    makeSymlink('slides.md', join(folder, 'source.txt'));
    for (const path of [
      '/',
      '/index.html',
      '//index.html',
      '/%69ndex.htm%6c',
      '/alias.txt',
      '/old/Other.HTM',
    ]) {
      const { text } = await get(path, { Range: 'bytes=0-' });
      expect(text, path).toContain('SLIDE<aside class="notes"></aside>');
    }
    for (const path of [
      '/INDEX.HTML',
      '/index.html.',
      '/index.html/',
      '/index.html%20',
      '/source.txt',
      '/slides.m%64',
      '/slides.md/',
    ]) {
      expect((await get(path)).text, path).not.toContain('SECRET');
    }
  });
});

describe('what is served', () => {
  test('names with spaces, accents and signs, however the accent is stored', async () => {
    const { text } = await serve({
      'index.html': page(''),
      'mes images/e\u0301té 100%#.png': 'A',
      'cafe\u0301.png': 'B',
    });
    expect(await text(`/mes%20images/${encodeURIComponent('e\u0301té 100%#.png')}`)).toBe('A');
    expect(await text('/caf%C3%A9.png')).toBe('B');
  });

  test("packages in the folder, also through pnpm's links", async () => {
    const files = { 'node_modules/a/a.js': 'A', 'node_modules/.pnpm/b@1/b.js': 'B' };
    const { text, folder } = await serve({ 'index.html': page(''), ...files });
    makeSymlink('.pnpm/b@1', join(folder, 'node_modules/b'));
    expect([await text('/node_modules/a/a.js'), await text('/node_modules/b/b.js')]).toEqual([
      'A',
      'B',
    ]);
  });

  test("a subfolder's index, behind its slash", async () => {
    const { get, text } = await serve({ 'index.html': page(''), 'day 2/index.html': page('TWO') });
    expect((await get('/day%202?room=a')).headers.location).toBe('./day%202/?room=a');
    expect(await text('/day%202/')).toMatch(/src="\.\.\/client\.js".*TWO/);
  });

  test("a history route gets the deck, and a missing file doesn't", async () => {
    const { get, text } = await serve({ 'index.html': page('DECK') });
    expect(await text('/3?clicks=1')).toMatch(/src="client\.js".*DECK/);
    expect((await get('/part/intro', { Accept: 'text/html' })).text).toContain('"../client.js"');
    for (const path of ['/a.png', '/a.html', '/api/3', '/.git/3']) {
      expect((await get(path, { Accept: 'text/html' })).status, path).toBe(404);
    }
  });

  test('ranges of a video', async () => {
    const { get } = await serve({ 'index.html': page(''), 'a.mp4': '0123456789' });
    expect(await get('/a.mp4', { Range: 'bytes=2-4' })).toMatchObject({
      status: 206,
      text: '234',
      headers: { 'content-range': 'bytes 2-4/10', 'content-type': 'video/mp4' },
    });
    expect(await get('/a.mp4', { Range: 'bytes=20-' })).toMatchObject({
      status: 416,
      headers: { 'content-range': 'bytes */10' },
    });
  });

  test.for(['/', '/a.js', '/a.css', '/a.md', '/a.svg'])('%s is compressed', async (path) => {
    const long = 'words '.repeat(500);
    const index = reveal(`<section data-markdown="a.md">${long}</section>`);
    const { get } = await serve({
      'index.html': index,
      'a.js': long,
      'a.css': long,
      'a.md': long,
      'a.svg': long,
    });
    const plain = await get(path);
    const packed = await get(path, { 'Accept-Encoding': 'gzip, deflate, br' });
    expect(packed.headers).toMatchObject({ 'content-encoding': 'gzip', vary: 'Accept-Encoding' });
    expect(`${gunzipSync(packed.sent)}`).toBe(`${plain.sent}`);
    expect((await get(path, {}, 'HEAD')).headers['content-length']).toBe(`${plain.sent.length}`);
  });

  test.for(['index.html', 'a.js', 'a.png'])('%s is cached until it is saved', async (name) => {
    const { get, folder } = await serve({ 'index.html': 'one', 'a.js': 'one', 'a.png': 'one' });
    const known = { 'If-None-Match': (await get(`/${name}`)).headers.etag };
    expect((await get(`/${name}`, known)).status).toBe(304);
    writeFileSync(join(folder, name), 'second');
    expect((await get(`/${name}`, known)).text).toContain('second');
  });

  test('a hall that arrives at once gets one and the same prepared page', async () => {
    // Each preparation of this page makes up a nonce of its own.
    const head = `<meta http-equiv="Content-Security-Policy" content="script-src 'strict-dynamic'">`;
    const { text } = await serve({ 'index.html': page(''), 'hall.html': page('', head) });
    const copies = await Promise.all(Array.from({ length: 50 }, () => text('/hall.html')));
    expect(copies[0]).toMatch(/nonce="\w{32}"/);
    expect(new Set(copies).size).toBe(1);
  });
});

test('the cache drops what was used least recently, and forgets failures', async () => {
  const cache = new Cache(25_000);
  const made = [];
  for (const key of 'abacab') await cache.get(key, 10_000, async () => made.push(key));
  expect(made.join('')).toBe('abcb');
  await expect(cache.get('x', 1, () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect(await cache.get('x', 1, async () => 'yes')).toBe('yes');
});

test('no request gets a 500 or a note', async () => {
  const deck = tempFolder({
    'index.html': WITH_NOTE,
    'a.mp4': 'video',
    'a.js': '',
    'img/a.png': '',
  });
  const { url } = await startServer({ deck });
  const piece = fc.constantFrom(
    ...['/', '.', '..', '%', '%00', '%2e', '%2f', '%5c', '\\', '%ff', '%ed%a0%80', '?', '3', ':'],
    ...['index.html', 'a.mp4', 'a.js', 'img', 'constructor', 'x'.repeat(300)],
  );
  const headers = fc.dictionary(
    fc.constantFrom('Range', 'If-Range', 'If-Match', 'If-None-Match', 'Accept', 'Referer'),
    fc.constantFrom(
      'bytes=9-1',
      'bytes=99-',
      'bytes=0-1,3-4',
      'bytes=-0',
      '*',
      '"x"',
      'text/html',
      '',
    ),
  );
  const property = fc.asyncProperty(
    fc.array(piece, { maxLength: 4 }),
    headers,
    async (pieces, sent) => {
      const { status, text } = await rawGet(url, `/${pieces.join('')}`, sent);
      expect(status).toBeLessThan(500);
      expect(text).not.toContain('SECRET');
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.for([
  [
    'a file under the name of a route',
    page('<script src="client.js"></script>'),
    /"client.js" has the address/,
  ],
  ['a file outside the folder', page('<img src="../a.png">'), /"..\/a.png" is outside/],
  [
    'a room with too long a name',
    page(`<script src="//a.test/client.js" data-room="${'B'.repeat(201)}"></script>`),
    /data-room.*200 characters/,
  ],
])('the banner warns of %s', async ([, index, warning]) => {
  const { deck } = await serve({ 'index.html': index, 'client.js': '' });
  expect(warningsOf(deck)).toEqual([expect.stringMatching(warning)]);
});
