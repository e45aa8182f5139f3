/** A page that still has the last release's client.js open loads today's on-demand files. */
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { deckFolder, shownOn, viewsOf } from '../support/decks.js';
import { releasedClient, RELEASES } from '../support/release.js';
import { startServer } from '../support/server.js';

async function openOldPage(url, body) {
  const page = await openPage(null);
  await page.route('**/client.js', (route) =>
    route.fulfill({ body, contentType: 'text/javascript' }),
  );
  await page.goto(url);
  return page;
}

test.each(['reveal6', 'hash'])(
  'the released snippet follows, drives and draws on %s',
  async (name) => {
    const server = await startServer({ deck: await deckFolder(name) });
    const client = releasedClient();
    const viewer = await openOldPage(server.browserUrl, client);
    const stage = await openOldPage(await server.pairingLink('stage'), client);
    const expectStep = async (step) => {
      await expect.poll(() => server.state()).toMatchObject({ step, viewers: 1, inSync: 1 });
      for (const page of [viewer, stage])
        await expect.poll(() => shownOn(page)).toBe(viewsOf(name)[step - 1]);
    };
    await server.post('/goto/3');
    await expectStep(3);
    await stage.keyboard.press('PageDown');
    await expectStep(4);

    const { slide } = await server.state();
    await server.command({
      type: 'ink',
      slide,
      stroke: { color: '#ff0000', points: [0, 0, 900, 900] },
    });
    await viewer.locator('path[stroke="#ff0000"]').waitFor();
    await server.command({ type: 'board', on: true });
    const stroke = { color: '#000000', points: [0, 0, 900, 900], width: 30, pressures: [20, 80] };
    await server.command({ type: 'ink', slide, stroke });
    await viewer.locator('path[fill="#000000"]').waitFor();
    await viewer.locator('deckhand-overlay .board').waitFor();
    await server.command({ type: 'media', playback: { index: 0, playing: false, time: 0 } });
    await server.command({ type: 'link', url: 'http://talk.test/hall' });
    await stage.getByText('talk.test/hall').waitFor();
    await server.post('/recede');
    await expectStep(3);
    expect([...viewer.errors, ...stage.errors]).toEqual([]);
  },
);

test.each(RELEASES)(
  'pages of %s follow to another deck on the same port, and then rest',
  async (release) => {
    const first = await startServer({ deck: await deckFolder('hash') });
    const client = releasedClient(release);
    const pages = [
      await openOldPage(first.browserUrl, client),
      await openOldPage(first.browserUrl, client),
      await openOldPage(await first.pairingLink('stage'), client),
    ];
    await expect.poll(() => first.state()).toMatchObject({ viewers: 2, inSync: 2, lastStep: 5 });
    await first.stop();

    const server = await startServer({
      deck: await deckFolder('reveal6'),
      port: first.port,
      data: first.data,
    });
    for (const page of pages) await page.locator('.reveal.ready').waitFor();
    await expect.poll(() => server.state()).toMatchObject({ inSync: 2, lastStep: 7 });
    let loads = 0;
    for (const page of pages) page.on('load', () => loads++);
    for (const step of [2, 3, 4]) {
      await server.post('/advance');
      for (const page of pages)
        await expect.poll(() => shownOn(page)).toBe(viewsOf('reveal6')[step - 1]);
    }
    expect(loads).toBe(0);
  },
);
