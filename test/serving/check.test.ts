import { spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { join } from 'node:path';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { checkDeck } from '../../server/cli/check/index.js';
import { deckFolder } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { listen, startServer } from '../support/server.js';
import { page, reveal } from './support.js';

const check = (files, options) => checkDeck(tempFolder(files), { keepNotes: false, ...options });
const findingsIn = ({ report }) =>
  report.split('\n\n').filter((part) => /^(Problem|Warning):/.test(part));

function expectOnly(result, level, pattern) {
  expect(findingsIn(result)).toEqual([expect.stringMatching(pattern)]);
  expect(findingsIn(result)[0]).toMatch(new RegExp(`^${level}: .+\\.\\n +Fix: .+\\.$`));
  expect(result.ok).toBe(level === 'Warning');
}

test.for([
  ['reveal3', 'reveal.js'],
  ['reveal6-esm', 'reveal.js'],
  ['reveal6-markdown', 'reveal.js'],
  ['pandoc-revealjs', 'reveal.js'],
  ['marp', 'Marp'],
  ['remark', 'remark'],
  ['impress', 'impress.js'],
  ['shower', 'Shower'],
  ['dzslides', 'DZSlides'],
  ['bespoke', 'Bespoke.js'],
  ['go-present', 'Go present'],
  ['hash', 'not one with a driver'],
  ['webslides', 'WebSlides', /font.*internet/],
  ['slidev-history', 'Slidev', /can't be hidden/],
])('the %s sample is ready', async ([name, engine, warning]) => {
  const result = await checkDeck(await deckFolder(name), { keepNotes: false });
  expect(result.report).toContain(`Engine:  ${engine}`);
  expect(findingsIn(result)).toEqual(warning ? [expect.stringMatching(warning)] : []);
  expect(result.ok).toBe(true);
});

test.for([
  ['srcset', page('<img srcset="here.png 1x, gone.png 2x">')],
  ['a poster', page('<video poster="gone.png"></video>')],
  ['data-src', reveal('<img data-src="gone.png">')],
  ['a background', reveal('<section data-background="gone.png"></section>')],
  ['a style attribute', page(`<p style="background: url('gone.png')">`)],
  ['an imported stylesheet', page('<link rel="stylesheet" href="css/a.css">')],
  ['a Markdown file', reveal('<section data-markdown="gone.md"></section>')],
  ['loaded Markdown', reveal('<section data-markdown="md/a.md"></section>')],
  [
    'inline Markdown',
    reveal(
      '<section data-markdown><textarea data-template><img src="gone.png"></textarea></section>',
    ),
  ],
  ['a module', page('<script type="module">import "./js/a.js"</script>')],
  ['a framed page', page('<iframe src="demo.html"></iframe>')],
])('a file is missing in %s', async ([, index]) => {
  const result = await check({
    'index.html': index,
    'here.png': '',
    'css/a.css': '@import url(b.css); /* url(unused.png) */',
    'css/b.css': 'p { background: url("../here.png"), url(gone.png) }',
    'md/a.md': '![a](here.png) ![b](gone.png "title") `![c](example.png)`',
    'js/a.js': 'export { a } from "./gone.js";\n// import "./unused.js"',
    'demo.html': page('<script src="gone.js"></script>'),
  });
  expectOnly(result, 'Problem', /gone\.\w+" \(in .*\) is missing/);
});

test.for([
  ['<img src="IMG/photo.png">', 'Problem', /lower case.*"img\/Photo.png"/],
  ['<img src="../photo.png">', 'Problem', /outside the deck's folder/],
  ['<img src="C:\\talk\\photo.png">', 'Problem', /on your own disk/],
  ['<img src="file:///talk/photo.png">', 'Problem', /on your own disk/],
  ['<img src=".cache/a.png">', 'Problem', /starts with a dot/],

  ['<img src="api/a.png">', 'Problem', /own routes/],
  ['<img src="a\x1b[2J.png">', 'Problem', /a\\u001b\[2J/],
  ['<script src="node_modules/a/a.js"></script>', 'Problem', /npm install/],
  ['<script src="//cdn.example/a.js"></script>', 'Problem', /from the internet/],
  ['<img src="http://cdn.example/a.png">', 'Problem', /from the internet.*mixed content/],
  ['<iframe src="http://localhost:3000"></iframe>', 'Problem', /your own machine/],
  [
    '<script src="http://html5slides.googlecode.com/svn/trunk/slides.js"></script>',
    'Problem',
    /has closed/,
  ],
  ['<script src="slides.js"></script>', 'Problem', /PERMANENT_URL_PREFIX/],
  [
    '<link rel="stylesheet" href="https://fonts.googleapis.com/css?family=A">',
    'Warning',
    /from the internet/,
  ],
  ['<link rel="icon" href="gone.ico">', 'Warning', /is missing/],
  [
    '<style>.notes{color:red}</style><div class="notes">a</div>',
    'Warning',
    /Viewers get 1 element/,
  ],
])('%s', async ([body, level, pattern]) => {
  const result = await check({
    'index.html': page(body),
    'img/Photo.png': '',
    '.cache/a.png': '',
    'api/a.png': '',
    'slides.js': "var PERMANENT_URL_PREFIX = 'http://html5slides.googlecode.com/svn/trunk/';",
  });
  expectOnly(result, level, pattern);
});

test('findings with one cause are listed as one', async () => {
  const pictures = Array.from(
    { length: 39 },
    (_, n) => `<img src="${n}.png"><img src="//cdn.example/${n}.png">`,
  );
  const result = await check({ 'index.html': page(pictures.join('')) });
  expect(result.outcome.findings.map(({ subjects }) => subjects.length)).toEqual([39, 39]);
  expect(result.report).toContain('Not ready: 2 problems.');
});

test('mixed content is named when the server is behind HTTPS', async () => {
  const files = { 'index.html': page('<script src="http://cdn.example/a.js"></script>') };
  expectOnly(
    await check(files, { publicUrl: 'https://talks.example' }),
    'Problem',
    /is mixed content/,
  );
});

test('links, examples and other things that load nothing are no findings', async () => {
  const result = await check({
    'index.html': reveal(`
      <a href="http://example.com/a">a</a> <a href="mailto:a@example.com">b</a>
      <link rel="canonical" href="https://example.com"><link rel="preconnect" href="https://example.com">
      <svg xmlns="http://www.w3.org/2000/svg"><use href="#a"/><path style="fill:url(#b)"/></svg>
      <img src="data:image/png;base64,AA"><img src="mon%20été.png?v=1#a"><!-- <img src="old.png"> -->
      <section data-background="#fff"><pre>&lt;img src="example.png"></pre></section>
      <style>@font-face { src: url(a.eot); src: url(a.woff2), url(a.ttf) }</style>
      <script src="http://localhost:1987/client.js"></script><iframe src="about:blank"></iframe>`),
    'mon été.png': '',
    'a.woff2': '',
  });
  expect(findingsIn(result)).toEqual([]);
});

test('the command prints the report, and fails on a problem', () => {
  const folder = tempFolder({
    'good.html': reveal('<aside class="notes">a</aside>'),
    'bad.html': page('<img src="a.png">'),
  });
  const run = (name) =>
    spawnSync(process.execPath, ['dist/server/cli/main.js', 'check', join(folder, name)], {
      encoding: 'utf8',
      env: { ...process.env, DECKHAND_CHROME: 'none' },
    });
  expect(run('good.html')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 note, hidden from viewers'),
  });
  expect(run('bad.html')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Not ready: 1 problem.'),
  });
});

describe('a deck hosted elsewhere', () => {
  const TAG = '<script src="http://talks.test/live/client.js"></script>';

  async function checkHosted(body, { headers = {}, path = '/', publicUrl } = {}) {
    const folder = tempFolder({ 'index.html': page(body), 'a.png': '' });
    const app = express().use(
      express.static(folder, { setHeaders: (reply) => reply.set(headers) }),
    );
    const { url } = await listen(createServer(app));
    return checkDeck(url + path, { keepNotes: false, publicUrl });
  }

  test.for([
    ['no tag', '<img src="a.png">', {}, 'Problem', /no Deckhand tag/],
    [
      "another server's tag",
      TAG,
      { publicUrl: 'http://other.test' },
      'Problem',
      /not this server's/,
    ],
    ['a missing file', `${TAG}<img src="b.png">`, {}, 'Problem', /"b.png".*missing/],
    [
      'a strict policy',
      TAG,
      { headers: { 'Content-Security-Policy': "default-src 'self'" } },
      'Problem',
      /blocks Deckhand/,
    ],
    [
      'X-Frame-Options',
      TAG,
      { headers: { 'X-Frame-Options': 'SAMEORIGIN' } },
      'Warning',
      /forbids framing/,
    ],
    [
      'frame-ancestors',
      TAG,
      { headers: { 'Content-Security-Policy': "frame-ancestors 'none'" } },
      'Warning',
      /forbids framing/,
    ],
    ['notes', `${TAG}<aside class="notes">a</aside>`, {}, 'Warning', /Anyone can read/],
  ])('with %s', async ([, body, options, level, pattern]) => {
    expectOnly(await checkHosted(body, options), level, pattern);
  });

  test('that cannot be fetched is refused in a sentence', async () => {
    await expect(checkHosted('', { path: '/gone' })).rejects.toThrow(/answered 404: check/);
    const { url, stop } = await listen(createServer());
    stop();
    await expect(checkDeck(url, { keepNotes: false })).rejects.toThrow(/ECONNREFUSED/);
  });

  test('by Deckhand itself is ready', async () => {
    const { url } = await startServer({ deck: await deckFolder('reveal6-markdown') });
    expect(findingsIn(await checkDeck(url, { keepNotes: false }))).toEqual([]);
  });
});
