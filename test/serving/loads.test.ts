/** What a deck loads is served, wherever it is, and its neighbours are not. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { makeSymlink } from '../support/needs.js';
import { startServer } from '../support/server.js';
import { page, reveal, script, serve, serveIn, warningsOf } from './support.js';

describe('above the folder', () => {
  const TALK = {
    'talk/index.html': page(
      `<script src="../lib/deck.js"></script><script type="module" src="../lib/main.mjs"></script>
       <link rel="stylesheet" href="style.css"><link rel="stylesheet" href="../style.css">`,
    ),
    'talk/style.css': 'OWN',
    'talk/unnamed.txt': 'OWN',
    'style.css': '@import "theme/a.css"; SHARED',
    'theme/a.css': '@font-face { src: url(a.woff2), url(a.ttf) } p { background: url(bg.png) }',
    'theme/a.woff2': '',
    'theme/a.ttf': '',
    'theme/bg.png': '',
    'lib/deck.js': 'load({ src: "../lib/plugin.js" })',
    'lib/plugin.js': 'link.href = scriptFolder + "plugin.css"',
    'lib/plugin.css': 'p { background: url(icon.svg) }',
    'lib/icon.svg': '',
    'lib/main.mjs': 'import "./part.mjs"; new URL("logo.png", import.meta.url)',
    'lib/part.mjs': '',
    'lib/logo.png': '',
  };
  const NEIGHBOURS = { 'lib/other.js': '', 'theme/b.css': '', 'index.html': '', 'b/plan.txt': '' };

  test('what pages, styles and scripts refer to, and nothing else', async () => {
    const { status, open, text, deck } = await serveIn({ ...TALK, ...NEIGHBOURS }, 'talk');
    expect((await open('/?room=a')).path).toBe('/talk/?room=a');
    for (const name of Object.keys(TALK)) expect(await status(`/${name}`), name).toBe(200);
    for (const name of [...Object.keys(NEIGHBOURS), 'b', 'b/', 'lib/', 'talk/../b/plan.txt']) {
      expect(await status(`/${name}`), name).toBe(404);
    }
    expect(await text('/style.css')).toContain('SHARED');
    expect(await text('/talk/style.css')).toBe('OWN');
    expect(warningsOf(deck)).toEqual([]);
  });

  test('Markdown there loses its notes, and its pictures come too', async () => {
    const { text, status } = await serveIn(
      {
        'a/b/talk.html': reveal('<section data-markdown="../../md/a.md"></section>'),
        'md/a.md': '![](../img/a.png)\n\nNote: SECRET ![](../img/secret.png)',
        'a/img/a.png': '',
        'a/img/secret.png': '',
      },
      'a/b/talk.html',
    );
    expect(await text('/md/a.md')).toMatch(/^!\[\]\(..\/img\/a.png\)\s+Note:\s*$/);
    expect([await status('/a/img/a.png'), await status('/a/img/secret.png')]).toEqual([200, 404]);
  });

  test('a page that only a linked page reaches up from', async () => {
    const { status } = await serveIn(
      {
        'talk/index.html': script('onkeydown = () => (location.href = "2.html")'),
        'talk/2.html': page('<img src="../img/a.png">'),
        'img/a.png': '',
      },
      'talk',
    );
    expect(await status('/img/a.png')).toBe(200);
  });

  test("a name put together from the deck's own words", async () => {
    const { status, deck } = await serveIn(
      {
        'talk/index.html': page(
          '<p data-themes="dark,light"><script src="../fx/load.js"></script><script>use(`../css/${name}.css`)</script>',
        ),
        'fx/load.js': 'for (const name of ["snow"]) add(ownFolder + "kinds/" + name + ".js")',
        ...{ 'fx/kinds/snow.js': '', 'css/light.css': '', 'fx/kinds/rain.js': '', 'css/b.css': '' },
      },
      'talk',
    );
    for (const path of ['/fx/kinds/snow.js', '/css/light.css'])
      expect(await status(path), path).toBe(200);
    for (const path of ['/fx/kinds/rain.js', '/css/b.css'])
      expect(await status(path), path).toBe(404);
    expect(warningsOf(deck)).toEqual([]);
  });

  test("a link to the site's front page doesn't publish the site", async () => {
    const { text, status } = await serveIn(
      {
        'talk/index.html': page('<a href="../">all talks</a><a href="../next/">next</a>'),
        'index.html': page('<a href="draft/">draft</a>'),
        'next/index.html': reveal('<aside class="notes">SECRET</aside><img src="a.png">'),
        'next/a.png': '',
        'draft/index.html': page('<img src="a.png">'),
        'draft/a.png': '',
      },
      'talk',
    );
    expect(await text('/next/')).toMatch(/src="\.\.\/client\.js".*"notes"><\/aside>/);
    expect([await status('/next/a.png'), await status('/draft/a.png')]).toEqual([200, 404]);
    expect(await status('/draft/')).toBe(404);
  });

  test('a linked node_modules, also by an import map', async () => {
    const map = {
      imports: { three: './node_modules/three/a.js', 'x/': './node_modules/three/x/' },
    };
    const outer = tempFolder({
      'talk/index.html': page(
        `<script type="importmap">${JSON.stringify(map)}</script>
         <script type="module">import "x/orbit.js"</script>
         <link rel="stylesheet" href="node_modules/theme/a.css">`,
      ),
      'store/three/x/orbit.js': 'import * as THREE from "three"',
      'store/three/a.js': '',
      'store/three/package.json': '',
      'store/theme/a.css': 'p { background: url(a.png) }',
      'store/theme/a.png': '',
    });
    makeSymlink('../store', join(outer, 'talk/node_modules'));
    const { status } = await serve(join(outer, 'talk'));
    for (const name of ['three/x/orbit.js', 'three/a.js', 'theme/a.css', 'theme/a.png']) {
      expect(await status(`/node_modules/${name}`), name).toBe(200);
    }
    expect(await status('/node_modules/three/package.json')).toBe(404);
  });

  test('not what no page could need, even if the deck asks', async () => {
    const names = ['passwd', '.ssh/a.png', 'site.pem'];
    const { status, deck } = await serveIn(
      {
        'talk/index.html': page(
          ['a.png', ...names].map((name) => `<img src="../${name}">`).join(''),
        ),
        ...Object.fromEntries(['a.png', ...names].map((name) => [name, ''])),
      },
      'talk',
    );
    for (const name of names) expect(await status(`/${name}`), name).toBe(404);
    expect(warningsOf(deck)).toEqual(
      names.map(() => expect.stringMatching(/is not served, because/)),
    );
  });

  test('a save that reaches up moves the deck, and open pages find it again', async () => {
    const files = { 'talk/index.html': page('<img src="../a.png">'), 'a.png': '' };
    const { folder, changes, open } = await serveIn(files, 'talk');
    writeFileSync(join(folder, 'index.html'), page('FLAT'));
    await expect.poll(() => changes).toHaveLength(1);
    expect(await open('/talk/')).toMatchObject({
      path: '/',
      text: expect.stringContaining('FLAT'),
    });
  });
});

describe('a root', () => {
  const FILES = {
    'talks/a/index.html': script('load(`../../themes/${name}.css`)'),
    'themes/dark.css': '',
    'themes/.env': '',
    'notes.md': '',
  };

  test('is named as the fix for what only a script can work out', async () => {
    const { deck, status, outer } = await serveIn(FILES, 'talks/a');
    expect(await status('/themes/dark.css')).toBe(404);
    expect(warningsOf(deck)).toEqual([expect.stringContaining(`start with --root "${outer}"`)]);
  });

  test('is named when a running page asks in vain, once', async () => {
    const files = { ...FILES, 'talks/a/index.html': script('load(atob(secretName))') };
    const { get, warned, deck, outer } = await serveIn(files, 'talks/a');
    for (const n of [1, 2]) await get(`/themes/dark.css?${n}`, { Referer: 'http://talk.test/' });
    expect(warned).toEqual([expect.stringContaining(`start with --root "${outer}"`)]);
    expect(warningsOf(deck)).toEqual(warned);
  });

  test('is served whole, but for what is private', async () => {
    const root = tempFolder(FILES);
    const { url } = await startServer({ deck: join(root, 'talks/a'), root });
    expect((await fetch(url)).url).toBe(`${url}/talks/a/`);
    const statuses = ['themes/dark.css', 'themes/.env', 'notes.md'].map(
      async (name) => (await fetch(`${url}/${name}`)).status,
    );
    expect(await Promise.all(statuses)).toEqual([200, 404, 404]);
  });

  test.for([
    ['themes', /is not inside the root/],
    ['nowhere', /is not a folder/],
  ])('%s is refused', async ([name, message]) => {
    const outer = tempFolder(FILES);
    await expect(serve(join(outer, 'talks/a'), { root: join(outer, name) })).rejects.toThrow(
      message,
    );
  });
});

describe('absolute addresses', () => {
  const built = (base) => ({
    'dist/index.html': page(`<script type="module" src="${base}assets/a.js"></script>`),
    'dist/assets/a.js': 'APP',
    'dist/lazy.png': '',
  });

  test('a build for a sub-path is served there, with its routes', async () => {
    const { open, text, status, deck } = await serveIn(built('/me/my talk/'), 'dist');
    expect((await open('/?room=a')).path).toBe('/me/my%20talk/?room=a');
    expect(await text('/me/my%20talk/assets/a.js')).toBe('APP');
    expect(await status('/me/my%20talk/lazy.png')).toBe(200);
    expect(await text('/me/my%20talk/7')).toContain('src="../../client.js"');
    expect(warningsOf(deck)).toEqual([]);
  });

  test('a build for the top stays there, also under a root', async () => {
    const root = tempFolder(built('/'));
    const { open, text } = await serve(join(root, 'dist'), { root });
    expect([(await open('/')).path, await text('/assets/a.js')]).toEqual(['/', 'APP']);
  });

  test("a build for the server's own sub-path needs no second one", async () => {
    const deck = join(tempFolder(built('/talks/')), 'dist');
    const { url } = await startServer({ deck, publicUrl: 'http://example.test/talks/' });
    expect((await fetch(`${url}/talks/`, { redirect: 'manual' })).status).toBe(200);
    expect(await (await fetch(`${url}/talks/assets/a.js`)).text()).toBe('APP');
  });

  test('a build for another is warned of', async () => {
    const { deck } = await serveIn(built('/a/'), 'dist', { rootPath: () => '/talks/' });
    expect(warningsOf(deck)).toEqual([expect.stringMatching(/leads out .* base path "\/talks\/"/)]);
  });

  test.for(['/', '/repo/'])('a page deep in a site at %s finds its top', async (base) => {
    const { open, status } = await serveIn(
      {
        'site/talks/a/index.html': page(`<script src="${base}lib/deck.js"></script>`),
        'site/lib/deck.js': '',
        'site/lib/other.js': '',
      },
      'site/talks/a',
    );
    expect((await open('/')).path).toBe(`${base}talks/a/`);
    expect(await status(`${base}lib/deck.js`)).toBe(200);
    expect(await status(`${base}lib/other.js`)).toBe(404);
  });
});

describe('a page that redirects', () => {
  const refresh = (to) => page('', `<meta http-equiv="Refresh" content="0; URL='${to}'">`);
  const DECK = {
    'slides/index.html': reveal('<section data-markdown="a.md"></section>'),
    'slides/a.md': 'SHOWN\nNote: SECRET',
  };

  test.for([
    ['by a meta tag', refresh('slides/'), '/slides/?room=a'],
    ['by a script', script('window.location.replace("slides" + location.hash)'), '/slides/?room=a'],
    ['with a query', refresh('slides/index.html?a=b#/2'), '/slides/?a=b&room=a#/2'],
    ['under a base path', refresh('/repo/slides/'), '/repo/slides/?room=a'],
  ])('%s leads to the deck, and keeps the query', async ([, index, path]) => {
    const { open, text } = await serve({ 'index.html': index, ...DECK });
    for (const from of ['/?room=a', '/index.html?room=a'])
      expect((await open(from)).path).toBe(path);
    expect(await text('/slides/a.md')).toMatch(/^SHOWN\nNote:\s*$/);
  });

  test('at a key press is a slide', async () => {
    const index = script('onkeydown = () => { location.href = "slides/" }');
    expect((await (await serve({ 'index.html': index, ...DECK })).open('/')).path).toBe('/');
  });

  test('in a circle is served as it is', async () => {
    const { open } = await serve({
      'index.html': refresh('b.html'),
      'b.html': refresh('c.html'),
      'c.html': refresh('b.html'),
    });
    expect((await open('/')).status).toBe(200);
  });

  test.for([
    ['https://talks.example/a', /only redirects to "https:/],
    ['gone.html', /"gone.html" .* is missing/],
  ])('to %s is warned of', async ([to, warning]) => {
    const { deck } = await serve({ 'index.html': refresh(to) });
    expect(warningsOf(deck)).toEqual([expect.stringMatching(warning)]);
  });
});

describe('Markdown', () => {
  test.for([
    ['a template', script('fetch(`parts/${n}.md`)')],
    ['a sum', script(`fetch('parts/' + String(n).padStart(1, '0') + '.md')`)],
    ['a folder in a variable', script(`const dir = 'parts'; fetch(dir + '/' + n + '.md')`)],
    ['compiled code', script(`fetch("parts/".concat(String(n), ".md"))`)],
    ['a folder and a list', script(`for (const f of ['1.md']) fetch('./parts/' + f)`)],
    ['a JSON list', script('fetch("list.json")'), { 'list.json': '[{"src":"parts\\/1.md"}]' }],
    ['a list beside it', script('fetch("parts/list.json")'), { 'parts/list.json': '["1.md"]' }],
    [
      'a list of stems',
      script('fetch("l.json"); fetch(stem + ".md")'),
      { 'l.json': '["parts/1"]' },
    ],
    ['a list of lines', script('fetch("order.txt")'), { 'order.txt': 'parts/1.md\r\n' }],
    ['YAML', script('fetch("deck.yml")'), { 'deck.yml': 'slides:\n  - file: parts/1.md\n' }],
    ['a JSON block', page('<script type="application/json">["parts/1.md"]</script>')],
    ['an attribute', page('<section data-file="parts/1.md"></section>')],
    ['a prefetch link', page('<link rel="prefetch" href="parts/1.md">')],
    ['a large bundle', script(`${'a();'.repeat(30_000)}fetch(\`parts/\${n}.md\`)`)],
    ['a linked deck', page('<a href="b.html">b</a>'), { 'b.html': script('fetch("parts/1.md")') }],
  ])('named by %s is served without notes, and no other', async ([, index, more]) => {
    const files = {
      'parts/1.md': 'SHOWN\n???\nSECRET',
      'diary.md': 'SECRET',
      'old/1.md': 'SECRET',
    };
    const { text, status } = await serve({ 'index.html': index, ...files, ...more });
    expect(await text('/parts/1.md')).toMatch(/^SHOWN\n\?*\s*$/);
    expect([await status('/diary.md'), await status('/old/1.md')]).toEqual([404, 404]);
  });

  test('named after the page is served, and so is the page under that name', async () => {
    const talk = script(`fetch(location.pathname.replace(/\\.html$/, '.md'))`);
    const { open, status } = await serve({ 'talk.html': talk, 'talk.md': '' });
    expect([(await open('/')).path, await status('/talk.md')]).toEqual(['/talk.html', 200]);
  });

  test('named by words with spaces is served', async () => {
    const index = script(`['why?', 'one', 'the end'].map((name) => fetch(name + '.md'))`);
    const { status } = await serve({
      'index.html': index,
      'one.md': '',
      'the end.md': '',
      'b.md': '',
    });
    expect([await status('/the%20end.md'), await status('/b.md')]).toEqual([200, 404]);
  });

  test('that is written during the talk is found too', async () => {
    const files = { 'index.html': script('fetch(`parts/${n}.md`)'), 'parts/1.md': '' };
    const { folder, status } = await serve(files);
    await expect
      .poll(() => (writeFileSync(join(folder, 'parts/2.md'), ''), status('/parts/2.md')))
      .toBe(200);
  });

  test('that a deck was built from stays hidden, whatever its scripts say', async () => {
    const index = page(
      '<script>link("talk.md"); fetch(name + ".md")</script>',
      '<meta name="generator" content="pandoc">',
    );
    const { status } = await serve({ 'talk.html': index, 'talk.md': '', 'part.md': '' });
    expect([await status('/talk.md'), await status('/part.md')]).toEqual([404, 404]);
  });
});

test('the banner names what is missing, scripts first, and counts the rest', async () => {
  const images = ['Logo', 'a', 'b', 'c', 'd'].map((name) => `<img src="${name}.png">`).join('');
  const { deck } = await serve({
    'index.html': page(`${images}<script src="node_modules/a/a.js"></script>`),
    'logo.png': '',
  });
  expect(warningsOf(deck)).toEqual([
    expect.stringMatching(/a\.js" .* is missing: run "npm install"/),
    expect.stringMatching(/"Logo.png" .* lower case .* "logo.png"/),
    expect.stringMatching(/"a.png" .* put the file at/),
    expect.stringMatching(/^3 more .* "deckhand check"/),
  ]);
});
