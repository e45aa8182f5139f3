/** Every screen is on the room's deck and version, and the room knows what the stage shows. */
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makePdf } from '../pdf/make-pdf.mjs';
import { expectPicture, pdfFile } from '../pdf/support.js';
import { shownOn } from '../support/decks.js';
import { onScreen } from '../support/on-screen.mjs';
import { startServer } from '../support/server.js';
import {
  BLACK,
  editedDeck,
  editPage,
  expectRoom,
  openStage,
  openViewer,
  overlay,
  shareOf,
} from './support.js';

const withSlides = (numbers) => (html) =>
  html.replace(
    /<section>[^]*<\/section>/,
    numbers.map((number) => `<section><h2>Results</h2><p>SLIDE-${number}</p></section>`).join(''),
  );
const expectShown = (page, view) => expect.poll(() => shownOn(page).catch(() => null)).toBe(view);
const stroke = { color: '#ff0000', points: [0, 0, 900, 900] };
const poll = { type: 'poll', question: 'Which one?', options: ['This', 'That'] };

/** Gathers what the page shows in any frame from now on, across reloads. */
async function film(page) {
  const seen = new Set();
  await page.exposeFunction('filmed', (view) => view && seen.add(view));
  const script = `(function frame() {
    if (document.querySelector('.reveal.ready')) filmed((${onScreen})());
    requestAnimationFrame(frame);
  })()`;
  await page.addInitScript(script);
  await page.evaluate(script);
  return seen;
}

test('a save keeps the slide, its ink and an open poll, and shows no other slide', async () => {
  const deck = await editedDeck((html) =>
    withSlides([1, 2, 3])(html).replace('initialize()', 'initialize({ hash: true })'),
  );
  const server = await startServer({ deck });
  const [stage, viewer] = [await openStage(server), await openViewer(server)];
  await server.post('/goto/2');
  await server.command({ type: 'ink', slide: 2, stroke });
  await server.command(poll);
  for (const page of [stage, viewer]) await expectShown(page, 'SLIDE-2');
  const films = [await film(stage), await film(viewer)];

  editPage(deck, withSlides([2, 3]));
  await expectRoom(server, { step: 1, lastStep: 2, inSync: 1 });
  for (const page of [stage, viewer]) {
    await expect.poll(() => page.locator('.slides section').count()).toBe(2);
    await expectShown(page, 'SLIDE-2');
    await page.locator('path[stroke="#ff0000"]').waitFor();
  }
  await overlay(stage, '.screen').getByText(poll.question).waitFor();
  expect(films.map((seen) => [...seen])).toEqual([['SLIDE-2'], ['SLIDE-2']]);
});

test('a viewer follows to another deck on the same port, and one that only gets a stale copy stops reloading', async () => {
  const first = await startServer({ deck: await editedDeck(withSlides([1, 2])) });
  const [viewer, cached] = [await openViewer(first), await openViewer(first)];
  const client = await (await fetch(`${first.url}/client.js`)).text();
  const body = `document.currentScript.dataset.deckhandVersion = 'cached';${client}`;
  let loads = 0;
  await cached.route('**/client.js', (route) => {
    loads++;
    return route.fulfill({ body, contentType: 'text/javascript' });
  });
  await first.stop();
  const second = await startServer({
    deck: await editedDeck(withSlides([7, 8])),
    port: first.port,
  });
  await expectShown(viewer, 'SLIDE-7');
  await second.post('/advance');
  await expectShown(viewer, 'SLIDE-8');
  await expectShown(cached, 'SLIDE-8');
  await expectRoom(second, { viewers: 2, inSync: 1 });
  expect(loads).toBe(2);
});

test("a PDF's stage stays full screen over a save, on its slide and with its ink", async () => {
  const pages = ['north', 'south', 'west'].map((line) => ({ title: 'Results', lines: [line] }));
  const deck = pdfFile(pages);
  const server = await startServer({ deck });
  const [stage, viewer] = [await openStage(server), await openViewer(server)];
  await stage.keyboard.press('f');
  await server.post('/goto/2');
  await server.command({ type: 'ink', slide: 2, stroke });
  await expectPicture(stage, 2);

  writeFileSync(deck, makePdf(pages.slice(1)));
  for (const page of [stage, viewer]) {
    await expectPicture(page, 1);
    await expect.poll(() => page.locator('.text').textContent()).toContain('south');
    await page.locator('path[stroke="#ff0000"]').waitFor();
  }
  await expectRoom(server, { step: 1, lastStep: 2, inSync: 1 });
  expect(await stage.evaluate(() => document.fullscreenElement !== null)).toBe(true);
  await stage.keyboard.press('ArrowRight');
  await expectRoom(server, { step: 2, inSync: 1 });
});

test('the room knows what is on the stage: Esc, a blackout and a poll over the QR code', async () => {
  const server = await startServer({ deck: await editedDeck(withSlides([1, 2])) });
  const stage = await openStage(server);
  const remote = await server.connect(await server.pair('remote'));
  const [link, screen] = [overlay(stage, '.link'), overlay(stage, '.screen')];
  const showLink = async () => {
    await server.command({ type: 'link', url: 'http://talk.test/hall' });
    await link.waitFor();
  };

  await showLink();
  await server.command({ type: 'blackout', on: true });
  await expect.poll(() => shareOf(stage, BLACK)).toBe(1);
  await server.command({ type: 'blackout', on: false });
  await link.waitFor();
  await stage.keyboard.press('Escape');
  await expectRoom(server, { link: null });

  await showLink();
  await server.command(poll);
  await screen.waitFor();
  await link.waitFor({ state: 'hidden' });
  await stage.keyboard.press('Escape');
  await expect.poll(() => remote.last('poll')).toMatchObject({ onStage: false });
  expect([await screen.isVisible(), (await server.state()).link]).toEqual([false, null]);
});
