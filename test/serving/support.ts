import { cpSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import express from 'express';
import { onTestFinished } from 'vitest';
import { asSentence } from '../../server/common/advice.js';
import { openDeck } from '../../server/decks/html/index.js';
import { deckFolder } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { listen } from '../support/server.js';

export const TAG = '<script src="client.js" data-deckhand></script>';
export const AS_STAGE = '?deckhand-stage=good';
export const AS_PRESENTER = '?deckhand-copy=good';

export const warningsOf = (deck) => deck.advice.map(asSentence);

/** The version on the tag follows from the content, and most tests compare everything else. */
const withoutVersion = (bytes) => {
  for (const encode of [
    (text) => Buffer.from(text),
    (text) => Buffer.from(text, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16(),
  ]) {
    const at = bytes.indexOf(encode(' data-deckhand-version="'));
    const { length } = encode(' data-deckhand-version="123456789012"');
    if (at >= 0) return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]);
  }
  return bytes;
};

export const page = (body, head = '') =>
  `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;

export const script = (code) => page(`<script>${code}</script>`);

export const reveal = (slides, rest = '') =>
  page(`<div class="reveal"><div class="slides">${slides}</div></div>${rest}`);

/** The smallest deck with a driver of its own. Any key shows the next slide. */
export const smallDeck = (slides, head = '') =>
  page(
    `${slides.map((slide) => `<section>${slide}</section>`).join('\n')}<script nonce="abc">
      const slides = [...document.querySelectorAll('section')];
      const position = () => ({ index: slides.findIndex((slide) => !slide.hidden), build: 0 });
      const show = ({ index }) => slides.forEach((slide, at) => (slide.hidden = at !== index));
      addEventListener('keydown', () => show({ index: position().index + 1 }));
      show({ index: 0 });
      (window.deckhandDrivers ||= []).push({
        name: 'small', show, position, slides: () => slides.map(() => ({ title: '', steps: 1 })),
      });
    </script>`,
    head,
  );

/** A sample deck with its real engine, in a folder that the test may change. */
export async function copyOfDeck(name, files = {}) {
  const folder = tempFolder();
  cpSync(await deckFolder(name), folder, { recursive: true });
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
  return folder;
}

/** Sends the path exactly as written and leaves the body alone, which `fetch` would not. */
export function rawGet(url, path, headers = {}, method = 'GET') {
  return new Promise((resolve, reject) => {
    const asked = request(url, { path, headers, method }, async (response) => {
      const sent = Buffer.concat(await response.toArray());
      const bytes = withoutVersion(sent);
      resolve({
        status: response.statusCode,
        headers: response.headers,
        sent,
        bytes,
        text: `${bytes}`,
      });
    });
    asked.on('error', reject).end();
  });
}

/** Serves a deck by itself, without the rest of the server. Takes a path, or files for a new folder. */
export async function serve(deckOrFiles, options = {}) {
  const folder = typeof deckOrFiles === 'string' ? deckOrFiles : tempFolder(deckOrFiles);
  const changes = [];
  const warned = [];
  const deck = await openDeck(folder, {
    keepNotes: false,
    privateFolders: [],
    mayReadNotes: async ({ query }) => query['deckhand-copy'] === 'good',
    isStage: async ({ query }) => query['deckhand-stage'] === 'good',
    rootPath: () => '/',
    onChange: () => changes.push(deck.fingerprint()),
    warn: (sentence) => warned.push(sentence),
    ...options,
  });
  onTestFinished(() => deck.close());
  const app = express()
    .use(deck.handler)
    .use((error, _, response, next) =>
      error.status ? response.status(error.status).end(error.message) : next(error),
    );
  const { url } = await listen(createServer(app));
  const get = (path, headers, method) => rawGet(url, path, headers, method);
  const text = async (path) => (await get(path)).text;
  const status = async (path) => (await get(path)).status;
  /** Follows redirects, and tells where they ended. */
  const open = async (path) => {
    const reply = await get(path.replace(/#.*/, ''), { Accept: 'text/html' });
    const { location } = reply.headers;
    return location
      ? open(new URL(location, url + path).href.slice(url.length))
      : { ...reply, path };
  };
  return { folder, deck, changes, warned, get, text, status, open };
}

/** Serves the deck at `path` among `files`. */
export async function serveIn(files, path, options) {
  const outer = tempFolder(files);
  return { outer, ...(await serve(join(outer, path), options)) };
}
