import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';
import { deckWithMedia, goto, openStage, openViewer, overlay, playerOn } from './support.js';

const play = (server, playback) =>
  server.command({ type: 'media', playback: { index: 1, playing: true, time: 0, ...playback } });
const expectPlayer = (page, part, selector?) =>
  expect.poll(() => playerOn(page, selector)).toMatchObject(part);

test('play, pause and seek are mirrored, with sound on the stage alone', async () => {
  const server = await startServer({ deck: await deckWithMedia() });
  const [stage, viewer] = [await openStage(server), await openViewer(server)];
  await stage.mouse.click(20, 400);

  await play(server);
  await expectPlayer(stage, { paused: false, muted: false });
  await expectPlayer(viewer, { paused: false, muted: true });

  await play(server, { playing: false, time: 42 });
  for (const page of [stage, viewer]) await expectPlayer(page, { paused: true, currentTime: 42 });

  await play(server, { index: 0, time: 20 });
  await expectPlayer(stage, { paused: false, muted: false }, 'audio');
  await expectPlayer(viewer, { muted: true }, 'audio');
  await expectPlayer(viewer, { paused: true, muted: false });

  await goto(server, 2);
  await expectPlayer(stage, { paused: true }, 'audio');
});

test('a late joiner whose clock is wrong starts where the room is', async () => {
  const server = await startServer({ deck: await deckWithMedia() });
  await play(server, { time: 10 });
  const { media } = await server.state();
  const viewer = await openViewer(server);
  await viewer.addInitScript(() => {
    const { now } = Date;
    Date.now = () => now() + 3_600_000;
  });
  await viewer.reload();
  await expectPlayer(viewer, { paused: false });
  const lag = async () =>
    Math.abs((await playerOn(viewer)).currentTime - 10 - (Date.now() - media.at) / 1000);
  await expect.poll(lag).toBeLessThan(1);
});

test('a recording that has run out stays at its end', async () => {
  const server = await startServer({ deck: await deckWithMedia() });
  await play(server, { time: 59.9 });
  await expectPlayer(await openViewer(server), { paused: true, currentTime: 60 });
});

test('a stage that may not make sound yet plays muted and says so, until it is clicked', async () => {
  const server = await startServer({ deck: await deckWithMedia() });
  const stage = await openStage(server);
  // Playwright's own scripts count as a gesture, so none may run before the browser has refused.
  const refused = stage.waitForEvent('console', (line) => line.text().includes('for sound'));
  await play(server);
  await refused;
  expect(await overlay(stage, '[role=alert]').textContent()).toContain('for sound');
  await expectPlayer(stage, { paused: false, muted: true });
  await stage.mouse.click(20, 400);
  await expectPlayer(stage, { paused: false, muted: false });
  expect(await overlay(stage, '[role=alert]').count()).toBe(0);
});
