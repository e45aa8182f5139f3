import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { saveOffline } from '../../server/cli/offline/save.js';
import { Collection } from '../../server/decks/offline/collection.js';
import { DEADLINE } from '../../server/decks/offline/download.js';
import { CopyStore } from '../../server/decks/offline/store.js';
import { tempFolder } from '../support/folders.js';
import { CHROME, keyedDeck, npmFile, startCdn } from './support.js';

const FONT = 'mathjax2/fonts/HTML-CSS/TeX/woff/MathJax_Main-Regular.woff';

test('twins are saved, and loops and endless streams are named', async () => {
  const { ms } = DEADLINE;
  DEADLINE.ms = 5_000;
  onTestFinished(() => void (DEADLINE.ms = ms));
  const cdn = await startCdn({
    // Font Awesome 4 names one file twice, with two queries.
    '/icons.css': `@font-face { font-family: Icons; src: url(icons.woff?v=4), url(icons.woff?#iefix&v=4) }`,
    '/icons.woff': npmFile(FONT),
    '/ping.png': (_, response) => response.redirect('/pong.png'),
    '/pong.png': (_, response) => response.redirect('/ping.png'),
    '/self.png': (_, response) => response.redirect('/self.png'),
    '/onwards.png': ({ query }, response) => response.redirect(`?n=${Number(query.n ?? 0) + 1}`),
    '/radio.mp3': (_, response) => {
      response.type('mp3');
      const timer = setInterval(() => response.write(Buffer.alloc(4_000)), 20);
      response.on('close', () => clearInterval(timer));
    },
  });
  const head = `<link rel="stylesheet" href="${cdn.url}/icons.css">`;
  const images = ['ping', 'self', 'onwards'].map((name) => `<img src="${cdn.url}/${name}.png">`);
  const slides = [`One ${images}`, `Two <audio preload="none" src="${cdn.url}/radio.mp3"></audio>`];
  const deck = tempFolder({ 'index.html': keyedDeck(slides, { head }) });

  const { result, files, unsaved } = await saveOffline(deck, { data: tempFolder(), ...CHROME });
  const why = (name) => unsaved.find(({ url }) => url === `${cdn.url}/${name}`)?.why;
  expect(result).toBe('partial');
  expect(files.map(({ url }) => new URL(url).pathname).sort()).toEqual([
    '/icons.css',
    '/icons.woff',
    '/icons.woff',
  ]);
  for (const name of ['ping.png', 'self.png', 'onwards.png']) {
    expect([name, why(name)]).toEqual([name, 'its site redirects it without end']);
  }
  expect(why('radio.mp3')).toContain('live stream');
});

test('two addresses with the same bytes can be stored at the same moment', async () => {
  const store = new CopyStore(tempFolder());
  const add = (name) => store.add(`https://cdn.test/${name}`, 'font/woff', npmFile(FONT));
  const files = await Promise.all(['a', 'b', 'c'].map(add));
  expect(readdirSync(store.filesFolder)).toEqual([files[0].digest]);
  expect(await store.isWhole(files[2])).toBe(true);
});

test('files that arrive together count against the limit together', async () => {
  const store = new CopyStore(tempFolder());
  const add = vi
    .spyOn(store, 'add')
    .mockImplementation(async (url) => ({ url, size: bytes.length }));
  const bytes = Buffer.alloc(45 * 1024 * 1024);
  const downloader = { get: async () => ({ kind: 'file', type: 'video/mp4', bytes }) };
  const collection = new Collection(store, () => undefined);
  for (const name of 'abcde') collection.want({ url: new URL(`https://cdn.test/${name}`) });
  await expect(collection.download(Array(3).fill(downloader))).rejects.toThrow('limit of 200 MB');
  expect(add).toHaveBeenCalledTimes(4);
});
