import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../protocol/limits.js';
import { readReport } from '../../remote/preview/reports.js';
import { drag, openRemote, swipe, untilConnected } from '../support/phone.js';
import { startServer } from '../support/server.js';
import {
  button,
  centreOf,
  expectPreview,
  expectShown,
  expectStep,
  expectText,
  openViewer,
  plainSlides,
  previewFrame,
  revealPage,
  SLIDES,
  startTalk,
} from './talk.js';

const withNotes = (notes) =>
  `<section><h2>SLIDE-1</h2><aside class="notes">${notes}</aside></section>`;

test('the previews, the count and the notes follow each step to the end', async () => {
  const { server, phone } = await startTalk();
  const steps = [
    ['SLIDE-1', 'Slide 1 of 4', '', 'NOTE-1'],
    ['SLIDE-2', 'Slide 2 of 4', '2 builds left', ''],
    ['BUILD-2-1 SLIDE-2', 'Slide 2 of 4', '1 build left', ''],
    ['BUILD-2-1 BUILD-2-2 SLIDE-2', 'Slide 2 of 4', '', ''],
    ['SLIDE-3', 'Slide 3 of 4', '', 'NOTE-3'],
    ['SLIDE-4', 'Slide 4 of 4', '', ''],
  ];
  for (const [i, [view, position, builds, notes]] of steps.entries()) {
    await expectPreview(phone, 'current').toBe(view);
    if (steps[i + 1]) await expectPreview(phone, 'upcoming').toBe(steps[i + 1][0]);
    await expectText(phone, '#position').toBe(position);
    await expectText(phone, '#builds').toBe(builds);
    await expectText(phone, '#notes').toBe(notes);
    expect(await phone.getByText('End of deck').isVisible()).toBe(i === 5);
    await swipe(phone, 'left');
  }
  await swipe(phone, 'right');
  await expectStep(server).toBe(5);
  expect(phone.errors).toEqual([]);
});

test('a preview is cropped to the slide’s own box, also after turning the phone', async () => {
  const { phone } = await startTalk();
  const greatestGap = async () => {
    const slide = await previewFrame(phone).locator('.slides').boundingBox();
    const shown = await phone.locator('#current-slide').boundingBox();
    return Math.max(...Object.keys(slide).map((side) => Math.abs(slide[side] - shown[side])));
  };
  await expect.poll(greatestGap).toBeLessThan(1);
  await phone.setViewportSize({ width: 844, height: 390 });
  await expect.poll(greatestGap).toBeLessThan(1);
});

test('long notes scroll without swiping, and keep their type size across a reload', async () => {
  const slides = withNotes('<p>A line to say.</p>'.repeat(60)) + plainSlides(2);
  const { server, phone } = await startTalk({ slides });
  const panel = phone.getByRole('region', { name: 'Notes' });
  const size = () =>
    phone.locator('#notes').evaluate((notes) => parseFloat(getComputedStyle(notes).fontSize));
  const usual = await size();
  await button(phone, 'Larger notes').tap();
  await expect.poll(size).toBeGreaterThan(usual);

  const from = await centreOf(panel);
  await drag(phone, [from], [{ x: from.x - 60, y: from.y - 100 }], { moves: 8 });
  await expect.poll(() => panel.evaluate(({ scrollTop }) => scrollTop)).toBeGreaterThan(0);
  await phone.reload();
  await untilConnected(phone);
  expect(await size()).toBeGreaterThan(usual);
  expect((await server.state()).step).toBe(1);
});

test('notes keep their formatting and nothing else; titles and names stay text', async () => {
  const markup = '<img src=x onerror="window.ran=1">';
  const server = await startServer();
  await server.pair('stage', 'main', markup);
  const notes = `<ul><li><b>Bold</b> <a href="javascript:window.ran=1">link</a></li></ul>${markup}
    <script>window.ran=1</script><style>*{display:none}</style><p id="pad" class="cover" style="color:red">End</p>`;
  const slides = [
    { title: 'First', steps: 1, notes },
    { title: markup, steps: 1 },
  ];
  await server.command({ type: 'outline', slides });
  const phone = await openRemote(server);

  await expectText(phone, '#upcoming-title').toBe(markup);
  const html = await phone.locator('#notes').innerHTML();
  expect(html.replace(/\n\s*/, '')).toBe('<ul><li><b>Bold</b> link</li></ul><p>End</p>');
  await button(phone, 'Slides').tap();
  await expectText(phone, '#slide-list').toContain(markup);
  await button(phone, 'Close').tap();
  await button(phone, 'Menu').tap();
  await expectText(phone, '#devices').toContain(markup);
  expect(await phone.evaluate(() => window.ran)).toBeUndefined();
});

test('plain notes keep their lines, their paragraphs and their direction', async () => {
  const { phone } = await startTalk({ slides: withNotes('One\n  line.\n  \n  مرحبا بكم!') });
  expect(await phone.locator('#notes p').allInnerTexts()).toEqual(['One\nline.', 'مرحبا بكم!']);
  const directions = (paragraphs) => paragraphs.map((one) => getComputedStyle(one).direction);
  expect(await phone.locator('#notes p').evaluateAll(directions)).toEqual(['ltr', 'rtl']);
});

test('a slide picked from the list is shown to a viewer from its start', async () => {
  const { server, phone } = await startTalk();
  const viewer = await openViewer(server);
  await button(phone, 'Slides').tap();
  await phone.getByRole('searchbox').fill('note-3');
  await expectText(phone, '#search-result').toBe('1 slide');
  await button(phone, '3 SLIDE-3').tap();
  await expectShown(viewer).toBe('SLIDE-3');
  await button(phone, 'Slides').tap();
  await button(phone, '2 SLIDE-2').tap();
  await expectShown(viewer).toBe('SLIDE-2');
});

