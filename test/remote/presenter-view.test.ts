import axe from 'axe-core';
import { expect, test } from 'vitest';
import {
  button,
  centreOf,
  expectPreview,
  expectStep,
  expectText,
  plainSlides,
  startTalk,
} from './talk.js';

const LAPTOP = { viewport: { width: 1366, height: 700 }, hasTouch: false, isMobile: false };

test('with a mouse and a wide window, the slides and the notes take the pad’s place', async () => {
  const { server, phone: laptop } = await startTalk({}, LAPTOP);
  const boxOf = (selector) => laptop.locator(selector).boundingBox();
  await expectPreview(laptop, 'upcoming').toBe('SLIDE-2');
  await expectText(laptop, '#notes').toBe('NOTE-1');
  await expectText(laptop, 'time').toMatch(/\d:\d\d/);

  await server.command({ type: 'zoom', zoom: { x: 5_000, y: 5_000, scale: 2 } });
  await server.command({ type: 'link', url: server.browserUrl });
  await button(laptop, 'Hide QR').waitFor();
  for (const [width, height] of [
    [860, 460],
    [1920, 1080],
    [1366, 700],
  ]) {
    await laptop.setViewportSize({ width, height });
    const [pad, current, upcoming, notes] = await Promise.all(
      ['#pad', '#current', '#upcoming', '#notes-panel'].map(boxOf),
    );
    expect(pad.height).toBeLessThan(90);
    expect((await boxOf('.readout')).width).toBeGreaterThan(140);
    expect(current.height).toBeGreaterThan(height * 0.45);
    expect(upcoming.height).toBeGreaterThan(height * 0.18);
    expect(upcoming.y).toBeGreaterThan(current.y + current.height);
    expect(upcoming.y + upcoming.height).toBeLessThanOrEqual(pad.y + 1);
    expect(notes.height).toBeGreaterThan(height * 0.65);
  }

  await button(laptop, 'Next').click();
  await expectStep(server).toBe(2);
  await laptop.keyboard.press('Space');
  await expectStep(server).toBe(3);
  await laptop.evaluate(axe.source);
  const { violations } = await laptop.evaluate(() => window.axe.run({ iframes: false }));
  expect(violations.map(({ id }) => id)).toEqual([]);

  const slideBox = await boxOf('#current');
  await button(laptop, 'Pen').click();
  await button(laptop, 'Undo').waitFor();
  expect(await boxOf('#current')).toEqual(slideBox);
});

test('paging keys page, whatever was clicked last and whatever is open', async () => {
  const { server, phone: laptop } = await startTalk({ slides: plainSlides(12) }, LAPTOP);
  let step = 1;
  const expectToPage = async (key) => {
    await laptop.keyboard.press(key);
    await expectStep(server).toBe(++step);
  };
  await laptop.getByRole('button', { name: 'Start timer' }).click();
  await expectToPage('Space');
  await button(laptop, 'Pen').click();
  await laptop.getByRole('radio', { name: 'Green' }).click();
  await expectToPage('ArrowRight');
  expect(await laptop.getByRole('radio', { name: 'Green' }).isChecked()).toBe(true);
  await button(laptop, 'Undo').click();
  await expectToPage('Space');
  await button(laptop, 'Menu').click();
  await laptop.getByRole('radio', { name: /Locked/ }).click();
  await expectToPage('ArrowDown');
  await laptop.keyboard.press('Escape');
  await button(laptop, 'Slides').click();
  await expectToPage('ArrowRight');
  await laptop.keyboard.type('b 1');
  await expectToPage('PageDown');
  expect(await laptop.getByRole('searchbox').inputValue()).toBe('b 1');
  await button(laptop, 'Close').click();
  await laptop.keyboard.press('B');
  await expect.poll(() => server.state()).toMatchObject({ blackout: true, browsing: 'locked' });
  await laptop.getByRole('button', { name: 'Pause timer' }).waitFor();
});

test('a wheel that is still turning leaves the next slide alone', async () => {
  const { server, phone: laptop } = await startTalk({ slides: plainSlides(2) }, LAPTOP);
  const { x, y } = await centreOf(laptop.locator('#current'));
  const devtools = await laptop.context().newCDPSession(laptop);
  // The events bring their own times, so a busy machine puts no pause between them.
  let timestamp = Date.now() / 1000;
  const turn = (afterSeconds) => {
    timestamp += afterSeconds;
    const wheel = { type: 'mouseWheel', x, y, deltaX: 0, deltaY: -100, modifiers: 2, timestamp };
    return devtools.send('Input.dispatchMouseEvent', wheel);
  };
  const expectScale = () => expect.poll(async () => (await server.state()).zoom?.scale);
  await turn(0);
  await expectScale().toBe(1.2);
  await server.post('/advance');
  await expectText(laptop, '#position').toBe('Slide 2 of 2');
  for (let turns = 0; turns < 3; turns++) await turn(0.05);
  await button(laptop, 'Blackout').click();
  await expect.poll(() => server.state()).toMatchObject({ blackout: true, zoom: null });
  await turn(1);
  await expectScale().toBe(1.2);
});

test('a tablet gets the same layout, and a phone on its side keeps its pad', async () => {
  const { phone: tablet } = await startTalk({}, { viewport: LAPTOP.viewport });
  const heightOf = async (selector) => (await tablet.locator(selector).boundingBox()).height;
  expect(await heightOf('#pad')).toBeLessThan(90);
  expect(await heightOf('#notes-panel')).toBeGreaterThan(0.65 * LAPTOP.viewport.height);
  await tablet.setViewportSize({ width: 932, height: 460 });
  await expect.poll(() => heightOf('#pad')).toBe(230);
});
