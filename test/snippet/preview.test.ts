import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/folders.js';
import { asHost, startServer, startSite } from '../support/server.js';
import {
  atEndOfBody,
  deckWithMedia,
  editedDeck,
  expectStep,
  playerOn,
  serve,
  tagFor,
} from './support.js';

/** Stands in for the remote: frames `deckUrl` from a page at `parentUrl`, and keeps what it hears. */
async function frame(parentUrl, deckUrl) {
  const page = await openPage(parentUrl, { bypassCSP: true });
  await page.evaluate(async (src) => {
    window.heard = [];
    addEventListener('message', ({ data }) => window.heard.push(data));
    const iframe = Object.assign(document.createElement('iframe'), {
      name: 'deckhand-preview-1',
      src,
    });
    iframe.style.cssText = 'width:960px;height:700px;border:0';
    await new Promise((resolve) =>
      document.body.appendChild(iframe).addEventListener('load', resolve),
    );
  }, deckUrl);
  return {
    deck: page.frames()[1],
    last: (kind) =>
      page.evaluate((kind) => window.heard.findLast((it) => it.deckhand === kind), kind),
    show: (step, media = null) =>
      page.evaluate((message) => frames[0].postMessage(message, '*'), {
        deckhand: 'show',
        step,
        media,
      }),
  };
}

async function ticketedCopy(server) {
  const remote = await server.connect(await server.pair('remote'));
  return new URL(remote.last('welcome').previewPath, `${server.browserUrl}/`).href;
}

test('a preview shows what it is asked, gives the notes and its box, and stays out of the room', async () => {
  const server = await serve();
  await server.command({ type: 'blackout' });
  const preview = await frame(`${server.browserUrl}/healthz`, await ticketedCopy(server));
  await expect.poll(() => preview.last('ready')).toMatchObject({ engine: 'reveal.js' });
  await expect.poll(async () => (await preview.last('outline'))?.slides[2].notes).toBe('NOTE-3');

  await preview.show(3);
  await expectStep(preview.deck, 3);
  const width = await preview.deck
    .locator('.slides')
    .evaluate((it) => it.getBoundingClientRect().width);
  await expect
    .poll(() => preview.last('view'))
    .toMatchObject({ step: 3, box: { width }, media: [] });
  expect(await preview.deck.locator('deckhand-overlay').count()).toBe(0);
  expect(await server.state()).toMatchObject({ step: 1, viewers: 0 });
});

test('a preview lists the slide’s media, and plays it muted', async () => {
  const server = await startServer({ deck: await deckWithMedia() });
  const preview = await frame(`${server.browserUrl}/healthz`, server.browserUrl);
  await expect.poll(() => preview.last('ready')).toBeDefined();
  await preview.show(1, { index: 1, playing: true, time: 30, at: Date.now() });
  await expect
    .poll(async () => (await preview.last('view'))?.media)
    .toEqual([
      { kind: 'audio', duration: 60 },
      { kind: 'video', duration: 60 },
    ]);
  await preview.deck.locator('video').evaluate((video) => (video.muted = false));
  await expect.poll(() => playerOn(preview.deck)).toMatchObject({ paused: false, muted: true });
  expect((await playerOn(preview.deck)).currentTime).toBeGreaterThanOrEqual(30);
});

test('a deck hosted elsewhere answers a remote that knows the server by another name', async () => {
  const server = await startServer();
  const site = await startSite(await editedDeck(atEndOfBody(tagFor(server))));
  const preview = await frame(`${asHost(server.url, 'alias.test')}/healthz`, site);
  await expect.poll(async () => (await preview.last('outline'))?.slides[2].notes).toBe('NOTE-3');
});

test('a copy with private notes says nothing to another site', async () => {
  const server = await serve();
  const site = await startSite(tempFolder({ 'index.html': '<!doctype html><body>' }));
  const preview = await frame(site, await ticketedCopy(server));
  const loaded = () =>
    performance.getEntriesByType('resource').some(({ name }) => /preview\.js/.test(name));
  await expect.poll(() => preview.deck.evaluate(loaded)).toBe(true);
  await expectStep(preview.deck, 1);
  await preview.deck.evaluate(() => parent.postMessage({ deckhand: 'later' }, '*'));
  await expect.poll(() => preview.last('later')).toBeDefined();
  expect(await preview.last('outline')).toBeUndefined();
});
