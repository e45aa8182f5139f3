import { expect, onTestFinished, test, vi } from 'vitest';
import { openJoin } from '../participation/support.js';
import { chromeOptions } from '../pictures/support.js';
import { numbered, pdfFile } from '../pdf/support.js';
import {
  button,
  expectStep,
  expectText,
  openViewer,
  revealDeck,
  SLIDES,
  tapInMenu,
} from '../remote/talk.js';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { everyLayerOf, handoutOf, line, readHandout } from './support.js';

test('an HTML deck is printed as text, with its builds and ink and without its notes', async () => {
  const slides = `${SLIDES}
    <section data-visibility="hidden"><h2>HIDDEN</h2></section>
    <section><h2>SLIDE-5</h2><div class="r-stack"><p class="fragment fade-out" data-fragment-index="0">FIRST</p>
      <p class="fragment" data-fragment-index="0">SECOND</p></div></section>`;
  const ending = `<script>onbeforeprint = () => document.body.prepend('FOR PAPER')</script>`;
  const server = await startServer({ deck: revealDeck({ slides, ending }), ...chromeOptions() });
  await server.command({ type: 'ink', slide: 1, stroke: line('#ff0000', 0, 5000, 2000, 5000) });
  await server.command({ type: 'end', share: true });
  const waiting = await fetch(`${server.url}/handout.pdf`, { headers: { Accept: 'text/html' } });
  expect(await waiting.text()).toMatch(/Making the handout|^%PDF/);

  const handout = await handoutOf(server);
  expect(handout.pages).toEqual([
    'SLIDE-1',
    'SLIDE-2 BUILD-2-1 BUILD-2-2',
    'SLIDE-3',
    'SLIDE-4',
    'SLIDE-5 FIRST',
    'SLIDE-5 SECOND',
  ]);
  expect(handout.pictures).toBe(0);
  // The slide's box starts at 13% of the window's width.
  expect([handout.colourAt(1, 0.05, 0.5), handout.colourAt(1, 0.2, 0.5)]).toEqual([
    '#ffffff',
    '#ff0000',
  ]);
  expect(await everyLayerOf(handout.bytes)).not.toMatch(/NOTE-|HIDDEN/);
}, 180_000);

test('a week of a course: a rehearsal, a plan, a fresh start, the talk and its end', async () => {
  const server = await startServer({ deck: pdfFile(numbered(4)) });
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const later = (minutes) => vi.setSystemTime(Date.now() + minutes * 60_000);
  for (const minutes of [1, 3, 0]) {
    await server.post('/advance');
    later(minutes);
  }
  later(20 * 60);

  const phone = await openRemote(server);
  await expectText(phone, '#continue-title').toBe('Continue at slide 4, or start afresh?');
  await button(phone, 'Start afresh').tap();
  await expectStep(server).toBe(1);
  await tapInMenu(phone, 'Handout and times');
  await phone.getByLabel('Run', { exact: true }).selectOption('first');
  await expectText(phone, '#slide-times').toMatch(/Page 2\s+1:0\d\s+3\s+Page 3\s+3:0\d/);
  await button(phone, 'Keep as the plan').tap();
  await button(phone, 'Drop the plan').waitFor();

  await server.post('/advance');
  later(3.2);
  await phone.reload();
  await expectText(phone, '#plan-status').toMatch(/^[23] min behind$/);

  const stage = await openPage(await server.pairingLink('stage'));
  const [viewer, reader] = [await openViewer(server, PHONE), await openJoin(server)];
  await tapInMenu(phone, 'End talk', 'End and share the handout');
  await stage.getByRole('img', { name: 'QR code of the address' }).waitFor();
  await expectText(phone, '#ended').toContain('The handout is ready');
  for (const page of [viewer, reader]) {
    const address = await page.getByRole('link', { name: 'Get the handout' }).getAttribute('href');
    expect(address).toBe(`${server.browserUrl}/handout.pdf`);
  }
  await button(phone, 'Times').tap();
  const [saved] = await Promise.all([
    phone.waitForEvent('download'),
    button(phone, 'Download handout').tap(),
  ]);
  expect(readHandout(await saved.path()).pages).toHaveLength(4);

  await stage.keyboard.press('ArrowRight');
  await stage.getByText('Thank you').waitFor({ state: 'detached' });
  await server.command({ type: 'end' });
  await viewer.getByText('The talk is over').waitFor();
  await reader.getByText('The talk is over').waitFor();
  await server.stop();
  await expectText(phone, '#connection').toBe('Reconnecting…');
  await expect.poll(() => viewer.locator('.badge').textContent()).toContain('Reconnecting');
  for (const page of [viewer, reader]) {
    expect(await page.getByText('The talk is over').isVisible()).toBe(true);
    expect(await page.getByText('Reconnecting').isVisible()).toBe(false);
  }
}, 180_000);
