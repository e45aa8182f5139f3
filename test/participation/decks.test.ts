/** Polls in other engines: as each hands over its notes, and over each one's ways of paging. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import {
  button,
  expectShown,
  expectText,
  openViewer,
  revealDeck,
  startTalk,
} from '../remote/talk.js';
import { PHONE } from '../support/browser.js';
import { deckFolder, DECKS, enginePath, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { drag, openRemote } from '../support/phone.js';
import { startServer, startSite } from '../support/server.js';
import { openInWebKit } from '../support/webkit.js';
import { expectCounts, QUIZ, results } from './support.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const NOTE = `Poll: ${QUIZ.question}\n- An array *\n- A linked list`;
const PARSED = { kind: 'one', question: QUIZ.question, options: QUIZ.options, correct: [0] };

const WRITTEN_IN = {
  'a PDF'() {
    const pages = [{ idx: 0, label: '1', overlay: 0, note: NOTE }];
    const folder = tempFolder({
      'talk.pdf': readFileSync(pathOf('../pdf/samples/sidecar.pdf')),
      'talk.pdfpc': JSON.stringify({ pdfpcFormat: 2, pages }),
    });
    return `${folder}/talk.pdf`;
  },
  Marp() {
    const cwd = tempFolder({ 'slides.md': `# One\n\n<!--\n${NOTE}\n-->\n\n---\n\n# Two` });
    execFileSync(enginePath('.bin/marp'), ['--no-stdin', 'slides.md', '-o', 'index.html'], {
      cwd,
      stdio: 'ignore',
    });
    return cwd;
  },
  remark: () =>
    tempFolder({
      'remark.js': readFileSync(enginePath('remark-slide/out/remark.min.js')),
      'index.html': `<!doctype html><title>Talk</title><body><textarea id="source">\n# One\n???\n${NOTE}\n---\n# Two</textarea>
        <script src="remark.js"></script><script>remark.create()</script>`,
    }),
};

test.each(Object.keys(WRITTEN_IN))(
  'a poll written in %s opens, and stays off the audience’s copy',
  async (name) => {
    const server = await startServer({ deck: WRITTEN_IN[name]() });
    await button(await openRemote(server), 'Open poll').tap();
    await expect.poll(async () => (await results(server)).polls).toMatchObject([PARSED]);
    expect(await (await fetch(server.url)).text()).not.toContain('An array');
  },
);

test('a slide offers its polls in turn, and one that the deck repeats counts anew', async () => {
  const slide = (notes) => `<section><h2>A</h2><aside class="notes">${notes}</aside></section>`;
  const slides = slide(`${NOTE}\nRating: Sure?`) + slide(NOTE) + slide('Poll: Alone?');
  const { server, phone } = await startTalk({ slides });
  const opened = () =>
    expect.poll(async () => (await results(server)).polls.map(({ slide }) => slide));
  for (const question of [QUIZ.question, 'Sure?']) {
    await expectText(phone, '#poll-offer-question').toBe(question);
    await button(phone, 'Open poll').tap();
  }
  await opened().toEqual([1, 1]);
  await server.post('/advance');
  await expectText(phone, '#poll-offer-question').toBe(QUIZ.question);
  await button(phone, 'Open poll').tap();
  await opened().toEqual([1, 1, 2]);
  await server.post('/advance');
  await expectText(phone, '#poll-offer').toContain('needs two options');
});

/** Taps, types, swipes and scrolls in the sheet, in ways that a deck would page on. */
async function useSheet(server, viewer) {
  await server.command(QUIZ);
  await server.command({ type: 'questions', on: true });
  // Playwright's own aim misses on a page that a phone has shrunk.
  const centreOf = (locator) =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      const { offsetLeft, offsetTop } = visualViewport;
      return { x: x + width / 2 - offsetLeft, y: y + height / 2 - offsetTop };
    });
  const tap = async (locator) => {
    const { x, y } = await centreOf(locator);
    await viewer.touchscreen.tap(x, y);
  };

  await tap(button(viewer, 'An array'));
  await expectCounts(server).toEqual([1, 0]);
  for (const key of ['ArrowRight', 'PageDown', 'End', 'Space']) await viewer.keyboard.press(key);
  await tap(button(viewer, 'Ask a question'));
  await tap(viewer.getByLabel('Your question'));
  const text = 'n b . f o p s 3 ?';
  await viewer.keyboard.type(text);
  await tap(button(viewer, 'Ask'));
  await expect.poll(async () => (await results(server)).questions[0]?.text).toBe(text);
  const from = await centreOf(viewer.getByText('Ask the speaker'));
  await viewer.mouse.click(from.x, from.y);
  await viewer.mouse.wheel(0, 2_000);
  await drag(viewer, [from], [{ x: 20, y: from.y }]);
  await drag(viewer, [from], [{ x: from.x, y: 20 }]);
}

test.each(['reveal6', 'marp', 'remark', 'impress', 'shower', 's5', 'row-with-notes'])(
  'nothing that is done in the sheet pages %s',
  async (name) => {
    const deck = DECKS[name] ? await deckFolder(name) : pathOf(`../cases/${name}`);
    const server = await startServer({ deck });
    const viewer = await openViewer(server, PHONE);
    await server.post('/advance');
    await expectShown(viewer).toBe('SLIDE-2');
    await useSheet(server, viewer);
    expect(await shownOn(viewer)).toBe('SLIDE-2');
    // A viewer who had paged would be browsing alone, and stay behind.
    await server.post('/recede');
    await expectShown(viewer).toBe('SLIDE-1');
    expect(viewer.errors).toEqual([]);
  },
);

test('nothing that is done in the sheet scrolls a deck that pages by scrolling', async () => {
  const server = await startServer({ deck: pathOf('../cases/scroll-snap-no-script') });
  const viewer = await openViewer(server, PHONE);
  await viewer.evaluate(() => addEventListener('scroll', () => (window.hasScrolled = true)));
  await useSheet(server, viewer);
  expect(await viewer.evaluate(() => window.hasScrolled ?? scrollY)).toBe(0);
});

test('in WebKit, a viewer answers and asks over a deck on another site', async () => {
  const server = await startServer();
  const ending = `<script src="${server.browserUrl}/client.js"></script>`;
  const viewer = await openInWebKit(await startSite(revealDeck({ ending })));
  await server.command({ type: 'questions', on: true });
  await server.command(QUIZ);
  const click = async (selector) => {
    const find = (selector) => {
      const root = document.querySelector('deckhand-overlay')?.shadowRoot;
      const box = root?.querySelector(selector)?.getBoundingClientRect();
      return box?.width ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : null;
    };
    await viewer.drag(await vi.waitUntil(() => viewer.evaluate(find, selector), 20_000));
  };
  await click('.options button + button');
  await expectCounts(server).toEqual([0, 1]);
  await click('.openers button + button');
  await click('textarea');
  for (const key of 'n b') await viewer.press(key);
  await click('form button');
  await expect.poll(async () => (await results(server)).questions[0]?.text).toBe('n b');
  expect(await viewer.evaluate(() => window.Reveal.getIndices().h)).toBe(0);
});
