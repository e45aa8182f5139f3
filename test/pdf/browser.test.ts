import { writeFileSync } from 'node:fs';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { drag, fingersOn, onPreview, openRemote, swipe } from '../support/phone.js';
import { makePdf } from './make-pdf.mjs';
import { expectPicture, numbered, pdfFile, pictureOn, present, sample } from './support.js';

const button = (page, name) => page.getByRole('button', { name, exact: true });
const expectText = (page, selector) => expect.poll(() => page.locator(selector).innerText());
const expectRoom = (talk, part) => expect.poll(() => talk.state()).toMatchObject(part);

function recordPictures(page) {
  const names = new Set();
  page.on('request', (request) => names.add(/([\d-]+)\.webp$/.exec(request.url())?.[1]));
  return () => [...names].filter(Boolean);
}

test('the phone has previews, notes, a poll and a search of the text, and viewers follow it', async () => {
  const pages = [{ title: 'One' }, { title: 'Two' }, { title: 'Three', lines: ['a quokka'] }];
  const notes = { pages: [{ idx: 1, note: 'Ask **them**\nPoll: Which?\n- This *\n- That' }] };
  const talk = await present(pdfFile(pages, { files: { 'talk.pdfpc': JSON.stringify(notes) } }));
  const phone = await openRemote(talk, { deviceScaleFactor: 3 });
  await expectText(phone, '#position').toBe('Slide 1 of 3');
  await swipe(phone, 'left');
  await expectText(phone, '#notes strong').toBe('them');
  const preview = (which) => phone.frames().find((frame) => frame.name().endsWith(which));
  await expect.poll(() => pictureOn(preview('current'))).toMatch(/^2-(480|960)$/);
  await expect
    .poll(() => phone.locator('#upcoming :not(.late) > .picture img').getAttribute('src'))
    .toMatch(/\/3-(480|960)\.webp$/);

  const lateJoiner = await openPage(talk.browserUrl);
  await expectPicture(lateJoiner, 2);
  await button(phone, 'Open poll').tap();
  await expect
    .poll(() => talk.remote.last('poll'))
    .toMatchObject({ question: 'Which?', options: ['This', 'That'] });

  await button(phone, 'Slides').tap();
  await phone.getByRole('searchbox').fill('quokka');
  await expectText(phone, '#search-result').toBe('1 slide');
  await button(phone, '3 Three').tap();
  await expectPicture(lateJoiner, 3);
  expect([...phone.errors, ...lateJoiner.errors]).toEqual([]);
});

test('the laser and ink land on the same part of pages of any shape', async () => {
  const talk = await present(pdfFile([{ title: 'Wide' }, { title: 'Tall', rotate: 90 }]));
  const viewer = await openPage(talk.browserUrl, { viewport: { width: 1000, height: 800 } });
  const phone = await openRemote(talk);
  const expectAt = (mark, across, down) =>
    expect
      .poll(async () => {
        const picture = await viewer.locator('main img').boundingBox();
        const box = await viewer.locator(`deckhand-overlay ${mark}`).boundingBox();
        return [
          (box.x + box.width / 2 - picture.x) / picture.width,
          (box.y + box.height / 2 - picture.y) / picture.height,
        ];
      })
      .toEqual([expect.closeTo(across, 1), expect.closeTo(down, 1)]);
  const previewRatio = () =>
    phone.locator('#current-slide').evaluate((box) => box.clientWidth / box.clientHeight);

  for (const [index, ratio] of [16 / 9, 9 / 16].entries()) {
    await talk.command({ type: 'goto', step: index + 1 });
    await expectPicture(viewer, index + 1);
    await expect.poll(previewRatio).toBeCloseTo(ratio, 1);
    const fingers = await fingersOn(phone);
    await fingers.down(await onPreview(phone, 0.2, 0.8));
    await expectAt('.dot', 0.2, 0.8);
    await fingers.up();
  }
  await button(phone, 'Pen').tap();
  await drag(phone, [await onPreview(phone, 0.6, 0.2)], [await onPreview(phone, 0.9, 0.4)]);
  await expectAt('.ink path', 0.75, 0.3);
});

