import { writeFileSync } from 'node:fs';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { QUIZ, openJoin } from '../participation/support.js';
import { makePdf } from '../pdf/make-pdf.mjs';
import { numbered, pdfFile } from '../pdf/support.js';
import { chromeOptions, picturesOf } from '../pictures/support.js';
import { button, expectText, revealDeck } from '../remote/talk.js';
import { swipe } from '../support/phone.js';
import { KEY, startServer } from '../support/server.js';

const CODE = 'if (a < b) {\n  swap(a, b);\n}';
const SLIDES = `
  <section><h2>Sorting &lt;b&gt;things</h2>
    <ul><li>Compare <code>a</code> and b<ol><li>first</li><li>second</li></ol></li>
      <li><a href="https://example.test/sort">Read more</a></li></ul>
    <pre><code>${CODE.replace('<', '&lt;')}</code></pre>
    <aside class="notes">PRIVATE-NOTE</aside></section>
  <section><h2>Second</h2><p class="fragment">Later</p></section>`;

const boxOf = (page, selector) => page.locator(selector).boundingBox();
const expectInSync = (server) => expect.poll(async () => (await server.state()).inSync);

/** The step whose picture has loaded and is on screen. */
const expectPicture = (page) =>
  expect.poll(() =>
    page.evaluate(() => {
      const image = document.querySelector('#slide img');
      const isShown = image?.naturalWidth && getComputedStyle(image).visibility === 'visible';
      return isShown ? Number(/(\d+)-\d+\.webp$/.exec(image.src)[1]) : null;
    }),
  );

