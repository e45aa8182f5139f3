/** The room follows whatever the stage shows, whatever moved it. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openPreviews } from '../engines/contract.js';
import { openPage } from '../support/browser.js';
import { enginePath, shownOn } from '../support/decks.js';
import { releasedClient } from '../support/release.js';
import { startServer } from '../support/server.js';
import {
  caughtUp,
  configured,
  editedDeck,
  expectRoom,
  expectStep,
  goto,
  openStage,
  openViewer,
  pressAll,
  rowDeck,
  serve,
  stageOf,
} from './support.js';

test('the engine’s speaker view drives the room, and follows the phone', async () => {
  const files = { 'notes.js': readFileSync(enginePath('reveal.js/dist/plugin/notes.js')) };
  const edit = (html) =>
    configured('{ plugins: [RevealNotes] }')(html).replace(
      '<script>Reveal',
      '<script src="notes.js"></script>$&',
    );
  const { server, stage } = await stageOf(await editedDeck(edit, { files }));
  const viewer = await openViewer(server);
  const opened = stage.waitForEvent('popup');
  await stage.keyboard.press('s');
  const speaker = await opened;
  await speaker.frameLocator('#current-slide iframe').locator('.reveal.ready').waitFor();
  await speaker.locator('#connection-status').waitFor({ state: 'hidden' });
  // reveal.js echoes each state back to its speaker view, which can undo a press that came meanwhile.
  for (const step of [2, 3, 4]) {
    await speaker.keyboard.press('PageDown');
    await expectRoom(server, { step });
  }
  await expectStep(viewer, 4);

  await server.post('/advance');
  const copy = await (await speaker.$('#current-slide iframe')).contentFrame();
  for (const page of [stage, viewer, copy]) await expectStep(page, 5);
  await expectRoom(server, { step: 5, viewers: 1 });
});

test('Slidev’s presenter view, in another tab, drives the room through the stage', async () => {
  const server = await serve('slidev-hash');
  const stage = await openStage(server);
  const presenter = await stage.context().newPage();
  await presenter.goto(`${server.browserUrl}/#/presenter/1`);
  await expect.poll(() => shownOn(presenter)).toContain('SLIDE-1');
  await pressAll(presenter, 'PageDown', 'PageDown', 'PageDown');
  await expectRoom(server, { step: 4 });
});

describe('timers', () => {
  test('timed builds show for everyone, and Next goes on from them', async () => {
    const timed = (html) =>
      html
        .replace('<section><h2>SLIDE-2', '<section data-autoslide="100"><h2>SLIDE-2')
        .replace('fragment">BUILD-2-1', 'fragment" data-autoslide="100">BUILD-2-1')
        .replace('fragment">BUILD-2-2', 'fragment" data-autoslide="0">BUILD-2-2');
    const { server, stage } = await stageOf(await editedDeck(timed));
    const viewer = await openViewer(server);
    await server.post('/advance');
    await expectRoom(server, { step: 4 });
    await expectStep(viewer, 4);
    await server.post('/advance');
    for (const page of [stage, viewer]) await expectStep(page, 5);
  });

  const KIOSKS = {
    reveal6: () => editedDeck(configured('{ autoSlide: 1500, loop: true }')),
    impress: () =>
      editedDeck((html) => html.replace('id="impress"', '$& data-autoplay="1"'), {
        name: 'impress',
      }),
    shower: () =>
      editedDeck((html) => html.replaceAll('class="slide"', '$& data-timing="00:01"'), {
        name: 'shower',
      }),
    webslides: () =>
      editedDeck((html) => html.replace('WebSlides()', 'WebSlides({ autoslide: 1000 })'), {
        name: 'webslides',
      }),
    'a deck with no engine': () => rowDeck({ script: 'setInterval(() => show(at + 1), 1000);' }),
  };

  test.for(Object.keys(KIOSKS))('in %s, only the stage’s runs', async (name) => {
    const server = await startServer({ deck: await KIOSKS[name]() });
    const viewer = await openViewer(server);
    // Each of the viewer's frames, for longer than its timer takes to run twice.
    const seen = await viewer.evaluate(async () => {
      const changes = [];
      const slide = () => document.querySelector('.present,.active,.current').textContent;
      const marks = new Promise((resolve) => setTimeout(resolve, 3_200, 'over'));
      const frame = () => new Promise(requestAnimationFrame);
      while ((await Promise.race([marks, frame()])) !== 'over') changes.push(slide());
      return changes.filter((view, index) => view !== changes[index - 1]).join();
    });
    // Without an engine, the timer is known by its first move, which is undone.
    expect(seen).toMatch(
      name.includes('no engine') ? /^(SLIDE-1,)?(SLIDE-2,)?SLIDE-1$/ : /^SLIDE-1$/,
    );

    await openStage(server);
    // A busy viewer may never draw slide 2, which the timer leaves a second later.
    await expect.poll(() => shownOn(viewer)).toMatch(/SLIDE-[2-9]/);
  });

  test('a kiosk loops, until a swipe stops it as a key would', async () => {
    const deck = await editedDeck(configured('{ autoSlide: 300, loop: true }'));
    const { server, stage, sent } = await stageOf(deck);
    await expect.poll(() => sent.join()).toMatch(/goto\/7.*goto\/1/);
    const isPlaying = () => stage.evaluate(() => Reveal.isAutoSliding());
    expect(await isPlaying()).toBe(true);
    await expect.poll(async () => (await goto(server, 6), isPlaying())).toBe(false);
    await goto(server, 3);
    await expectStep(stage, 3);

    const [preview] = await openPreviews(deck);
    await preview.show(2);
    expect(await preview.frame().evaluate(() => Reveal.getConfig().autoSlide)).toBe(false);
  });

  test('a kiosk that has moved before the stage is connected goes on', async () => {
    const deck = await editedDeck(configured('{ autoSlide: 1000, loop: true }'));
    const server = await startServer({ deck });
    const stage = await openPage(null);
    let connect;
    const mayConnect = new Promise((resolve) => (connect = resolve));
    await stage.route(/api\/state|socket\.io/, (route) => route.abort());
    await stage.routeWebSocket(/socket\.io/, async (socket) => {
      const held = [];
      socket.onMessage((message) => held.push(message));
      await mayConnect;
      const upstream = socket.connectToServer();
      socket.onMessage((message) => upstream.send(message));
      for (const message of held) upstream.send(message);
    });
    await stage.goto(await server.pairingLink('stage'));
    await expect.poll(() => shownOn(stage)).toMatch(/SLIDE-[3-9]/);
    connect();
    await expect.poll(async () => (await server.state()).furthest).toBeGreaterThan(4);
  });

  test('one that no key stops goes on after a swipe', async () => {
    const deck = await editedDeck(configured('{ autoSlide: 500, autoSlideStoppable: false }'));
    const { server } = await stageOf(deck);
    await goto(server, 5);
    await expectRoom(server, { step: 7 });
  });
});

describe('slides that a script adds', () => {
  const addSlide = (page, where, text) =>
    page.evaluate(
      ([where, text]) => {
        const slides = Reveal.getSlidesElement();
        const { h, v, f } = Reveal.getIndices();
        slides.insertAdjacentHTML(where, `<section>${text}</section>`);
        Reveal.sync();
        if (where === 'afterbegin') Reveal.slide(h + 1, v, f);
      },
      [where, text],
    );

  test('are counted, and the room keeps its slide', async () => {
    const server = await serve();
    const stage = await openStage(server);
    const viewer = await openViewer(server);
    await addSlide(stage, 'beforeend', 'SLIDE-6');
    await expectRoom(server, { lastStep: 8 });
    await goto(server, 8);
    await expectStep(viewer, 7);
    await addSlide(viewer, 'beforeend', 'SLIDE-6');
    await expect.poll(() => shownOn(viewer)).toBe('SLIDE-6');

    await goto(server, 5);
    await expectStep(stage, 5);
    await addSlide(stage, 'afterbegin', 'SLIDE-0');
    await expectRoom(server, { lastStep: 9, step: 6 });
    await stage.keyboard.press('PageDown');
    await expectRoom(server, { step: 7 });
    await expect.poll(() => shownOn(stage)).toBe('SLIDE-4');
  });

  test('reach the phone through its preview', async () => {
    const [preview] = await openPreviews(await editedDeck((html) => html));
    await preview.show(8);
    await addSlide(preview.frame(), 'beforeend', 'SLIDE-6');
    await expect.poll(async () => (await preview.latest('outline')).slides.length).toBe(6);
    await expect.poll(() => shownOn(preview.frame())).toBe('SLIDE-6');
  });
});

test('a page that runs the last release’s client.js can still become the stage', async () => {
  const server = await serve();
  const stage = await openPage();
  const body = releasedClient();
  await stage.route('**/client.js*', (route) =>
    route.fulfill({ body, contentType: 'text/javascript' }),
  );
  await stage.goto(await server.pairingLink('stage'));
  await expectRoom(server, { lastStep: 7 });
  await pressAll(stage, 'PageDown', 'PageDown');
  await expectRoom(server, { step: 3 });
  await goto(server, 6);
  await expectStep(stage, 6);
  await caughtUp(server, stage);
  expect(stage.errors).toEqual([]);
  await stage.keyboard.press('b');
  await expectRoom(server, { blackout: true });
});