test('the stage’s keys, clicks and links move the room, and a save reloads it in place', async () => {
  const annotations = [
    '/Subtype /Link /Rect [300 0 400 100] /Dest [PAGE_2 /Fit]',
    '/Subtype /Link /Rect [500 0 600 100] /A << /S /URI /URI (http://site.test:1/more) >>',
  ];
  const path = pdfFile([...numbered(3), { title: 'Last', annotations }]);
  const talk = await present(path);
  const stage = await openPage(await talk.pairingLink('stage'));
  await expectRoom(talk, { lastStep: 4 });
  const expectStep = async (step) => {
    await expectRoom(talk, { step });
    await expectPicture(stage, step);
  };
  await stage.keyboard.press('PageDown');
  await expectStep(2);
  await stage.mouse.click(640, 300);
  await expectStep(3);
  await stage.keyboard.press('End');
  await expectStep(4);
  const outward = stage.getByRole('link', { name: 'http://site.test:1/more' });
  expect(await outward.getAttribute('target')).toBe('_blank');
  await stage.mouse.click(620, 630);
  await expectStep(2);

  writeFileSync(path, makePdf([{ title: 'Page 1' }, { title: 'Page 2', lines: ['edited'] }]));
  await expect
    .poll(() =>
      stage
        .locator('.text')
        .textContent()
        .catch(() => ''),
    )
    .toContain('edited');
  await expectRoom(talk, { lastStep: 2 });
  await expectStep(2);
});

test('a phone gets small pictures of the nearby pages only, swipes, and reads aloud', async () => {
  const talk = await present(pdfFile(numbered(40).map((page) => ({ ...page, lines: ['Body'] }))));
  const phone = await openPage(null, { ...PHONE, deviceScaleFactor: 3 });
  const fetched = recordPictures(phone);
  await phone.goto(talk.browserUrl);
  await expectRoom(talk, { inSync: 1 });
  await expect.poll(fetched).toEqual(['1-960', '2-960', '3-960']);
  await swipe(phone, 'left');
  await expectPicture(phone, 2);
  await expect.poll(fetched).toEqual(['1-960', '2-960', '3-960', '4-960']);

  expect(await phone.locator('main').ariaSnapshot()).toMatch(/heading "Page 2".*paragraph: Body/s);
  await phone.evaluate(axe.source);
  const { violations } = await phone.evaluate(() => window.axe.run());
  expect(violations.map(({ id }) => id)).toEqual([]);
});

test('a 4K screen has a pixel of picture for each of its own, also under zoom', async () => {
  const talk = await present(sample('second-screen.pdf'));
  const page = await openPage(talk.browserUrl, {
    viewport: { width: 1920, height: 1080 },
    deviceScaleFactor: 2,
  });
  await expect.poll(() => pictureOn(page)).toBe('1-3840');
  await talk.command({ type: 'zoom', zoom: { x: 1000, y: 1000, scale: 4 } });
  const sharpnessAt = (points) =>
    points.map(([x, y]) => {
      const top = [...document.images].findLast((image) => {
        const { left, right, top, bottom } = image.getBoundingClientRect();
        return left <= x && x < right && top <= y && y < bottom;
      });
      const { width } = document.querySelector('.slide').getBoundingClientRect();
      return (
        width > 7600 && top.naturalWidth / top.getBoundingClientRect().width / devicePixelRatio
      );
    });
  const corners = [
    [5, 5],
    [1915, 5],
    [5, 1075],
    [1915, 1075],
  ];
  await expect
    .poll(() => page.evaluate(sharpnessAt, corners))
    .toEqual(corners.map(() => expect.closeTo(1, 1)));
});

test('a picture that doesn’t come is replaced by the text, and fetched again', async () => {
  const talk = await present(pdfFile(numbered(9)));
  const page = await openPage(talk.browserUrl);
  await expectRoom(talk, { inSync: 1 });
  await page.route('**/*.webp', (route) => route.abort());
  await talk.command({ type: 'goto', step: 8 });
  const opacity = () => page.locator('.text').evaluate((text) => getComputedStyle(text).opacity);
  await expectText(page, 'h1').toBe('Page 8');
  await expect.poll(opacity).toBe('1');
  await page.unroute('**/*.webp');
  await expectPicture(page, 8);
  expect(await opacity()).toBe('0');
});
