import { expect, test } from 'vitest';
import { PHONE } from '../support/browser.js';
import { startFirefox } from '../support/firefox.js';
import { BLACK, expectRoom, expectStep, serve, shareOf, wordOn } from './support.js';

const middleOfOverlay = (page, selector) =>
  page.evaluate((selector) => {
    const overlay = document.querySelector('deckhand-overlay').shadowRoot.querySelector(selector);
    const { left, top, width, height } = overlay?.getBoundingClientRect() ?? {};
    return width ? { x: left + width / 2, y: top + height / 2 } : null;
  }, selector);

const textOn = (page, selector) =>
  page.evaluate((selector) => document.querySelector(selector)?.innerText, selector);

test('the main path works in Firefox', async () => {
  const server = await serve();
  const open = await startFirefox();
  const viewer = await open(server.browserUrl);
  await expectRoom(server, { inSync: 1 });

  const stage = await open(await server.pairingLink('stage'));
  await expectRoom(server, { lastStep: 7 });
  await stage.press('PageDown');
  for (const page of [stage, viewer]) await expectStep(page, 2);

  const remote = await open(await server.pairingLink('remote'), PHONE.viewport);
  await expect.poll(() => textOn(remote, '#connection')).toBe('Connected');
  for (const step of [3, 4, 5]) {
    await remote.touch(...[280, 240, 180, 100].map((x) => ({ x, y: 610 })));
    for (const page of [stage, viewer]) await expectStep(page, step);
  }
  await expect.poll(() => textOn(remote, '#notes')).toBe('NOTE-3');

  await viewer.press('End');
  await expect.poll(() => middleOfOverlay(viewer, 'button')).not.toBeNull();
  await viewer.click(await middleOfOverlay(viewer, 'button'));
  await expectStep(viewer, 5);
  await expectRoom(server, { step: 5, viewers: 1, inSync: 1 });
});

test('in Firefox, a dot keeps to its word under a zoom, and a blackout covers both', async () => {
  const server = await serve();
  const viewer = await (await startFirefox())(server.browserUrl);
  await expectRoom(server, { inSync: 1 });
  const word = () => wordOn(viewer, 'SLIDE-1');
  const plain = await word();
  const { socket } = await server.connect(await server.pair('remote'));
  socket.emit('point', { x: 5000, y: 5000 });
  await server.command({ type: 'zoom', zoom: { x: 4000, y: 5000, scale: 2 } });
  await expect.poll(async () => (await word()).width / plain.width).toBeCloseTo(2, 1);

  const miss = async () => {
    const [dot, { x, y }] = [await middleOfOverlay(viewer, '.dot'), await word()];
    return Math.hypot(dot.x - x, dot.y - y);
  };
  await expect.poll(miss).toBeLessThan(5);
  await server.command({ type: 'blackout' });
  await expect.poll(() => shareOf(viewer, BLACK)).toBe(1);
});
