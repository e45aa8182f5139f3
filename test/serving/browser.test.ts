import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { copyOfDeck, smallDeck, page, reveal } from './support.js';

const REVEAL = `<link rel="stylesheet" href="lib/reveal.js/dist/reveal.css">
  <script src="lib/reveal.js/dist/reveal.js"></script>
  <script src="lib/reveal.js/dist/plugin/markdown.js"></script>`;
const revealDeck = (slides, options = '') =>
  reveal(
    slides,
    `${REVEAL}<script>Reveal.initialize({ plugins: [RevealMarkdown], ${options} })</script>`,
  );
const withReveal = (files) => copyOfDeck('reveal6-markdown', files);

async function present(deck, path = '/') {
  const server = await startServer({ deck: typeof deck === 'string' ? deck : tempFolder(deck) });
  return { server, viewer: await openPage(server.browserUrl + path) };
}

const visibleText = (tab) => tab.locator('section:visible').innerText();

async function presentersCopy(server) {
  const remote = await server.connect({ token: (await server.pair('remote')).token });
  await expect.poll(() => remote.last('welcome')).toBeDefined();
  return openPage(new URL(remote.last('welcome').previewPath, server.browserUrl).href);
}

describe('a page in any encoding reads right, and follows', () => {
  const deck = (head) => smallDeck(['one', 'café “2” <img src="été 1.svg">'], head);
  const windows1252 = (text) =>
    Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1');

  test.for([
    ['undeclared UTF-8', deck()],
    ['UTF-16', Buffer.from(`\ufeff${deck('<meta charset="utf-8">')}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${deck()}`, 'utf16le').swap16()],
    ['Windows-1252', windows1252(deck('<meta charset="windows-1252">'))],
  ])('%s', async ([, index]) => {
    const image = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';
    const { server, viewer } = await present({ 'Mon exposé.html': index, 'été 1.svg': image });
    await server.post('/advance');
    await expect.poll(() => visibleText(viewer)).toContain('café “2”');
    expect(await viewer.evaluate('[document.compatMode, document.images[0].naturalWidth]')).toEqual(
      ['CSS1Compat', 7],
    );
  });
});

describe('a stage, which loads more of the snippet, works on a page with', () => {
  const policy = (content) => `<meta http-equiv="Content-Security-Policy" content="${content}">`;

  test.for([
    ['a closed policy', policy("default-src 'none'; script-src 'unsafe-inline'")],
    ['a nonce', policy("default-src 'none'; script-src 'nonce-abc'")],
    ['strict-dynamic', policy("script-src 'nonce-abc' 'strict-dynamic'; connect-src 'none'")],
    ['upgrade-insecure-requests', policy('upgrade-insecure-requests')],
    ['a stale tag', '<script src="http://old-laptop.invalid:1987/client.js"></script>'],
    ['a base', '<base href="/assets/">'],
    ['a base on another site', '<base href="http://assets.invalid/">'],
    ['a router that moves at once', "<script>history.replaceState(null, '', '/slides/1')</script>"],
  ])('%s', async ([, head]) => {
    const deck = tempFolder({
      'index.html': smallDeck(['one', 'two', 'three'], head),
    });
    const server = await startServer({ deck });
    const stage = await openPage(await server.pairingLink('stage'));
    await server.post('/advance');
    await expect.poll(() => visibleText(stage)).toBe('two');
    await stage.keyboard.press('PageDown');
    await expect.poll(async () => (await server.state()).step).toBe(3);
  });

  test('a policy that still blocks what it blocked', async () => {
    const head = policy("script-src 'nonce-abc' 'strict-dynamic'");
    const index = page(
      '<script>document.title += "blocked"</script><script nonce="abc">document.title += "allowed"</script>',
      head,
    );
    expect(await (await present({ 'index.html': index })).viewer.title()).toBe('allowed');
  });
});

test('a history-routed deck reloads on any slide', async () => {
  const server = await startServer({ deck: await deckFolder('slidev-history') });
  await server.post('/goto/5');
  const viewer = await openPage(server.browserUrl);
  await expect.poll(() => new URL(viewer.url()).pathname).toBe('/3');
  await viewer.reload();
  await server.post('/advance');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-4');
});

/** Ten minutes of silence, which every browser can play without a codec. */
function waveFile() {
  const file = Buffer.alloc(44 + 8000 * 600, 128);
  file.write('RIFF....WAVEfmt ');
  file.writeUInt32LE(file.length - 8, 4);
  file.write('1000000001000100401f0000401f000001000800', 16, 'hex');
  file.write('data', 36);
  file.writeUInt32LE(file.length - 44, 40);
  return file;
}

test('a video element seeks', async () => {
  const { viewer } = await present({
    'index.html': page('<video src="a.wav"></video>'),
    'a.wav': waveFile(),
  });
  const video = viewer.locator('video');
  await expect.poll(() => video.evaluate((element) => element.duration)).toBe(600);
  await video.evaluate((element) => (element.currentTime = 500));
  await expect
    .poll(() => video.evaluate((element) => !element.seeking && element.currentTime))
    .toBe(500);
});

