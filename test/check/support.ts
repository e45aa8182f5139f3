import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import express from 'express';
import { CHROMIUM_FLAGS, toolPath } from '../../scripts/tools.mjs';
import { checkDeck } from '../../server/cli/check/index.js';
import { enginePath } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { asHost, listen } from '../support/server.js';

/** A browser that resolves no outside name: as options, and as the command's variables. */
export const CHROME = { chrome: toolPath('chromium'), chromeFlags: CHROMIUM_FLAGS.join(' ') };
export const ENV = { DECKHAND_CHROME: CHROME.chrome, DECKHAND_CHROME_FLAGS: CHROME.chromeFlags };

export const rehearse = (deck, options) =>
  checkDeck(deck, { keepNotes: false, data: tempFolder(), rehearsal: CHROME, ...options });

/** A home-made deck that the right arrow pages. `more` is script, which may use `show` and `at`. */
export const keyedDeck = (slides, { head = '', more = '' } = {}) => `<!doctype html>
  <html><head><meta charset="utf-8"><style>.slide:not(.active) { display: none }</style>${head}</head><body>
  ${slides.map((slide) => `<section class="slide">${slide}</section>`).join('\n')}
  <script>
    const all = [...document.querySelectorAll('.slide')];
    let at = 0;
    function show(index) {
      at = Math.max(0, Math.min(all.length - 1, index));
      all.forEach((slide, other) => slide.classList.toggle('active', other === at));
    }
    addEventListener('keydown', ({ key }) => {
      if (key === 'ArrowRight') show(at + 1);
      if (key === 'ArrowLeft') show(at - 1);
    });
    show(0);
    ${more}
  </script></body></html>`;

export const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
  'base64',
);

export const integrityOf = (bytes) =>
  `integrity="sha384-${createHash('sha384').update(bytes).digest('base64')}" crossorigin="anonymous"`;

export const npmFile = (path) => readFileSync(enginePath(path));

/**
 * Another site on loopback, with the engines' packages under `/npm/`. `files` maps a path to its
 * content or to a handler, and may be changed. While `isDown` it drops every connection.
 */
export async function startCdn(files = {}) {
  const cdn = { files, asked: [], isDown: false };
  const app = express()
    .use((request, response, next) => {
      cdn.asked.push(request.url);
      if (cdn.isDown) return request.socket.destroy();
      response.set('Access-Control-Allow-Origin', '*');
      const file = files[request.path];
      if (file === undefined) return next();
      if (typeof file === 'function') return file(request, response);
      response.type(request.path.split('.').at(-1)).send(file);
    })
    .use('/npm', express.static(enginePath('')));
  const { url } = await listen(createServer(app));
  return Object.assign(cdn, { url: asHost(url, 'cdn.test') });
}
