import axe from 'axe-core';
import { expect, test } from 'vitest';
import { checkDeck } from '../../server/cli/check/index.js';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote } from '../support/phone.js';
import { startServer } from '../support/server.js';

const deck = 'public/demo';
const STEPS = 12;
const heading = (page) => page.locator('.current :is(h1, h2)').innerText();

test('the demo needs nothing from elsewhere, and hides its notes', async () => {
  const { report } = await checkDeck(deck, { keepNotes: false });
  expect(report).toMatch(
    /9 notes, hidden.*\n.*1 poll, ready to open\n.*none from other sites\n\nThe deck was not/,
  );
  const { url } = await startServer({ deck });
  expect(await (await fetch(url)).text()).not.toContain('marlinspike');
});

test('the demo follows through its builds, and has a unicorn and a sync button', async () => {
  const server = await startServer({ deck });
  const viewer = await openPage(server.browserUrl);
  await server.post('/goto/6');
  await expect.poll(() => viewer.locator('.build:visible').count()).toBe(2);
  await server.post('/cornify');
  await expect.poll(() => viewer.locator('.unicorn').count()).toBe(1);
  await server.post('/goto/11');
  await viewer.getByText('Turn Sync Off').click();
  await expect.poll(() => viewer.locator('.sync-button').innerText()).toBe('Turn Sync On');
  expect(viewer.errors).toEqual([]);
});

test('the demo has a poll, which only its notes give away', async () => {
  const server = await startServer({ deck });
  expect(await (await fetch(server.url)).text()).not.toContain('starboard');
  const viewer = await openPage(server.browserUrl, PHONE);
  const phone = await openRemote(server);
  await server.post('/goto/11');
  await phone.getByRole('button', { name: 'Open poll' }).tap();
  await viewer.getByRole('button', { name: 'The right' }).tap();
  await expect.poll(() => phone.locator('#poll-answered').innerText()).toBe('1 of 1 answered');
});

test('on a phone, every slide of the demo fits and is accessible', async () => {
  const { browserUrl } = await startServer({ deck });
  const phone = await openPage(browserUrl, { ...PHONE, reducedMotion: 'reduce' });
  await phone.evaluate(axe.source);
  const seen = new Set();
  for (let step = 1; step <= STEPS; step++) {
    seen.add(await heading(phone));
    const outside = await phone.evaluate(() => {
      const slide = document.querySelector('.deck').getBoundingClientRect();
      const parts = document.querySelectorAll('.current :is(h1, h2, p, li, button)');
      return [...parts].filter((part) => {
        const { right, bottom } = part.getBoundingClientRect();
        return right > Math.min(slide.right, innerWidth) || bottom > slide.bottom;
      }).length;
    });
    expect(outside, `step ${step}`).toBe(0);
    const { violations } = await phone.evaluate("axe.run({ runOnly: ['wcag2a', 'wcag2aa'] })");
    expect(
      violations.map(({ id }) => id),
      `step ${step}`,
    ).toEqual([]);
    await phone.getByRole('button', { name: 'Next' }).tap();
  }
  expect(seen.size).toBe(9);
});
