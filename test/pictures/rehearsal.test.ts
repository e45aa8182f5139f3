import { randomUUID } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli } from '../support/cli.js';
import { openPage } from '../support/browser.js';
import { deckFolder, viewsOf } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { needUnix } from '../support/needs.js';
import { startRedis } from '../support/programs.js';
import { startServer } from '../support/server.js';
import { chromeOptions, picturesOf, processesWith } from './support.js';

const SLIDES = `
<section data-background-color="#f00"><h1>Fish<br>&amp; chips</h1><aside class="notes">SECRET</aside></section>
<section data-background-color="#0f0"><h2>Steps</h2>
  <ol><li>Buy <a href="https://example.org/cod">cod</a><ul><li>Use <code>salt</code></li></ul></li>
  <li class="fragment">Fry it</li></ol><a href="#/end">Skip</a> <a href="javascript:void 0">Run</a></section>
<section data-background-color="#00f"><pre><code>if (hot) {
  fry();
}</code></pre><table><tr><th>Fish</th><th>Price</th></tr><tr><td>Cod</td><td>9</td></tr></table>
  <img alt="A plate" width="80" height="80" src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"></section>
<section id="end" data-background-color="#ff0"><h2>End</h2><p id="late"></p><video controls></video></section>`;
const LATE_TEXT = `Reveal.on('slidechanged', () => { late.textContent = ''; setTimeout(() => late.textContent = 'Late', 900); });`;

async function revealDeck(script = '') {
  const folder = tempFolder();
  cpSync(await deckFolder('reveal6'), folder, { recursive: true });
  const path = join(folder, 'index.html');
  const html = readFileSync(path, 'utf8')
    .replace(/(class="slides">)[^]*(<\/div><\/div>)/, `$1${SLIDES}$2`)
    .replace(
      'Reveal.initialize();',
      `Reveal.initialize({ controls: false, progress: false });${script}`,
    );
  writeFileSync(path, html);
  return path;
}

/** A picture's size, and the colours at its four corners, where Deckhand's overlays would be. */
async function lookAt(page, response) {
  const base64 = Buffer.from(await response.arrayBuffer()).toString('base64');
  return page.evaluate(async (src) => {
    const image = Object.assign(new Image(), { src });
    await image.decode();
    const context = new OffscreenCanvas(100, 100).getContext('2d');
    context.drawImage(image, 0, 0, 100, 100);
    const colours = new Set();
    for (const x of [0, 88]) {
      for (const y of [0, 88]) {
        const { data } = context.getImageData(x, y, 12, 12);
        for (let at = 0; at < data.length; at += 4)
          colours.add([...data.slice(at, at + 3)].map((value) => Math.round(value / 64)).join(''));
      }
    }
    return `${image.width}x${image.height} ${[...colours]}`;
  }, `data:image/webp;base64,${base64}`);
}

