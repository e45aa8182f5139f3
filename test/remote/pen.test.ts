import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { drag, fingersOn, onPreview } from '../support/phone.js';
import { stylusOn } from '../support/stylus.js';
import { button, centreOf, expectShown, expectStep, openViewer, startTalk } from './talk.js';

const TABLET = { viewport: { width: 1180, height: 820 } };

const stored = (page) => page.locator('deckhand-overlay .ink:not(.live) path');
const live = (page) => page.locator('deckhand-overlay .ink.live path');
const boardOn = (page) => page.locator('deckhand-overlay .board');
const expectCount = (locator) => expect.poll(() => locator.count());
const inkOf = async (server) => JSON.parse(await server.post('/api/ink', { method: 'GET' }));

/** A level line across the middle of the slide, pressed ever harder. */
async function line(tablet, down) {
  const [from, to] = [await onPreview(tablet, 0.2, down), await onPreview(tablet, 0.8, down)];
  return Array.from({ length: 21 }, (_, n) => ({
    x: from.x + ((to.x - from.x) * n) / 20,
    y: from.y,
    force: 0.1 + 0.04 * n,
  }));
}

async function startLecture() {
  const { server, phone: tablet } = await startTalk({}, TABLET);
  const viewer = await openViewer(server);
  return { server, tablet, viewer, stylus: await stylusOn(tablet) };
}

test('a stylus writes with no mode, the hall watches, and a palm does nothing', async () => {
  const { server, tablet, viewer, stylus } = await startLecture();
  const hand = await fingersOn(tablet);
  const next = await centreOf(button(tablet, 'Next'));
  const [first, ...rest] = await line(tablet, 0.3);

  await hand.down(next);
  await stylus.down(first);
  for (const point of rest.slice(0, 10)) await stylus.move(point);
  await hand.up();
  await drag(tablet, [next], [{ ...next, x: next.x - 200 }]);
  await drag(tablet, [await onPreview(tablet, 0.5, 0.8)], [await onPreview(tablet, 0.7, 0.8)]);
  for (const point of rest.slice(10)) await stylus.move(point);
  const widthOf = async (path) => (await path.boundingBox())?.width;
  const slideWidth = await widthOf(viewer.locator('.slides'));
  await expect.poll(() => widthOf(live(viewer))).toBeGreaterThan(0.58 * slideWidth);
  expect(await live(viewer).getAttribute('fill')).toBe('#ff3b4e');
  expect((await inkOf(server)).strokes).toEqual([]);
  await stylus.up(rest.at(-1));

  await expectCount(stored(viewer)).toBe(1);
  expect(await live(viewer).count()).toBe(0);
  const [{ pressures }] = (await inkOf(server)).strokes;
  expect([pressures[0], pressures.at(-1)]).toEqual([10, 90]);

  // With the pen chosen, the slide has most of the screen, and a finger still doesn't draw.
  await stylus.stroke([await centreOf(button(tablet, 'Pen'))]);
  const areaOfSlide = async () => {
    const { width, height } = await tablet.locator('#current-slide').boundingBox();
    return (width * height) / (TABLET.viewport.width * TABLET.viewport.height);
  };
  await expect.poll(areaOfSlide).toBeGreaterThan(0.7);
  await drag(tablet, [await onPreview(tablet, 0.5, 0.8)], [await onPreview(tablet, 0.7, 0.8)]);
  await button(tablet, 'Notes').tap();
  await tablet.getByText('NOTE-1').waitFor();
  await stylus.stroke(await line(tablet, 0.5));
  await expectCount(stored(viewer)).toBe(2);

  await stylus.stroke([await onPreview(tablet, 0.5, 0.2), await onPreview(tablet, 0.5, 0.4)], {
    withButton: true,
  });
  await expectCount(stored(viewer)).toBe(1);
  await button(tablet, 'Undo').tap();
  await expectCount(stored(viewer)).toBe(2);
  await button(tablet, 'Redo').tap();
  await expectCount(stored(viewer)).toBe(1);
  expect(await server.state()).toMatchObject({ step: 1, zoom: null });
});

test('writing that is done without a connection shows at once, and is stored once', async () => {
  const { server, tablet, viewer, stylus } = await startLecture();
  await tablet.context().setOffline(true);
  for (const down of [0.2, 0.4]) await stylus.stroke(await line(tablet, down));
  await tablet.getByText('Your writing is kept here').first().waitFor();
  expect(await tablet.locator('#ink path').count()).toBe(2);
  await tablet.context().setOffline(false);
  await expectCount(stored(viewer)).toBe(2);
  await expect.poll(() => tablet.locator('#notice').innerText()).toBe('');
  expect((await inkOf(server)).strokes).toHaveLength(2);
});

test('boards cover every screen, and a student who pages back finds them and the ink', async () => {
  const { server, tablet, viewer, stylus } = await startLecture();
  const stage = await openPage(await server.pairingLink('stage'));
  await expectShown(stage).toBe('SLIDE-1');
  await stylus.stroke(await line(tablet, 0.2));
  await expectCount(stored(stage)).toBe(1);

  // A finger that lands on the pad so soon after a stroke would be taken for the palm.
  await button(tablet, 'Board').click();
  for (const screen of [stage, viewer]) await boardOn(screen).waitFor();
  await tablet.getByText('Board 1 of 1').waitFor();
  expect(await stored(stage).count()).toBe(0);
  for (const down of [0.2, 0.4]) await stylus.stroke(await line(tablet, down));
  await expectCount(stored(stage)).toBe(2);
  await stylus.stroke([await centreOf(button(tablet, 'New board'))]);
  await tablet.getByText('Board 2 of 2').waitFor();
  await expectCount(stored(stage)).toBe(0);

  await stage.keyboard.press('Escape');
  for (const screen of [stage, viewer]) await boardOn(screen).waitFor({ state: 'hidden' });
  await expect.poll(() => stored(stage).isVisible()).toBe(true);
  await stage.keyboard.press('Escape');
  await stage.locator('.reveal.overview').waitFor();
  await stored(stage).waitFor({ state: 'hidden' });

  await server.command({ type: 'advance' });
  await expectShown(viewer).toBe('SLIDE-2');
  await expectCount(stored(viewer)).toBe(0);
  await viewer.keyboard.press('ArrowLeft');
  await expectCount(stored(viewer)).toBe(1);
  await button(viewer, 'Show the board').click();
  await expectCount(stored(viewer)).toBe(2);
  await button(viewer, 'Back to live').click();
  await boardOn(viewer).waitFor({ state: 'hidden' });
  await expectStep(server).toBe(2);
});

test('a small phone keeps its notes while the pen is out', async () => {
  const { phone } = await startTalk({}, { viewport: { width: 320, height: 568 } });
  await button(phone, 'Board').tap();
  await phone.getByText('Board 1 of 1').waitFor();
  const notes = await phone.locator('#notes-panel').boundingBox();
  const pad = await phone.locator('#pad').boundingBox();
  expect(Math.min(notes.y + notes.height, pad.y) - notes.y).toBeGreaterThan(60);
});
