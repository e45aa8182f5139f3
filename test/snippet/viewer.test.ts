import { describe, expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { deckFolder } from '../support/decks.js';
import { flick } from '../support/phone.js';
import { startServer } from '../support/server.js';
import {
  atEndOfBody,
  BLACK,
  caughtUp,
  editedDeck,
  expectBadge,
  expectRoom,
  expectStep,
  goto,
  openViewer,
  overlay,
  serve,
  shareOf,
} from './support.js';

const backToLive = (page) => page.getByRole('button', { name: 'Back to live' });
const browsing = (server, mode) => server.command({ type: 'browsing', mode });

describe('browsing alone', () => {
  test('a viewer who pages is left there until they go back to live', async () => {
    const server = await serve();
    const page = await openViewer(server);
    await page.keyboard.press('Space');
    await expectBadge(page, 'Browsing alone');
    await expectRoom(server, { step: 1, viewers: 1, inSync: 0 });

    await goto(server, 6);
    await caughtUp(server, page);
    await expectStep(page, 2);

    await backToLive(page).click();
    await expectStep(page, 6);
    await expectBadge(page, 'Live');
    await expectRoom(server, { inSync: 1 });
    await page.keyboard.press('Space');
    await expectStep(page, 7);
  });

  test('paging back to the room’s step rejoins it', async () => {
    const server = await serve();
    const page = await openViewer(server);
    await page.keyboard.press('Space');
    await expectBadge(page, 'Browsing alone');
    await page.keyboard.press('ArrowLeft');
    await expectBadge(page, 'Live');
    await goto(server, 5);
    await expectStep(page, 5);
  });

  test('a link and the Back button count as paging', async () => {
    const link = (html) => html.replace('SLIDE-1', 'SLIDE-1 <a href="#/last">end</a>');
    const server = await startServer({ deck: await editedDeck(link) });
    const page = await openViewer(server);
    await page.getByRole('link', { name: 'end' }).click();
    await expectBadge(page, 'Browsing alone');
    await backToLive(page).click();
    await expectBadge(page, 'Live');

    await page.evaluate(() =>
      ['#/last', '#/'].forEach((hash) => history.pushState(null, '', hash)),
    );
    await page.goBack();
    await expectStep(page, 7);
    await expectBadge(page, 'Browsing alone');
  });

  test.each(['Back to live', 'Turn Sync On'])(
    'a flick on a phone counts as paging, and a tap on "%s" right after it works once',
    async (name) => {
      const button =
        '<button class="sync-button" style="position:fixed;top:0;z-index:99"></button>';
      const server = await startServer({ deck: await editedDeck(atEndOfBody(button)) });
      const page = await openViewer(server, PHONE);
      await flick(page, { x: 320, y: 420 }, 100);
      await expectBadge(page, 'Browsing alone');
      await expectStep(page, 2);
      await page.getByRole('button', { name }).tap();
      await expectStep(page, 1);

      await page.getByRole('button', { name: 'Turn Sync Off' }).tap();
      await goto(server, 3);
      await caughtUp(server, page);
      await expectBadge(page, 'Browsing alone');
      await expectStep(page, 1);
    },
  );

  test('input that moves nothing, a resize and the room’s own moves don’t', async () => {
    const server = await serve();
    const page = await openViewer(server);
    for (const step of [2, 5, 3, 7]) {
      await Promise.all([goto(server, step), page.mouse.click(20, 400), page.keyboard.press('x')]);
      await expectStep(page, step);
      await page.setViewportSize({ width: step % 2 ? 390 : 1000, height: 700 });
    }
    await goto(server, 4);
    await expectStep(page, 4);
    await expectBadge(page, 'Live');
  });

  test('a deck that moves by itself is brought back', async () => {
    const server = await serve();
    const page = await openViewer(server);
    expect(await page.evaluate(() => (Reveal.slide(3), Reveal.getIndices().h))).toBe(3);
    await expectStep(page, 1);
    await expectBadge(page, 'Live');
  });
});

test('every .sync-button is a switch with the viewer’s state, and leaves the keys working', async () => {
  const input = '<input type="button" class="sync-button" style="position:fixed;top:0;z-index:99">';
  const server = await startServer({ deck: await editedDeck(atEndOfBody(input)) });
  const page = await openViewer(server);
  await page.evaluate(() =>
    document.body.insertAdjacentHTML('afterbegin', '<button class="sync-button">Sync</button>'),
  );
  const expectLabels = (name) =>
    expect.poll(() => page.getByRole('button', { name, exact: true }).count()).toBe(2);
  await expectLabels('Turn Sync Off');

  await page.click('input.sync-button');
  await expectLabels('Turn Sync On');
  await expectBadge(page, 'Browsing alone');
  await goto(server, 5);
  await caughtUp(server, page);
  await expectStep(page, 1);

  await page.locator('button.sync-button').press('Space');
  await expectStep(page, 5);
  await expectLabels('Turn Sync Off');

  await page.dblclick('input.sync-button');
  await page.keyboard.press('Space');
  await expectStep(page, 6);
  await expectLabels('Turn Sync On');
});

describe('the presenter’s rules', () => {
  test('"shown" lets a viewer go back, and no further than the talk has been', async () => {
    const server = await serve();
    await goto(server, 5);
    await goto(server, 4);
    await browsing(server, 'shown');
    const page = await openViewer(server);
    await page.keyboard.press('Space');
    await expectStep(page, 5);
    await page.keyboard.press('Space');
    await expectBadge(page, 'That slide hasn’t been shown yet');
    await expectStep(page, 5);
    await page.keyboard.press('Home');
    await expectStep(page, 1);
    await page.keyboard.press('End');
    await expectStep(page, 5);
  });

  test('"locked" brings everybody back and keeps them there', async () => {
    const server = await serve();
    const page = await openViewer(server);
    await page.keyboard.press('End');
    await expectBadge(page, 'Browsing alone');
    await browsing(server, 'locked');
    await expectStep(page, 1);
    for (const key of ['Space', 'End']) {
      await page.keyboard.press(key);
      await expectBadge(page, 'The presenter has locked the slides');
      await expectStep(page, 1);
    }
    await browsing(server, 'free');
    await caughtUp(server, page);
    await page.keyboard.press('Space');
    await expectStep(page, 2);
  });

  test('blackout covers the window, for late joiners too', async () => {
    const server = await serve();
    await server.command({ type: 'blackout' });
    const page = await openViewer(server);
    await expect.poll(() => shareOf(page, BLACK)).toBe(1);
    await server.command({ type: 'blackout' });
    await expect.poll(() => shareOf(page, BLACK)).toBeLessThan(0.1);
  });

  test('they lapse while the server is away, and its return brings the viewer back', async () => {
    const deck = await deckFolder('reveal6');
    const server = await startServer({ deck });
    await browsing(server, 'locked');
    await server.command({ type: 'blackout' });
    const page = await openViewer(server);
    await server.stop();
    await expectBadge(page, 'Reconnecting…');
    expect(await shareOf(page, BLACK)).toBeLessThan(0.1);
    await page.keyboard.press('Space');
    await expectStep(page, 2);

    const again = await startServer({ deck, port: server.port });
    await goto(again, 6);
    await expectStep(page, 6);
    await expectRoom(again, { viewers: 1, inSync: 1 });
  });
});

test('a viewer on the last slide is in sync with a room that has run past the end', async () => {
  const server = await serve();
  await goto(server, 40);
  await expectStep(await openViewer(server), 7);
});

test('a viewer tells the server its page, without the query and hash', async () => {
  const server = await serve();
  const page = await openPage();
  const frames = [];
  page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => frames.push(payload)));
  await page.goto(`${server.browserUrl}/index.html?private=1#/2`);
  await expect.poll(() => frames.join()).toContain(`"page":"${server.browserUrl}/index.html"`);
});

test('"Back to live" is large enough to tap on a deck that a phone shrinks', async () => {
  const deck = await editedDeck((html) => html.replace(/<meta name="viewport".*/, ''));
  const page = await openViewer(await startServer({ deck }), PHONE);
  await page.keyboard.press('Space');
  const { x, width, height } = await backToLive(page).boundingBox();
  const scale = await page.evaluate(() => visualViewport.scale);
  expect(scale).toBeLessThan(0.5);
  expect(height * scale).toBeGreaterThan(32);
  expect((x + width) * scale).toBeLessThan(PHONE.viewport.width);
});

test('the badge fades when all is well', async () => {
  const page = await openViewer(await serve());
  const opacity = () => overlay(page, '.badge').evaluate((it) => getComputedStyle(it).opacity);
  await expect.poll(opacity).toBe('0');
  await page.keyboard.press('Space');
  await expect.poll(opacity).toBe('1');
});
