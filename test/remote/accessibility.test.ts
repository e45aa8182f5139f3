import axe from 'axe-core';
import { expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote, swipe } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { button, expectStep, expectText, SLIDES, startTalk } from './talk.js';

const STILL = { reducedMotion: 'reduce' };

async function expectClean(page) {
  await page.evaluate(axe.source);
  // The previews are the author's deck, and hidden from assistive technology.
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target }) => `${id}: ${target}`),
  );
  expect(found).toEqual([]);
}

test('every sheet and state of a talk is clean under axe, and breaks no content policy', async () => {
  const slides = SLIDES.replace('</h2>', '</h2><audio></audio><video></video>');
  const { server, phone } = await startTalk(
    { slides },
    { ...STILL, viewport: { width: 360, height: 640 } },
  );
  const complaints = [];
  phone.on(
    'console',
    (line) => /Content Security Policy/.test(line.text()) && complaints.push(line.text()),
  );
  await phone.reload();
  await button(phone, 'Play audio').waitFor();
  await expectClean(phone);

  await server.command({ type: 'zoom', zoom: { x: 5_000, y: 5_000, scale: 2 } });
  await server.command({ type: 'link', url: server.browserUrl });
  await server.command({ type: 'timer-target', targetMs: 1 });
  await server.command({ type: 'timer', action: 'start' });
  const tour = [
    ['Pen', 'Blackout'],
    ['Slides'],
    ['Close', 'Menu'],
    ['First slide'],
    ['Cancel', 'Stage link'],
  ];
  for (const taps of tour) {
    for (const name of taps) await button(phone, name).tap();
    if (taps.includes('Stage link')) await button(phone, 'Done').waitFor();
    await expectClean(phone);
  }
  expect(complaints).toEqual([]);
});

test('so are the pages for pairing, for a deck’s address and for a lost connection', async () => {
  const server = await startServer();
  const stranger = await openPage(`${server.browserUrl}/remote`, PHONE);
  await expectText(stranger, '#gate').toContain('not paired');
  await expectClean(stranger);

  const phone = await openRemote(server, STILL);
  await button(phone, 'Give the address').tap();
  await expectClean(phone);
  await button(phone, 'Cancel').tap();
  await server.stop();
  await swipe(phone, 'left');
  await phone.getByRole('alert').getByText('Swipe dropped').waitFor();
  await expectClean(phone);
});

test('a keyboard alone jumps to a slide, and a screen reader hears where it is', async () => {
  const { server, phone } = await startTalk();
  const tabTo = async (name) => {
    const focused = button(phone, name).and(phone.locator(':focus'));
    for (let presses = 0; presses < 20 && !(await focused.count()); presses++) {
      await phone.keyboard.press('Tab');
    }
    await phone.keyboard.press('Enter');
  };
  await tabTo('Slides');
  await tabTo('2 SLIDE-2');
  await expectStep(server).toBe(2);
  await phone
    .getByRole('status')
    .filter({ hasText: /Slide 2 of 4\s*2 builds left/ })
    .waitFor();
  expect(await phone.evaluate(() => document.activeElement.ariaLabel)).toBe('Slides');
});

test('nothing moves by itself under reduced motion', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  const animations = () => phone.evaluate(() => document.getAnimations().length);
  await server.stop();
  await expect.poll(animations).toBeGreaterThan(0);
  await phone.emulateMedia(STILL);
  await expect.poll(animations).toBe(0);
});
