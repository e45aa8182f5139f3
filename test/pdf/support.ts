import { execFileSync } from 'node:child_process';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { asSentence } from '../../server/common/advice.js';
import { loadPresentation } from '../../server/decks/documents/presentation.js';
import { tempFolder } from '../support/folders.js';
import { KEY, startServer } from '../support/server.js';
import { makePdf } from './make-pdf.mjs';
import { decodeWebp, meanColour } from './pixels.mjs';

export const sample = (name) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));

/** The path of a new `talk.pdf`, with `files` beside it. */
export const pdfFile = (pages, { files, ...options } = {}) =>
  join(tempFolder({ 'talk.pdf': makePdf(pages, options), ...files }), 'talk.pdf');

/** The path of the file as LibreOffice saves it in another format. */
export function converted(path, format) {
  const output = tempFolder();
  const profile = `-env:UserInstallation=file://${tempFolder()}`;
  execFileSync(
    'soffice',
    [profile, '--headless', '--convert-to', format, '--outdir', output, path],
    { stdio: 'ignore' },
  );
  return join(output, `${parse(path).name}.${format}`);
}

export const numbered = (count) =>
  Array.from({ length: count }, (_, at) => ({ title: `Page ${at + 1}` }));

/** The deck as the server has read it, without a server. */
export async function load(path, options) {
  const deck = await loadPresentation({ path, signal: new AbortController().signal, ...options });
  onTestFinished(deck.close);
  return { ...deck, warned: deck.advice.map(asSentence).join('\n') };
}

const dataIn = (html) => JSON.parse(/application\/json">(.*?)<\/script>/s.exec(html)[1]);

/** A server for a deck, and what viewers and the phone can fetch from it. */
export async function present(deck, options = {}) {
  const server = await startServer({ deck, ...options });
  const get = (path, init) => fetch(`${server.url}/${path}`, init);
  const data = async (path = '') => dataIn(await (await get(path)).text());
  const part = async (name, init) => get(`pages/${(await data()).version}/${name}`, init);
  const remote = await server.connect({ token: KEY });
  return {
    ...server,
    get,
    data,
    part,
    remote,
    /** As the phone gets them. */
    slides: async () => (await data(remote.last('welcome').previewPath)).slides,
    content: async (step) => (await part(`${step}.json`)).json(),
    picture: async (step, size = 480) =>
      decodeWebp(await (await part(`${step}-${size}.webp`)).arrayBuffer()),
    warned: () => server.logs.map((line) => JSON.parse(line).msg).join('\n'),
  };
}

/** The samples' slides are red, green and blue. */
export function tintOf(picture) {
  const colour = meanColour(picture, 0.6, 0.7, 0.39, 0.2);
  const isGrey = Math.max(...colour) - Math.min(...colour) < 20;
  return isGrey ? 'grey' : ['red', 'green', 'blue'][colour.indexOf(Math.max(...colour))];
}

/** The picture on screen, as `STEP-SIZE`; null while it is awaited. */
export const pictureOn = (page) =>
  page.evaluate(() => {
    const image = document.querySelector('.slide[aria-busy=false] img');
    return image?.naturalWidth ? /(\d+-\d+)\.webp$/.exec(image.src)[1] : null;
  });

export const expectPicture = (page, step) =>
  expect.poll(() => pictureOn(page).catch(() => null)).toMatch(new RegExp(`^${step}-`));