test('saving reloads the viewers, on the same slide', async () => {
  const folder = await withReveal();
  const { server, viewer } = await present(folder);
  await server.post('/goto/5');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-3');
  const file = join(folder, 'slides.md');
  writeFileSync(file, readFileSync(file, 'utf8').replace('SLIDE-3', 'SLIDE-9'));
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-9');
});

test('a 50 MB deck works', async () => {
  const image = `<img hidden src="data:image/png;base64,${randomBytes(4_000_000).toString('base64')}">`;
  const slides = Array.from(
    { length: 10 },
    (_, n) => `<section>SLIDE-${n} é${image}<aside class="notes">SECRET</aside></section>`,
  );
  const { server, viewer } = await present(
    await withReveal({ 'index.html': revealDeck(slides.join('')) }),
  );
  await server.post('/goto/10');
  await expect.poll(() => shownOn(viewer), { timeout: 60_000 }).toBe('SLIDE-9');
  expect(await viewer.evaluate('document.body.textContent')).not.toContain('SECRET');
});

test('a deck of 2,000 slides works', async () => {
  const slides = Array.from({ length: 2000 }, (_, n) => `Slide ${n + 1}\n\nNote: SECRET`);
  const { server, viewer } = await present(
    await withReveal({ 'slides.md': slides.join('\n\n---\n\n') }),
  );
  await server.post('/goto/2000');
  await expect
    .poll(() => viewer.locator('section.present').allInnerTexts(), { timeout: 60_000 })
    .toEqual(['Slide 2000']);
  expect(await viewer.evaluate('document.body.textContent')).not.toContain('SECRET');
});

describe("a viewer has the presenter's slides and steps, without the notes", () => {
  const MARKDOWN = [
    'A\n\nNote:\n- SECRET\n- SECRET\n\n<!-- .slide: data-state="set-in-a-note" -->',
    'B <b class="fragment">b</b>\n\nNotes: <b class="fragment" data-fragment-index="4">SECRET</b>',
    'C\n<aside class="notes">SECRET</aside>',
    'Note: two markers are\nNote: shown by reveal.js',
    'D\n\nNote:\n\n```\nSECRET\n```',
  ].join('\n\n---\n\n');
  const forgetQuery = `<meta name="referrer" content="no-referrer"><script>history.replaceState(null, '', '/')</script>`;

  async function compare(deck, readSlides, count) {
    const { server, viewer } = await present(deck);
    const presenter = await presentersCopy(server);
    await expect.poll(() => presenter.evaluate(readSlides)).toHaveLength(count);
    await expect
      .poll(() => viewer.evaluate(readSlides))
      .toEqual(await presenter.evaluate(readSlides));
    expect(await presenter.content()).toContain('SECRET');
    expect(await viewer.content()).not.toContain('SECRET');
  }

  test('in reveal.js', async () => {
    const index = revealDeck(
      `${forgetQuery}<section data-markdown="slides.md"></section>
      <section data-markdown><textarea data-template>\n${MARKDOWN.replace(/^/gm, '    ')}</textarea></section>
      <section>E<aside class="notes"><ul><li class="fragment">SECRET<li class="fragment">SECRET</ul></aside></section>`,
      'markdown: { animateLists: true }',
    );
    const readSlides = `document.querySelector('.reveal.ready') ? Reveal.getSlides().map((slide) => {
      const builds = [...slide.querySelectorAll('.fragment')].map((build) => build.dataset.fragmentIndex);
      const shown = slide.cloneNode(true);
      shown.querySelectorAll('.notes').forEach((note) => note.remove());
      return [shown.textContent.trim(), slide.dataset.state, new Set(builds).size];
    }) : []`;
    await compare(await withReveal({ 'index.html': index, 'slides.md': MARKDOWN }), readSlides, 11);
  });

  test('in remark', async () => {
    const deck = await copyOfDeck('remark', {
      'index.html': page(
        `${forgetQuery}<script src="lib/remark-slide/out/remark.min.js"></script><script>remark.create({ sourceUrl: 'a.md' })</script>`,
      ),
      'a.md':
        '[A][a]\n???\nSECRET\n\n[a]: /a\n--\nB\n???\n```\n---\nSECRET\n```\n---\nC\n```\n???\n```\nD\n???\nSECRET\n---\nE',
    });
    const readSlides = `[...document.querySelectorAll('.remark-slides-area .remark-slide-content')].map((slide) => slide.innerHTML)`;
    await compare(deck, readSlides, 4);
  });
});

test('a page framed by a slide stays where it is', async () => {
  const deck = await withReveal({
    'index.html': revealDeck(
      '<section>SLIDE-1</section><section>SLIDE-2<iframe src="demo.html"></iframe></section>',
    ),
    'demo.html': smallDeck(['first', 'second']),
  });
  const { server, viewer } = await present(deck);
  await server.post('/advance');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
  expect(await visibleText(viewer.frameLocator('iframe'))).toBe('first');
});
