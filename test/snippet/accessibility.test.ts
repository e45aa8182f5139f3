import axe from 'axe-core';
import { expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { expectBadge, expectStep, openStage, openViewer, overlay, serve } from './support.js';

/** Of what Deckhand adds. The deck is its author's business. */
async function violationsOn(page) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() => window.axe.run('deckhand-overlay'));
  expect(passes).not.toEqual([]);
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

test('a viewer’s overlays are clean under axe', async () => {
  const server = await serve();
  const page = await openViewer(server, PHONE);
  await server.command({ type: 'ink', slide: 1, stroke: { color: '#ff0000', points: [0, 0] } });
  await overlay(page, '.ink path').waitFor({ state: 'attached' });
  expect(await violationsOn(page)).toEqual([]);
  await page.keyboard.press('Space');
  await server.command({ type: 'blackout' });
  await overlay(page, '.blackout').waitFor();
  await expectBadge(page, 'Browsing alone');
  expect(await violationsOn(page)).toEqual([]);
});

test('the stage’s QR code and notices are clean under axe', async () => {
  const server = await serve();
  const stage = await openStage(server);
  await server.command({ type: 'link', url: server.browserUrl });
  await stage.getByRole('img', { name: 'QR code' }).waitFor();
  expect(await violationsOn(stage)).toEqual([]);

  const refused = await openPage(`${server.browserUrl}/?deckhand-stage=wrong`);
  await refused.getByRole('alert').waitFor();
  expect(await violationsOn(refused)).toEqual([]);
});

test.for(['Enter', 'Space'])('"Back to live" is reached by Tab and pressed by %s', async (key) => {
  const page = await openViewer(await serve());
  await page.keyboard.press('Space');
  await expectBadge(page, 'Browsing alone');
  const focused = () => overlay(page, 'button:focus').count();
  for (let tab = 0; tab < 10 && !(await focused()); tab++) await page.keyboard.press('Tab');
  await page.keyboard.press(key);
  await expectStep(page, 1);
  await expectBadge(page, 'Live');
});

test('with reduced motion, dots don’t glide and a zoom is one jump', async () => {
  const server = await serve();
  const page = await openViewer(server, { reducedMotion: 'reduce' });
  const { socket } = await server.connect(await server.pair('remote'));
  socket.emit('point', { x: 10, y: 10 });
  const glide = await overlay(page, '.dot').evaluate(
    (dot) => getComputedStyle(dot).transitionDuration,
  );
  expect(glide).toBe('0s');

  await page.evaluate(() => {
    window.scales = new Set();
    setInterval(() => window.scales.add(getComputedStyle(document.documentElement).scale));
  });
  await server.command({ type: 'zoom', zoom: { x: 5000, y: 5000, scale: 4 } });
  const scales = () => page.evaluate(() => [...window.scales].filter((scale) => scale !== 'none'));
  await expect.poll(scales).toEqual(['4']);
});
