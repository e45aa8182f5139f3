/** What every deck must do, whatever its engine, through the real server and the real snippet. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openPage } from '../support/browser.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

/** A copy of a sample deck, with its page rewritten. */
export async function variantOf(name, rewrite) {
  const folder = tempFolder();
  cpSync(await deckFolder(name), folder, { recursive: true });
  const page = join(folder, 'index.html');
  writeFileSync(page, rewrite(readFileSync(page, 'utf8')));
  return folder;
}

export const tagWith = (attributes) => `<script src="/client.js" ${attributes}></script>`;

/** A served deck with one viewer. */
export async function startTalk(deck, views, { device, before, path = '' } = {}) {
  const server = await startServer({ deck });
  const page = await openPage(null, device);
  const talk = { server, page, views, loads: 0 };
  page.on('load', () => talk.loads++);
  await before?.(page);
  await page.goto(server.browserUrl + path);
  // Otherwise most of a test's time goes on watching slides fade in.
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Animation.setPlaybackRate', { playbackRate: 10 });

  /** Waits until the viewer has come to rest, and then expects the step's view. */
  talk.expectStep = async (step) => {
    const view = views[Math.min(step, views.length) - 1];
    const status = async () => [step, (await server.state()).inSync, await shownOn(page)];
    await expect.poll(status).toEqual([step, 1, view]);
  };
  talk.goTo = async (...steps) => {
    for (const step of steps) {
      await server.post(`/goto/${step}`);
      await talk.expectStep(step);
    }
  };
  talk.historyLength = () => page.evaluate(() => history.length);
  return talk;
}

/** Forwards, backwards, by jumps, in a burst and past the end, all without history entries. */
export async function expectToFollow(talk) {
  const { server, views } = talk;
  const steps = views.map((_, index) => index + 1);
  const last = views.length;
  await talk.expectStep(1);
  const historyLength = await talk.historyLength();

  await talk.goTo(...steps.slice(1), ...steps.slice(0, -1).reverse());
  await talk.goTo(...[4, last, 3].filter((step) => step <= last));
  for (const route of ['reset', 'advance', 'advance', 'advance', 'advance', 'recede', 'recede']) {
    await server.post(`/${route}`);
  }
  await talk.expectStep(3);
  await talk.goTo(last + 2, last - 1);

  expect(await talk.historyLength()).toBe(historyLength);
  expect(talk.page.errors).toEqual([]);
}

export async function expectLateJoin({ server, views }, step, device) {
  await server.post(`/goto/${step}`);
  const late = await openPage(server.browserUrl, device);
  await expect.poll(() => shownOn(late)).toBe(views[step - 1]);
  await late.close();
}

/** Frames never come, as in a window that is minimised or behind another tab. */
export const hideWindow = (page) =>
  page.addInitScript(() => {
    Object.defineProperty(document, 'hidden', { value: true });
    Object.defineProperty(document, 'visibilityState', { value: 'hidden' });
    let id = 0;
    window.requestAnimationFrame = () => ++id;
  });

/** Frames the deck as the remote does, with its notes left in. */
export async function openPreviews(deck, count = 1) {
  const server = await startServer({ deck, keepNotes: true });
  const page = await openPage(`${server.browserUrl}/healthz`);
  await page.evaluate((count) => {
    window.heard = [];
    addEventListener('message', ({ source, data }) => heard.push({ from: source.name, ...data }));
    for (let index = 0; index < count; index++) {
      const size = { width: 1000, height: 700 };
      const frame = { name: `deckhand-preview-${index}`, src: '/', ...size };
      document.body.append(Object.assign(document.createElement('iframe'), frame));
    }
  }, count);

  return Array.from({ length: count }, (_, index) => {
    const name = `deckhand-preview-${index}`;
    const latest = (kind) =>
      page.evaluate(
        ([name, kind]) => heard.findLast((each) => each.from === name && each.deckhand === kind),
        [name, kind],
      );
    const told = async (kind) => {
      await expect.poll(() => latest(kind)).toBeDefined();
      return latest(kind);
    };
    return {
      told,
      latest,
      frame: () => page.frame(name),
      async show(step) {
        await told('ready');
        const show = ([name, step]) =>
          frames[name].postMessage({ deckhand: 'show', step, media: null }, '*');
        await page.evaluate(show, [name, step]);
        await expect.poll(async () => (await latest('view'))?.step).toBe(step);
      },
    };
  });
}