async function expectClean(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} ${target}`));
  expect(found).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
  expect(page.errors).toEqual([]);
}

async function joinPdf(pages = numbered(9)) {
  const deck = pdfFile(pages);
  const server = await startServer({ deck });
  const page = await openJoin(server, { reducedMotion: 'reduce' });
  await expectPicture(page).toBe(1);
  return { deck, server, page };
}

test('a reader follows, pages within the speaker’s limit, and comes back', async () => {
  const { server, page } = await joinPdf();
  await expectInSync(server).toBe(1);
  await server.post('/advance');
  await expectPicture(page).toBe(2);
  await expectText(page, '#position').toBe('Slide 2 of 9');
  await expectText(page, '#announcement').toBe('Slide 2: Page 2');

  await swipe(page, 'left');
  await button(page, 'Next').tap();
  await expectText(page, '#slide-text').toBe('Page 4');
  await expectInSync(server).toBe(0);
  await server.post('/recede');
  await expectClean(page);
  await expectPicture(page).toBe(4);
  await button(page, 'Back to live').tap();
  await expectPicture(page).toBe(1);
  await expectInSync(server).toBe(1);

  await server.command({ type: 'browsing', mode: 'shown' });
  await server.post('/goto/7');
  await expectPicture(page).toBe(7);
  await button(page, 'Next').tap();
  await expectText(page, '#notice').toBe('That slide hasn’t been shown yet');
  await page.keyboard.press('ArrowLeft');
  await expectPicture(page).toBe(2);
  await server.command({ type: 'browsing', mode: 'locked' });
  await expectPicture(page).toBe(7);
  await swipe(page, 'right');
  await expectText(page, '#notice').toBe('The presenter has locked the slides');

  await server.command({ type: 'blackout' });
  await expectText(page, '#slide').toBe('Look at the speaker');
  await expectPicture(page).toBe(null);
  expect(await page.locator('main').innerText()).not.toContain('Page 7');
  await expectClean(page);
});

test('the picture has the speaker’s laser and zoom, and fills a phone that is sideways', async () => {
  const { server, page } = await joinPdf();
  const speaker = await server.connect({ token: KEY });
  const slide = await boxOf(page, '#slide');
  expect(slide).toMatchObject({ x: 0, y: 0, width: 390 });
  const expectDotAt = (across) =>
    expect
      .poll(async () => {
        const dot = await boxOf(page, '.dot');
        return (dot.x + dot.width / 2) / slide.width;
      })
      .toBeCloseTo(across, 2);
  speaker.socket.emit('point', { x: 6_000, y: 5_000 });
  await expectDotAt(0.6);
  await server.command({ type: 'zoom', zoom: { x: 5_000, y: 5_000, scale: 3 } });
  await expectDotAt(0.8);
  expect(await page.$eval('#slide', (slide) => slide.querySelector('img').width)).toBe(3 * 390);

  await page.setViewportSize({ width: 844, height: 390 });
  await expect.poll(async () => Math.round((await boxOf(page, '#slide')).height)).toBe(390);
  await server.command(QUIZ);
  await button(page, 'An array').waitFor();
  const option = await button(page, 'An array').boundingBox();
  expect(option.y + option.height).toBeLessThan(390);
  await expectClean(page);
});

test('the next picture is fetched ahead, a late one holds up no text, and a save is followed', async () => {
  const { deck, server, page } = await joinPdf();
  await page.waitForFunction(() =>
    performance.getEntriesByType('resource').some(({ name }) => /\/2-\d+\.webp$/.test(name)),
  );
  const held = [];
  await page.route('**/*.webp', (route) => held.push(route));
  await server.post('/advance');
  await expectPicture(page).toBe(2);
  await server.post('/goto/8');
  await expectText(page, '#slide-text').toBe('Page 8');
  await expectPicture(page).toBe(2);
  await page.unroute('**/*.webp');
  await Promise.allSettled(held.map((route) => route.continue()));
  await expectPicture(page).toBe(8);

  await page.evaluate(() => (window.isSamePage = true));
  writeFileSync(deck, makePdf([{ title: 'Preface' }, ...numbered(9)]));
  await expectText(page, '#position').toBe('Slide 8 of 10');
  await expectText(page, '#slide-text').toBe('Page 7');
  await expectPicture(page).toBe(8);
  await expectInSync(server).toBe(1);
  expect(await page.evaluate(() => window.isSamePage)).toBe(true);
});

test('an HTML deck is offered until it has pictures, and then has text to read and copy', async () => {
  const server = await startServer({ deck: revealDeck({ slides: SLIDES }), ...chromeOptions() });
  const page = await openJoin(server, { colorScheme: 'dark' });
  const fullDeck = page.getByRole('link', { name: 'Full deck' });
  expect(await fullDeck.getAttribute('href')).toBe(`${server.browserUrl}/`);
  await expectClean(page);

  await server.connect(await server.pair('remote'));
  await picturesOf(server).until({ status: 'ready' });
  await expectPicture(page).toBe(1);
  await expectText(page, '#slide-text h2').toBe('Sorting <b>things');
  expect(await page.locator('#slide-text ul ol li').allInnerTexts()).toEqual(['first', 'second']);
  expect(await page.locator('#slide-text a').getAttribute('href')).toBe(
    'https://example.test/sort',
  );
  expect(await page.content()).not.toContain('PRIVATE-NOTE');
  expect(await fullDeck.getAttribute('href')).toBe(`${server.browserUrl}/`);

  await server.command({ type: 'questions', on: true });
  await button(page, 'Copy').tap();
  await button(page, 'Copied').waitFor();
  await page.getByLabel('Your question').press('Control+V');
  expect(await page.getByLabel('Your question').inputValue()).toBe(CODE);
  await expectClean(page);

  const sizes = () =>
    Promise.all(
      ['#slide-text li', 'textarea'].map((selector) =>
        page.$eval(selector, (element) => parseFloat(getComputedStyle(element).fontSize)),
      ),
    );
  expect(await sizes()).toEqual([18, 18]);
  for (const name of ['Text size and colours', 'Larger text', 'Larger text', 'Light']) {
    await button(page, name).tap();
  }
  await expectClean(page);
  await page.reload();
  await expectPicture(page).toBe(1);
  await expect.poll(sizes).toEqual([24, 24]);
  const background = await page.$eval('body', (body) => getComputedStyle(body).backgroundColor);
  expect(background).toBe('rgb(255, 255, 255)');
});

test('a deck that is hosted elsewhere is offered at the address that its room was given', async () => {
  const server = await startServer();
  await server.command({ type: 'deck-url', url: 'https://site.test/talk.html' }, 'b');
  const page = await openJoin(server);
  await page.goto(`${server.browserUrl}/join?room=b`);
  expect(await page.getByRole('link', { name: 'Full deck' }).getAttribute('href')).toBe(
    'https://site.test/talk.html?room=b',
  );
});
