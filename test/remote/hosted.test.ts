import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote, swipe } from '../support/phone.js';
import { makeCertificate } from '../support/programs.js';
import { startServer, startSite } from '../support/server.js';
import { button, expectPreview, expectShown, expectStep, expectText, revealDeck } from './talk.js';

const taggedDeck = (server) =>
  revealDeck({ ending: `<script src="${server.browserUrl}/client.js"></script>` });

async function giveAddress(phone, address) {
  await phone.getByRole('textbox', { name: 'Address of the deck' }).fill(address);
  await button(phone, 'Use this address').tap();
}

test('the address that viewers have open is loaded only once confirmed, and is kept', async () => {
  const server = await startServer();
  const site = await startSite(taggedDeck(server));
  const viewer = await openPage(site);
  const phone = await openRemote(server);
  await expectText(phone, '#no-preview').toContain(`Is this your deck? ${site}/`);
  expect(phone.frames()).toHaveLength(1);
  await button(phone, 'Confirm the address').tap();
  await button(phone, 'Use this address').tap();

  await expectText(phone, '#notes').toBe('NOTE-1');
  await swipe(phone, 'left');
  await expectShown(viewer).toBe('SLIDE-2');
  await phone.reload();
  await expectPreview(phone, 'current').toBe('SLIDE-2');
  await expectPreview(phone, 'upcoming').toBe('BUILD-2-1 SLIDE-2');
});

test('an address can be typed, and one that is no web page is refused', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  await button(phone, 'Give the address').tap();
  await giveAddress(phone, 'javascript:alert(1)');
  await expectText(phone, '#address .notice').toContain('starts with https://');
  await giveAddress(phone, await startSite(taggedDeck(server)));
  await expectText(phone, '#position').toBe('Slide 1 of 4');
});

test('where the site forbids framing, the page says so and the pad works', async () => {
  const server = await startServer();
  const site = await startSite(taggedDeck(server), { 'X-Frame-Options': 'DENY' });
  await server.command({ type: 'deck-url', url: site });
  const viewer = await openPage(site);
  const phone = await openRemote(server);
  await expectText(phone, '#no-preview').toMatch(/site\.test:\d+ forbids framing, or/);
  await swipe(phone, 'left');
  await expectShown(viewer).toBe('SLIDE-2');
  await expectText(phone, '#position').toBe('Slide 2');
});

test('a deck without the tag is named as a cause, and only a preview may send an outline', async () => {
  const server = await startServer({ deck: await startSite(revealDeck()) });
  const phone = await openRemote(server);
  await phone.evaluate(() =>
    postMessage({ deckhand: 'outline', slides: [{ title: '', steps: 1 }] }),
  );
  await expectText(phone, '#no-preview').toContain('lacks the Deckhand tag');
  await swipe(phone, 'left');
  await expectStep(server).toBe(2);
  expect((await server.state()).lastStep).toBeNull();
});

test('a remote on HTTPS says why it can’t show a deck on plain HTTP', async () => {
  const server = await startServer({ open: true, deck: await startSite(revealDeck()) });
  const { cert, key } = makeCertificate();
  const proxy = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (browser) => {
    pipeline(browser, connect(server.port, '127.0.0.1'), browser, () => undefined);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());

  const address = `https://talk.test:${proxy.address().port}/remote`;
  const phone = await openPage(address, { ...PHONE, ignoreHTTPSErrors: true });
  await expectText(phone, '#no-preview').toContain('on HTTPS and the deck on plain HTTP');
});
