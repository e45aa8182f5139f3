import axe from 'axe-core';
import { expect, test } from 'vitest';
import { numbered, pdfFile } from '../pdf/support.js';
import { openRemote } from '../support/phone.js';
import { startServer } from '../support/server.js';
import {
  button,
  expectPreview,
  expectStep,
  expectText,
  plainSlides,
  previewFrame,
  startTalk,
} from './talk.js';

const expectPictureIn = (phone, selector) =>
  expect.poll(() =>
    phone.evaluate((selector) => {
      const image = document.querySelector(`${selector} img`);
      const isShown = image?.naturalWidth && image.checkVisibility({ opacityProperty: true });
      return isShown ? Number(/(\d+)-\d+\.webp$/.exec(image.src)[1]) : null;
    }, selector),
  );

async function expectClean(phone) {
  await phone.evaluate(axe.source);
  const { violations } = await phone.evaluate(() => window.axe.run(document, { iframes: false }));
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} ${target}`));
  expect(found).toEqual([]);
}

test('thumbnails load as they come into view; a look is private, and a jump has a way back', async () => {
  const server = await startServer({ deck: pdfFile(numbered(60)) });
  const phone = await openRemote(server, { reducedMotion: 'reduce' });
  await expectText(phone, '#position').toBe('Slide 1 of 60');
  await server.post('/advance');
  await expectPictureIn(phone, '#upcoming').toBe(3);
  expect(previewFrame(phone, 'upcoming')).toBeUndefined();

  const fetched = [];
  phone.on('request', (request) => fetched.push(/(\d+)-480\.webp$/.exec(request.url())?.[1]));
  await button(phone, 'Slides').tap();
  await expectPictureIn(phone, '[aria-posinset="8"]').toBe(8);
  const [first, second] = await Promise.all(
    ['1 Page 1', '2 Page 2'].map((name) => button(phone, name).boundingBox()),
  );
  expect(second.y).toBe(first.y);
  expect(Math.max(...fetched.filter(Boolean))).toBeLessThan(16);
  await expectClean(phone);

  await phone.locator('#slide-scroller').evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await expectPictureIn(phone, '[aria-posinset="60"]').toBe(60);
  await button(phone, 'Look at slide 58 privately').tap();
  await button(phone, 'Look at the slide after').tap();
  await expectPictureIn(phone, '#private-look').toBe(59);
  await expectClean(phone);
  expect(await server.state()).toMatchObject({ step: 2, furthest: 2 });

  await button(phone, 'Show to everyone').tap();
  await expectStep(server).toBe(59);
  await phone.reload();
  await button(phone, 'Return to 2').tap();
  await expect.poll(server.state).toMatchObject({ step: 2, skipped: [[3, 58]] });
  await phone.locator('#return').waitFor({ state: 'detached' });
  expect(phone.errors).toEqual([]);
});

test('without pictures, the grid marks ink and polls, and a look runs the deck', async () => {
  const slides = `${plainSlides(2)}<section><h2>SLIDE-3</h2><p class="fragment">BUILD-3-1</p>
    <aside class="notes">Rating: How was it?</aside></section>`;
  const { server, phone } = await startTalk({ slides });
  await server.command({ type: 'ink', slide: 2, stroke: { color: '#ff0000', points: [1, 1] } });
  await button(phone, 'Slides').tap();
  const marked = (name) =>
    phone
      .getByRole('listitem')
      .filter({ has: phone.getByRole('img', { name }) })
      .evaluateAll((items) => items.map((item) => item.getAttribute('aria-posinset')));
  await expect.poll(() => marked('Has ink')).toEqual(['2']);
  expect(await marked('Has a poll')).toEqual(['3']);

  await button(phone, 'Look at slide 3 privately').tap();
  await expectPreview(phone, 'private').toBe('BUILD-3-1 SLIDE-3');
  await expectText(phone, '#private-look').toContain('How was it?');
  await button(phone, 'All slides').tap();
  await button(phone, '3 SLIDE-3').waitFor();
  expect(await server.state()).toMatchObject({ step: 1, furthest: 1 });
});
