import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { openPage } from '../support/browser.js';
import { enginePath, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { openRemote } from '../support/phone.js';
import { startServer } from '../support/server.js';

/** Six steps: the second slide has two builds. */
export const SLIDES = `
  <section><h2>SLIDE-1</h2><aside class="notes">NOTE-1</aside></section>
  <section><h2>SLIDE-2</h2><p class="fragment">BUILD-2-1</p><p class="fragment">BUILD-2-2</p></section>
  <section><h2>SLIDE-3</h2><aside class="notes">NOTE-3</aside></section>
  <section><h2>SLIDE-4</h2></section>`;

export const plainSlides = (count, title = (number) => `SLIDE-${number}`) =>
  Array.from({ length: count }, (_, i) => `<section><h2>${title(i + 1)}</h2></section>`).join('');

export const revealPage = (slides, ending = '') => `<!doctype html>
  <html lang="en"><meta charset="utf-8"><title>Talk</title><link rel="stylesheet" href="reveal.css">
  <body><div class="reveal"><div class="slides">${slides}</div></div>
  <script src="reveal.js"></script><script>Reveal.initialize({ transition: 'none' })</script>
  ${ending}</body></html>`;

/** A folder with a real reveal.js deck. `ending` goes at the end of its body. */
export const revealDeck = ({ slides = SLIDES, ending, files } = {}) =>
  tempFolder({
    'index.html': revealPage(slides, ending),
    'reveal.js': readFileSync(enginePath('reveal5/dist/reveal.js')),
    'reveal.css': readFileSync(enginePath('reveal5/dist/reveal.css')),
    ...files,
  });

export const expectText = (page, selector) => expect.poll(() => page.locator(selector).innerText());
export const expectShown = (page) => expect.poll(() => shownOn(page));
export const expectStep = (server, room) =>
  expect.poll(async () => (await server.state(room)).step);
export const button = (page, name) => page.getByRole('button', { name, exact: true });

export const previewFrame = (phone, which = 'current') =>
  phone.frames().find((frame) => frame.name().endsWith(which) && !frame.isDetached());

/** `which` is 'current' or 'upcoming'. A frame may be replaced at any moment. */
export const expectPreview = (phone, which) =>
  expect.poll(async () => {
    const frame = previewFrame(phone, which);
    return frame && shownOn(frame).catch(() => null);
  });

export async function tapInMenu(phone, ...names) {
  await button(phone, 'Menu').tap();
  // A confirmation repeats the name of the button that opened it.
  for (const name of names) await button(phone, name).last().tap();
}

export async function openViewer(server, contextOptions) {
  const { viewers } = await server.state();
  const viewer = await openPage(server.browserUrl, contextOptions);
  await expect.poll(async () => (await server.state()).inSync).toBeGreaterThan(viewers);
  return viewer;
}

/** A served deck, and a phone that has read its outline. */
export async function startTalk(deckOptions, phoneOptions) {
  const deck = revealDeck(deckOptions);
  const server = await startServer({ deck });
  const phone = await openRemote(server, phoneOptions);
  await expectText(phone, '#position').toMatch(/^Slide 1 of/);
  return { deck, server, phone };
}

export async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** The paths of the commands that a page sends from now on. */
export function recordPosts(page) {
  const paths = [];
  page.on('request', (request) => {
    if (request.method() === 'POST') paths.push(new URL(request.url()).pathname);
  });
  return paths;
}