test('search finds what is written, and a hit shows its words', async () => {
  const server = await startServer();
  const slides = [
    { title: 'Q and A', steps: 1, notes: '<p>Take a quick</p><p>question, 5 at most</p>' },
    { title: 'Limits', steps: 1, notes: 'Keep it &lt; 5 ms, and don’t <b>wor</b>ry' },
    { title: 'End', steps: 1, notes: `${'Œuvre ﬁnale é. '.repeat(9)}It's time for Q&amp;A` },
  ];
  await server.command({ type: 'outline', slides });
  const phone = await openRemote(server);
  await button(phone, 'Slides').tap();
  for (const [query, title, written] of [
    ['q&a', 'End', 'Q&A'],
    ['< 5', 'Limits', '< 5'],
    ["don't worry", 'Limits', 'don’t worry'],
    ['it’s', 'End', "It's"],
    ['quick question', 'Q and A', 'quick question'],
  ]) {
    // The field has the focus, without a tap on it.
    await phone.keyboard.press('ControlOrMeta+a');
    await phone.keyboard.insertText(query);
    await expectText(phone, '#search-result').toBe('1 slide');
    await expectText(phone, '#slide-list mark').toBe(written);
    await expectText(phone, '#slide-list').toContain(title);
  }
});

test('a list of 2,000 opens on the current slide, scrolls to its end and is searched', async () => {
  const server = await startServer();
  const slides = Array.from({ length: 2_000 }, (_, i) => ({ title: `Topic ${i + 1}`, steps: 2 }));
  slides[1_499].title = 'Crème brûlée';
  await server.command({ type: 'outline', slides });
  await server.command({ type: 'goto', step: 1_999 });
  const phone = await openRemote(server);
  await expectText(phone, '#position').toBe('Slide 1000 of 2000');

  await button(phone, 'Slides').tap();
  const { y } = await centreOf(phone.locator('[aria-current]'));
  expect(y).toBeGreaterThan(200);
  expect(y).toBeLessThan(700);
  expect(await phone.locator('#slide-list li').count()).toBeLessThan(150);
  await phone.locator('#slide-scroller').evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await button(phone, '2000 Topic 2000').tap();
  await expectStep(server).toBe(3_999);

  for (const [query, slide] of [
    ['BRULEE creme', 1_500],
    ['12', 12],
  ]) {
    await button(phone, 'Slides').tap();
    await phone.getByRole('searchbox').fill(query);
    await phone.keyboard.press('Enter');
    await expectText(phone, '#position').toBe(`Slide ${slide} of 2000`);
  }
});

test('without an outline the remote shows the step, and jumps by number', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  await button(phone, 'Slides').tap();
  const field = phone.getByRole('searchbox', { name: 'Slide number' });
  await field.fill('2.5');
  await button(phone, 'Go').tap();
  await expectText(phone, '#search-result').toContain('whole number');
  await field.fill('42');
  await button(phone, 'Go').tap();
  await expectText(phone, '#position').toBe('Slide 42');
});

test('an edit reaches the previews and the notes, also one made while the phone was away', async () => {
  const { deck, server, phone } = await startTalk();
  const save = (slides) => writeFileSync(join(deck, 'index.html'), revealPage(slides));
  save(`${SLIDES.replace('NOTE-1', 'Rewritten')}<section>SLIDE-5</section>`);
  await expectText(phone, '#position').toBe('Slide 1 of 5');
  await expectText(phone, '#notes').toBe('Rewritten');

  await server.stop();
  save('<section><h2>SLIDE-1</h2><p>BUILD-1-1</p></section><section>SLIDE-2</section>');
  const restarted = await startServer({ deck, port: server.port, data: server.data });
  await expectText(phone, '#position').toBe('Slide 1 of 2');
  await expectPreview(phone, 'current').toBe('BUILD-1-1 SLIDE-1');
  await expectText(phone, '#notes').toBe('');

  // This edit changes neither the number of slides nor their builds.
  await restarted.stop();
  save(`${withNotes('Added offline')}<section>SLIDE-2</section>`);
  await startServer({ deck, port: server.port, data: server.data });
  await expectText(phone, '#notes').toBe('Added offline');
  await expectPreview(phone, 'current').toBe('SLIDE-1');
});

test('a deck that grabs the focus, alerts or breaks out of frames leaves the remote alone', async () => {
  const ending = `<input autofocus><script>if (top !== self) {
    alert('Hello');
    try { top.location = 'about:blank'; } catch {}
    window.grab = () => { focus(); document.querySelector('input').focus(); };
  }</script>`;
  const { server, phone } = await startTalk({ ending });
  await previewFrame(phone).evaluate(() => window.grab());
  await expect.poll(() => phone.evaluate(() => document.activeElement.tagName)).toBe('BODY');
  await phone.keyboard.press('ArrowRight');
  await expectStep(server).toBe(2);
});

test('whatever a preview reports is cut to what the server accepts', async () => {
  const slide = { title: 'T'.repeat(999), steps: 1e9, notes: 'é'.repeat(60_000) };
  const { slides } = readReport({
    deckhand: 'outline',
    slides: [...Array(200).fill(slide), null, 7],
  });
  expect(slides.at(-1)).toEqual({ title: '', steps: 1, notes: '' });
  const server = await startServer();
  await server.command({ type: 'outline', slides });
  expect((await server.state()).lastStep).toBe(200 * LIMITS.stepsPerSlide + 2);

  const box = { left: 0, top: 0, width: NaN, height: 1 };
  for (const report of [null, 'ready', { deckhand: 'view', step: 1, box }]) {
    expect(readReport(report)).toBeUndefined();
  }
});
