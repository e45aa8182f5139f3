import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { startLinks } from '../cli/support.js';
import { makePdf } from '../pdf/make-pdf.mjs';
import { button, expectShown, expectText, revealDeck, tapInMenu } from '../remote/talk.js';
import { openPage } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { openRemote, swipe } from '../support/phone.js';

const pdf = (word) => makePdf([1, 2, 3].map((page) => ({ title: `${word} ${page}` })));
const logo = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"/>`;
const talkOf = (number, ending) =>
  revealDeck({
    slides: [1, 2, 3]
      .map((slide) => `<section><h2>SLIDE-${number}${slide}</h2><img src="logo.svg"></section>`)
      .join(''),
    files: { 'logo.svg': logo(number * 10) },
    ending,
  });

/** A page that is loading has nothing to read. */
const expectRead = (page, read) => expect.poll(() => page.evaluate(read).catch(() => null));
const expectPage = (page) => expectRead(page, () => `${document.title} ${location.hash || '#1'}`);
const expectLogoWidth = (page) => expectRead(page, () => document.images[0]?.naturalWidth);

async function drop(page, name, bytes) {
  const path = join(tempFolder({ [name]: bytes }), name);
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: 600, y: 500, data });
  }
}

async function expectAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].target}`)).toEqual([]);
}

test('the stage, a viewer and the phone go from deck to deck, and back to where each was left', async () => {
  const ownTag = '<script src="/client.js" data-room="mine"></script>';
  const [first, second] = [talkOf(1), talkOf(2, ownTag)];
  // This one loads its engine from the folder above, so it is not served at the root.
  const site = revealDeck();
  const html = readFileSync(join(site, 'index.html'), 'utf8').replace(/"reveal\./g, '"../reveal.');
  const nested = tempFolder({
    'deep/index.html': html,
    ...Object.fromEntries(
      ['reveal.js', 'reveal.css'].map((name) => [name, readFileSync(join(site, name))]),
    ),
  });
  const server = await startCli([first, second, join(nested, 'deep'), '--chrome', 'none']);
  const start = await openPage(startLinks(server.stdout)[0]);
  const stage = await openPage(await server.pairingLink('stage'));
  const viewer = await openPage(server.browserUrl);
  const phone = await openRemote(server);
  const expectBoth = async (marker) => {
    for (const screen of [stage, viewer]) await expectShown(screen).toBe(marker);
  };
  const choose = async (index) => {
    await tapInMenu(phone, 'Change deck');
    await phone.locator('#deck-list button').nth(index).tap();
    await phone.locator('#decks').waitFor({ state: 'hidden' });
  };

  await expectText(phone, '#position').toMatch(/^Slide 1 of 3/);
  await swipe(phone, 'left');
  await expectBoth('SLIDE-12');
  await expectLogoWidth(viewer).toBe(10);
  await choose(1);
  await expectBoth('SLIDE-21');
  await expectLogoWidth(viewer).toBe(20);
  await choose(2);
  await expectBoth('SLIDE-1');
  await expectText(phone, '#notes').toContain('NOTE-1');
  expect(await viewer.content()).not.toContain('NOTE-1');

  await drop(start, 'guest.pdf', pdf('Guest'));
  await start.locator('#deck-list .deck', { hasText: 'guest.pdf' }).waitFor();
  await expectBoth('SLIDE-1');
  await choose(3);
  await expectPage(stage).toBe('Guest 1 #1');
  await expectText(start, '#devices').toContain('Stage');
  await expectText(phone, '#position').toMatch(/^Slide 1 of 3/);
  await stage.locator('.slide[aria-busy=false] img').waitFor();
  await stage.keyboard.press('ArrowRight');
  await expectPage(viewer).toBe('Guest 1 #2');

  await start.locator('#deck-list .deck').first().click();
  await expectBoth('SLIDE-12');
  await expectAccessible(start);
  await start.emulateMedia({ media: 'print' });
  const printed = await start.locator('body').innerText();
  expect(printed).toContain(`:${server.port}/`);
  expect(printed).not.toMatch(/pair/i);
  expect([start, stage, viewer, phone].flatMap(({ errors }) => errors)).toEqual([]);
});

test('started with no deck, a speaker chooses one without typing, and a restart keeps it', async () => {
  const home = tempFolder({ 'Documents/web/index.html': '<title>Web</title><h1>SLIDE-1</h1>' });
  const options = { env: { HOME: home, USERPROFILE: home } };
  const server = await startCli(['--chrome', 'none'], options);
  const served = async () => (await fetch(server.url)).text();
  let start = await openPage(startLinks(server.stdout)[0]);
  await expectText(start, '#decks').toContain('The demo is on show');

  await drop(start, 'page.html', '<script>alert(1)</script>');
  await expectText(start, '#failure').toContain('"page.html" is not a PDF');
  await drop(start, 'broken.pdf', '<html>');
  await expectText(start, '#failure').toContain('"broken.pdf"');
  expect(readdirSync(join(server.data, 'decks'))).toEqual(['unfinished']);

  const [chooser] = await Promise.all([
    start.waitForEvent('filechooser'),
    button(start, 'Choose a file').click(),
  ]);
  await chooser.setFiles({ name: 'talk.pdf', mimeType: 'application/pdf', buffer: pdf('Mine') });
  await expect.poll(served).toContain('Mine 1');
  await expectText(start, '#deck-list').toBe('talk\nOn show · talk.pdf\n×');
  // The same file is the same deck, and another of its name is a second one.
  for (const word of ['Mine', 'Other']) await drop(start, 'talk.pdf', pdf(word));
  await expectText(start, '#deck-list').toMatch(/talk\.pdf\n×\ntalk\ntalk \(2\)\.pdf\n×$/);

  await button(start, 'Browse this computer').click();
  await start.locator('#folders .shortcuts').getByText('Documents').click();
  await button(start, 'web').click();
  await expectAccessible(start);
  await button(start, 'index.html').click();
  await start.locator('#deck-list .deck', { hasText: 'Web' }).click();
  await expect.poll(served).toContain('SLIDE-1');
  await server.kill('SIGTERM');

  const again = await startCli(['--chrome', 'none'], {
    ...options,
    port: server.port,
    data: server.data,
  });
  expect(await served()).toContain('SLIDE-1');
  const page = join(home, 'Documents/web/index.html');
  writeFileSync(page, '<title>Web</title><h1>SLIDE-2</h1>');
  await expect.poll(served).toContain('SLIDE-2');
  for (const route of ['folder', 'decks/add', 'decks/upload', 'decks/show', 'decks/remove']) {
    const { token } = await again.pair('remote');
    expect((await again.request(`/api/start/${route}`, { token })).status, route).toBe(401);
  }

  start = await openPage(startLinks(again.stdout)[0]);
  start.on('dialog', (dialog) => dialog.accept());
  for (const name of ['index.html', 'talk (2).pdf', 'talk.pdf']) {
    await button(start, `Remove ${name}`).click();
    await button(start, `Remove ${name}`).waitFor({ state: 'detached' });
  }
  await expectText(start, '#decks').toContain('The demo is on show');
  await expect.poll(() => readdirSync(join(server.data, 'decks'))).toEqual(['unfinished']);
  expect(existsSync(page)).toBe(true);
});

test('a speaker with one deck sees none of this, and a deck that is added joins its room', async () => {
  const deck = talkOf(1, '<script src="/client.js" data-room="mine"></script>');
  const server = await startCli([deck, '--chrome', 'none']);
  const start = await openPage(startLinks(server.stdout)[0]);
  const phone = await openRemote(server, { room: 'mine' });
  await expectText(phone, '#position').toMatch(/^Slide 1 of 3/);
  await tapInMenu(phone);
  await expectText(start, '#devices').toContain('Remote');
  expect(await start.locator('#decks, #print-poster, #poster').count()).toBe(0);
  expect(await button(phone, 'Change deck').count()).toBe(0);

  await drop(start, 'guest.pdf', pdf('Guest'));
  await start.locator('#deck-list .deck', { hasText: 'guest.pdf' }).click();
  await expectText(start, '#deck-list').toContain('On show · guest.pdf');
  await server.command({ type: 'goto', step: 3 }, 'mine');
  await expectPage(await openPage(server.browserUrl)).toBe('Guest 1 #3');
});
