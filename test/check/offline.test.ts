import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveOffline } from '../../server/cli/offline/save.js';
import { CopyStore } from '../../server/decks/offline/store.js';
import { rawGet } from '../serving/support.js';
import { openPage, PHONE } from '../support/browser.js';
import { runCli } from '../support/cli.js';
import { shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import {
  CHROME,
  ENV,
  integrityOf,
  keyedDeck,
  npmFile,
  PIXEL,
  rehearse,
  startCdn,
} from './support.js';

const FONT = 'mathjax2/fonts/HTML-CSS/TeX/woff/MathJax_Main-Regular.woff';

const hasFont = (page, family) =>
  page.evaluate(
    (name) => [...document.fonts].some((f) => f.family.includes(name) && f.status === 'loaded'),
    family,
  );

test('remark and MathJax 2 run from the copy, for viewers and for previews', async () => {
  const cdn = await startCdn({
    '/remark-latest.js': (_, response) => response.redirect('/npm/remark-slide/out/remark.min.js'),
    '/late.png': PIXEL,
    '/back.png': PIXEL,
    '/player.html': '<p>A player</p>',
  });
  const index =
    `<!doctype html><html><head><meta charset="utf-8"></head><body><textarea id="source">
# SLIDE-1
\\(x^2\\) and \`<script src="${cdn.url}/remark-latest.js">\`
---
background-image: url(${cdn.url}/back.png)
# SLIDE-2
![a picture](${cdn.url}/late.png)
---
# SLIDE-3
<iframe src="${cdn.url}/player.html"></iframe>
</textarea>
<script src="${cdn.url}/remark-latest.js" ${integrityOf(npmFile('remark-slide/out/remark.min.js'))}></script>
<script>
  remark.create();
  var script = document.createElement('script');
  script.src = ['${cdn.url.replace('http:', '')}', 'npm', 'mathjax2', 'MathJax.js?config=TeX-MML-AM_CHTML'].join('/');
  document.head.appendChild(script);
</script></body></html>`.replace('\\(x^2\\)', '\\\\(x^2\\\\)');
  const [deck, data] = [tempFolder({ 'index.html': index }), tempFolder()];

  const { code, stdout } = await runCli(['offline', deck, '--data', data], { env: ENV });
  expect(stdout).toMatch(/Saved from cdn.test:\d+: \d+ files/);
  expect(stdout).toMatch(/Can't be saved, because it is an embedded page.*\n.*player.html/);
  expect(stdout).toMatch(/the limit is 200 MB.*\n3 steps follow; needs the internet for 1 file/);
  expect(code).toBe(0);
  expect(readdirSync(deck)).toEqual(['index.html']);
  expect(readFileSync(join(deck, 'index.html'), 'utf8')).toBe(index);

  Object.assign(cdn, { isDown: true, asked: [] });
  const server = await startServer({ deck, data });
  const viewer = await openPage(server.browserUrl);
  await viewer.locator('.remark-visible .mjx-chtml').first().waitFor();
  await expect.poll(() => hasFont(viewer, 'MJXc-TeX-math-I')).toBe(true);
  expect(await viewer.innerText('.remark-visible code')).toContain(`${cdn.url}/remark-latest.js`);
  await server.post('/advance');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
  const width = () => viewer.locator('.remark-visible img').evaluate((img) => img.naturalWidth);
  await expect.poll(width).toBe(1);

  const phone = await openPage(await server.pairingLink('remote'), PHONE);
  const previews = () =>
    Promise.all(
      phone
        .frames()
        .slice(1)
        .map((f) => shownOn(f).catch(() => '')),
    );
  await expect.poll(previews).toContain('SLIDE-2');
  expect(new Set(cdn.asked)).toEqual(new Set(['/player.html']));
});

test('reveal.js as a module, MathJax 3 and styles with digests run from the copy', async () => {
  const cdn = await startCdn({
    '/data.json': '{ "words": "from the data" }',
    '/lazy.js': 'export default "lazy"',
  });
  const theme = `@import url("${cdn.url}/more.css"); h1 { font-family: Saved }`;
  Object.assign(cdn.files, {
    '/css/theme.css': theme,
    '/more.css': `@font-face { font-family: Saved; src: url(/npm/${FONT}) }
      @media (max-width: 500px) { h1 { background: url(phone.png) } }`,
    '/phone.png': PIXEL,
    '/own.css': 'h1 { color: rgb(1, 2, 3) !important }',
    '/entry.js': 'export { default } from "/npm/reveal.js/dist/reveal.mjs";',
  });
  const own = `@import "${cdn.url}/own.css";`;
  const index = `<!doctype html><html><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="font-src ${cdn.url}; img-src ${cdn.url}">
    <meta name="viewport" content="width=device-width">
    <link rel="stylesheet" href="${cdn.url}/npm/reveal.js/dist/reveal.css" ${integrityOf(npmFile('reveal.js/dist/reveal.css'))}>
    <link rel="stylesheet" href="${cdn.url}/css/theme.css?a=1&amp;b=2" ${integrityOf(theme)}>
    <link rel="stylesheet" href="css/own.css" ${integrityOf(own)}>
    <script type="importmap">{ "imports": { "reveal": "${cdn.url}/entry.js" } }</script>
    <script async src="${cdn.url}/npm/mathjax/es5/tex-chtml.js" ${integrityOf(npmFile('mathjax/es5/tex-chtml.js'))}></script>
    </head><body><div class="reveal"><div class="slides">
      <section><h1>SLIDE-1</h1>\\(\\color{red}{x^2}\\)</section><section><h1>SLIDE-2</h1><p id="late"></p></section>
    </div></div><script type="module">
      import Reveal from 'reveal';
      const site = atob('${btoa(cdn.url)}');
      Reveal.on('slidechanged', async () => {
        const data = await (await fetch(new Request(site + '/data.json?_=' + Date.now()))).json();
        late.textContent = data.words + ' ' + (await import(site + '/lazy.js')).default;
      });
      Reveal.initialize();
    </script></body></html>`;
  const [deck, data] = [tempFolder({ 'index.html': index, 'css/own.css': own }), tempFolder()];
  expect(await saveOffline(deck, { data, ...CHROME })).toMatchObject({
    result: 'saved',
    unsaved: [],
    steps: '2 steps follow',
  });

  Object.assign(cdn, { isDown: true, asked: [] });
  const { outcome } = await rehearse(deck, { data });
  expect(outcome).toMatchObject({ findings: [], files: { fromInternet: [] } });

  const server = await startServer({ deck, data });
  const viewer = await openPage(server.browserUrl);
  await expect.poll(() => hasFont(viewer, 'Saved')).toBe(true);
  await expect.poll(() => hasFont(viewer, 'MJXTEX-I')).toBe(true);
  const color = await viewer
    .locator('h1')
    .first()
    .evaluate((h1) => getComputedStyle(h1).color);
  expect(color).toBe('rgb(1, 2, 3)');
  await server.post('/advance');
  await viewer.getByText('from the data lazy').first().waitFor();
  // The rehearsal's window never asked for this one.
  const picture = viewer.waitForResponse(/phone\.png/);
  await viewer.setViewportSize({ width: 480, height: 720 });
  expect((await picture).status()).toBe(200);
  expect(cdn.asked).toEqual([]);
});

test('a second run refreshes the copy, and a failed one keeps it', async () => {
  const bytes = Buffer.from('\xef\xbb\xbfvar a = 1; // \xe9', 'latin1');
  const cdn = await startCdn({
    '/a.js': bytes,
    '/b.js': 'var b = 1;',
    '/film.mp4': (_, response) => response.set('Content-Length', '60000000').write('x'),
  });
  const head = `<script src="${cdn.url}/a.js"></script><script src="${cdn.url}/b.js"></script>`;
  const slides = ['One', 'Two', `Three <video preload="none" src="${cdn.url}/film.mp4"></video>`];
  const [deck, data] = [tempFolder({ 'index.html': keyedDeck(slides, { head }) }), tempFolder()];
  const save = () => saveOffline(deck, { data, ...CHROME });
  const served = async (name) => {
    const server = await startServer({ deck, data });
    const { bytes } = await rawGet(
      server.url,
      `/_deckhand/offline/${new URL(cdn.url).host}/${name}`,
    );
    await server.stop();
    return bytes;
  };

  expect(await save()).toMatchObject({
    result: 'saved',
    unsaved: [{ url: `${cdn.url}/film.mp4`, why: expect.stringContaining('limit of 50 MB') }],
  });
  expect(await served('a.js')).toEqual(bytes);

  cdn.files['/a.js'] = 'var a = 2;';
  cdn.files['/b.js'] = (_, response) => response.send('<html>Sign in to the hotel Wi-Fi</html>');
  expect(await save()).toMatchObject({ result: 'failed', hadCopy: true });
  expect(await served('a.js')).toEqual(bytes);
  expect(readdirSync(join(data, 'offline/files'))).toHaveLength(2);

  cdn.files['/b.js'] = 'var b = 2;';
  expect(await save()).toMatchObject({ result: 'saved' });
  expect(`${await served('a.js')}`).toBe('var a = 2;');
});

/** A copy in format 1, written out so that later releases must go on reading it. */
function storedCopy(origin) {
  const digest = 'a'.repeat(64);
  const file = { url: `${origin}/x/a.svg`, type: 'image/svg+xml', size: 6, digest };
  const redirects = [{ url: `${origin}/latest`, to: file.url }];
  const index = { format: 1, savedAt: 1, files: [file], redirects, failed: [] };
  return tempFolder({
    'offline/index.json': JSON.stringify(index),
    [`offline/files/${digest}`]: '<svg/>',
  });
}

test('the server only reads the disk, whatever a viewer asks for', async () => {
  const [cdn, other] = [await startCdn(), await startCdn()];
  const [origin, otherOrigin] = [cdn, other].map(({ url }) => url.replace('cdn.test', '127.0.0.1'));
  const deck = tempFolder({ 'index.html': keyedDeck(['One']) });
  const { url } = await startServer({ deck, data: storedCopy(origin) });
  const get = (site, path) => rawGet(url, `/_deckhand/offline/${new URL(site).host}${path}`);

  expect(await get(origin, '/x/a.svg')).toMatchObject({
    text: '<svg/>',
    headers: { 'content-security-policy': 'sandbox' },
  });
  expect((await get(origin, '/latest')).headers.location).toMatch(/^(\.\.\/){3}_deckhand.*a\.svg$/);
  expect((await get(origin, '/b.js')).headers.location).toBe(`${origin}/b.js`);
  expect((await get(origin, '/../../index.json')).text).not.toContain('savedAt');
  expect((await get(otherOrigin, '/b.js')).status).toBe(404);
  expect([...cdn.asked, ...other.asked]).toEqual([]);
});

test.for([
  ['is damaged', (folder) => writeFileSync(join(folder, 'index.json'), '{')],
  [
    'is from a newer Deckhand',
    (folder) => writeFileSync(join(folder, 'index.json'), '{"format":2}'),
  ],
  ['has lost files', (folder) => rmSync(join(folder, 'files'), { recursive: true })],
])('a copy that %s is named, and the deck is served as it is', async ([sentence, spoil]) => {
  const data = storedCopy('http://cdn.test');
  spoil(new CopyStore(data).folder);
  const deck = tempFolder({ 'index.html': keyedDeck(['<img src="http://cdn.test/x/a.svg">']) });
  const { url, logs } = await startServer({ deck, data });
  expect(logs.join()).toContain(sentence);
  expect(await (await fetch(url)).text()).toContain('<img src="http://cdn.test/x/a.svg">');
});

test('only addresses that load are rewritten', async () => {
  const address = 'http://cdn.test/x/a.svg';
  const untouched = [
    `<a href="${address}">${address}</a>`,
    `<!-- <img src="${address}"> -->`,
    `<pre>&lt;img src="${address}"></pre>`,
    `<textarea><img src="${address}"></textarea>`,
    `<script>const sample = '<img src="${address}">';</script>`,
    `<img alt='src="${address}"' src="http://cdn.test/other.svg">`,
  ];
  const rewritten = [
    (src) => `<IMG title="a > b" SRC='${src}#part'>`,
    (src) => `<img srcset="a.png 1x, ${src} 2x">`,
    (src) => `<p style="background: url(&quot;${src}&quot;)">`,
    (src) => `<style>p { background: url( ${src} ) }</style>`,
  ];
  const slides = [...untouched, ...rewritten.map((html) => html(address))];
  const deck = tempFolder({ 'index.html': keyedDeck(slides) });
  const { url } = await startServer({ deck, data: storedCopy('http://cdn.test') });
  const page = await (await fetch(url)).text();
  for (const html of untouched) expect(page).toContain(html);
  for (const html of rewritten) expect(page).toContain(html('_deckhand/offline/cdn.test/x/a.svg'));
});

test('without a browser, or for a hosted deck, it says why it cannot save', async () => {
  const deck = tempFolder({ 'index.html': keyedDeck(['One']) });
  const options = { data: tempFolder(), chrome: 'none' };
  await expect(saveOffline(deck, options)).rejects.toThrow(/only be seen in a browser/);
  await expect(saveOffline('http://site.test/', options)).rejects.toThrow(/hosted elsewhere/);
});