test('a presenter starts a rehearsal, whose pictures are kept, and are retaken after a save', async () => {
  needUnix('ps');
  const marker = `--marker=${randomUUID()}`;
  const deck = await revealDeck(LATE_TEXT);
  const server = await startServer({ deck, ...chromeOptions(marker) });
  const pictures = picturesOf(server);

  const viewer = await server.connect();
  await server.request('/advance', { token: null });
  const waiting = { status: 'waiting', cause: 'no-presenter', deckUrl: './' };
  expect(await pictures.index()).toEqual(waiting);
  expect(processesWith(marker)).toEqual([]);

  await server.post('/goto/4');
  await pictures.until({ status: 'taking' });
  await expect.poll(() => [...new Set(processesWith(marker))]).toEqual([10]);
  expect(await server.state()).toMatchObject({ step: 4, viewers: 1 });
  const { version } = (await server.state()).deck;
  await pictures.until({ status: 'ready', version, slides: [1, 2, 1, 1] });
  await expect.poll(() => processesWith(marker)).toEqual([]);
  expect(viewer.all('state').map(({ step }) => step)).toEqual([1, 4]);

  const page = await openPage();
  const corners = [];
  for (const name of ['1-480', '2-960', '3-960', '4-1280', '5-960'])
    corners.push(await lookAt(page, await pictures.file(`${name}.webp`)));
  expect(corners).toEqual([
    '480x270 400',
    '960x540 040',
    '960x540 040',
    '1280x720 004',
    '960x540 440',
  ]);
  expect((await pictures.file('1-480.webp')).headers.get('Cache-Control')).toMatch(/immutable/);
  for (const name of ['6.json', '0.json', '1-100.webp', '01.json'])
    expect((await pictures.file(name)).status).toBe(404);

  expect(await pictures.text(1)).toEqual(['Fish & chips']);
  expect(await pictures.text(2)).not.toContain('Fry it');
  const built = await pictures.content(3);
  expect(built).toMatchObject({ slide: 2, title: 'Steps', language: 'en' });
  expect(built.blocks).toEqual([
    { type: 'heading', level: 2, spans: [{ text: 'Steps' }] },
    {
      type: 'item',
      depth: 0,
      number: 1,
      spans: [{ text: 'Buy ' }, { text: 'cod', href: 'https://example.org/cod' }],
    },
    { type: 'item', depth: 1, spans: [{ text: 'Use ' }, { text: 'salt', isCode: true }] },
    { type: 'item', depth: 0, number: 2, spans: [{ text: 'Fry it' }] },
    { type: 'paragraph', spans: [{ text: 'Skip', href: '#5' }, { text: ' Run' }] },
  ]);
  expect(built.links.map(({ href }) => href)).toEqual(['https://example.org/cod', '#5']);
  // reveal.js fits its 960 by 700 slide into the window, with a margin.
  expect(built.box.height).toBeCloseTo(0.96, 2);
  expect((await pictures.content(4)).blocks).toEqual([
    { type: 'code', text: 'if (hot) {\n  fry();\n}' },
    {
      type: 'table',
      hasHeader: true,
      rows: [
        ['Fish', 'Price'],
        ['Cod', '9'],
      ],
    },
    { type: 'image', alt: 'A plate' },
  ]);
  expect(await pictures.text(5)).toEqual(['End', 'Late']);
  expect(await pictures.content(5)).toHaveProperty('isInteractive', true);

  await server.stop();
  const again = await startServer({ deck, data: server.data, ...chromeOptions(marker) });
  const { status, folder } = await picturesOf(again).index();
  expect(status).toBe('ready');
  await again.connect({ token: (await again.pair('remote')).token });
  writeFileSync(deck, readFileSync(deck, 'utf8').replace('chips', 'peas'));
  await expect.poll(async () => (await fetch(`${again.url}/${folder}1.json`)).status).toBe(410);
  await picturesOf(again).until({ status: 'taking' });
  // The step on show is taken first, and a step that is asked for is waited for.
  const newest = readdirSync(join(server.data, 'pictures')).find((key) => !folder.includes(key));
  expect(readdirSync(join(server.data, 'pictures', newest))).toContain('4.json');
  await expect.poll(() => picturesOf(again).text(1)).toEqual(['Fish & peas']);
  await again.stop();
  expect(processesWith(marker)).toEqual([]);
}, 240_000);

test('a step that hangs loses its picture, and nothing else is lost', async () => {
  const deck = await revealDeck(
    `Reveal.on('slidechanged', ({ indexh }) => { while (indexh === 2); });`,
  );
  const server = await startServer({ deck, ...chromeOptions() });
  const pictures = picturesOf(server);
  await server.post('/advance');
  await pictures.until({ status: 'ready' });
  expect((await pictures.file('4-960.webp')).status).toBe(404);
  expect(await pictures.text(5)).toEqual(['End']);
  expect(server.logs.join()).toContain('the deck stopped answering at step 4');
  expect(await server.post('/advance')).toBe('3');
});

test('a deck with no driver has pictures too, and any server of a cluster answers for them', async () => {
  const [deck, { url: redis }] = [await deckFolder('hash'), await startRedis()];
  const taker = await startServer({ deck, redis, ...chromeOptions() });
  const other = await startServer({ deck, redis });
  const pictures = picturesOf(other);
  expect(await pictures.index()).toMatchObject({ status: 'none', cause: 'off' });

  await other.connect({ token: (await other.pair('stage')).token });
  await pictures.until({ status: 'ready' });
  for (const [index, markers] of viewsOf('hash').entries())
    expect(
      (await pictures.text(index + 1))
        .join(' ')
        .match(/(SLIDE|BUILD)[-\d]+/g)
        .sort()
        .join(' '),
    ).toBe(markers);
  const bytesFrom = async (server) =>
    Buffer.from(await (await picturesOf(server).file('2-960.webp')).arrayBuffer());
  expect(await bytesFrom(other)).toEqual(await bytesFrom(taker));
  expect((await pictures.file('99.json')).status).toBe(404);
});

test('the command takes pictures, and its browser goes even if it is killed', async () => {
  needUnix('ps');
  const marker = `--marker=${randomUUID()}`;
  const { chrome, chromeFlags } = chromeOptions(marker);
  const env = { DECKHAND_CHROME_FLAGS: chromeFlags };
  const server = await startCli([await deckFolder('hash'), '--chrome', chrome], { env });
  await server.post('/advance');
  await picturesOf(server).until({ status: 'taking' });
  expect(processesWith(marker)).not.toEqual([]);
  await server.kill('SIGKILL');
  await expect.poll(() => processesWith(marker)).toEqual([]);
});
