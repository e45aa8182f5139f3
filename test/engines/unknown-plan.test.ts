/** Decks such as frameworks build, and what a presenter's copy learns of a deck for its viewers. */
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { shownOn, viewsOf } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { openRemote } from '../support/phone.js';
import { listen, startServer } from '../support/server.js';
import { openPreviews, startTalk } from './contract.js';
import { hashDeck, keyedDeck, rowDeck } from './home-made.js';

const CASES = JSON.parse(readFileSync('test/cases/cases.json', 'utf8'));
const caseNamed = (name) => CASES.find((each) => each.name === name);
const VIEWS = viewsOf('reveal6');
const BY_CLASS = 'section:not(.on) { display: none }';

async function startLearnt(deck, lastStep) {
  const server = await startServer({ deck });
  const stage = await openPage(await server.pairingLink('stage'));
  await expect.poll(async () => (await server.state()).lastStep).toBe(lastStep);
  await stage.close();
  return server;
}

/** Opens a viewer on `step`. It records its keys, its hashes and the pages that it loads. */
async function joinAt(server, step, view, path = '') {
  await server.post(`/goto/${step}`);
  const page = Object.assign(await openPage(null), { documents: 0 });
  page.on('request', (request) => (page.documents += Number(request.isNavigationRequest())));
  await page.addInitScript(() => {
    window.heard = [];
    addEventListener('keydown', ({ key }) => heard.push(key), true);
    addEventListener('hashchange', () => heard.push(location.hash));
  });
  await page.goto(server.browserUrl + path);
  await expect
    .poll(async () => [(await server.state()).inSync, await shownOn(page)])
    .toEqual([1, view]);
  return page;
}

test('a slide beside its progress bar is no row, and finding that out costs nothing', async () => {
  const talk = await startTalk(
    'test/cases/bar-taken-for-slide',
    caseNamed('bar-taken-for-slide').views,
  );
  await talk.page.evaluate(() => {
    window.hashes = [];
    addEventListener('hashchange', () => hashes.push(location.hash));
  });
  await talk.goTo(1, 2, 3, 2);
  expect(await talk.page.evaluate('hashes')).toEqual(['#slide=2', '#slide=3', '#slide=2']);
  expect(talk.loads).toBe(1);
});

test('slides that are mounted after the move are waited for, with no presenter', async () => {
  const { views, titles } = caseNamed('mounted-after-pan');
  const deck = 'test/cases/mounted-after-pan';
  await joinAt(await startServer({ deck }), 7, views[6]);
  const [preview] = await openPreviews(deck);
  expect((await preview.told('outline')).slides).toMatchObject(
    titles.map((title, index) => ({ title, steps: index === 2 ? 2 : 1 })),
  );
});

test('a strip that a running script pans is not pressed again meanwhile', async () => {
  const css =
    'html { overflow: hidden } main { display: flex } section { flex: 0 0 100vw; height: 100vh }';
  const habit = `let x = 0;
    draw = () => {};
    setInterval(() => {
      if (x === at * 100) return;
      x += Math.sign(at * 100 - x) * 2;
      main.style.translate = -x + 'vw';
    }, 16);
    window.heard = [];
    addEventListener('keydown', ({ key }) => key !== 'Unidentified' && heard.push(key))`;
  const talk = await startTalk(rowDeck(css, { habit }), caseNamed('buttons-only').views);
  await talk.goTo(1, 3);
  expect(await talk.page.evaluate('heard')).toEqual(['ArrowRight', 'ArrowRight']);
});

test('a title has the spaces that its styles give it', async () => {
  const letters = [...'Hi'].map((letter) => `<i>${letter}</i>`).join('');
  const slides = `<section><h1><b style="display: block">Part</b>One<b hidden>Two</b></h1></section>
    <section><h1 style="display: flex">${letters}</h1></section>
    <section><h1>Un<b>broken</b></h1></section>`;
  const [preview] = await openPreviews(rowDeck(BY_CLASS, { slides }));
  const outline = await preview.told('outline');
  expect(outline.slides.map(({ title }) => title)).toEqual(['Part One', 'Hi', 'Unbroken']);
});

test.each(['markdown-comment-notes', 'named-end-fence'])(
  'the notes of %s reach the phone, and its viewers get a plan without them',
  async (name) => {
    const server = await startServer({ deck: `test/cases/${name}` });
    await server.post('/goto/5');
    const phone = await openRemote(server);
    await expect
      .poll(() => phone.locator('#notes').innerText())
      .toBe('NOTE-5 look up from the lectern here');
    const plan = await (await fetch(`${server.url}/api/paging`)).text();
    expect(JSON.parse(plan).slides).toHaveLength(5);
    expect(plan).not.toContain('NOTE');
  },
);

describe('once a presenter has learnt a deck, a viewer', () => {
  test('presses only the keys that work, also when it is opened in the middle', async () => {
    const habit = `onKey = ({ key }) => ({ j: next, k: back })[key]?.();
      at = Number(location.hash.slice(1))`;
    const server = await startLearnt(keyedDeck(habit), 7);
    const late = await joinAt(server, 5, VIEWS[4]);
    expect(await late.evaluate('heard')).toEqual(['j', 'j', 'j', 'j']);
    await late.close();

    const reopened = await joinAt(server, 3, VIEWS[2], '/#5');
    expect(new Set(await reopened.evaluate('heard'))).toEqual(new Set(['j', 'k']));
    expect([late.documents, reopened.documents]).toEqual([1, 1]);
  });

  test('writes no hash but that of its step', async () => {
    const server = await startLearnt(hashDeck(`Number(/^#slide(\\d+)$/.exec(hash)?.[1]) - 1`), 5);
    const late = await joinAt(server, 4, 'SLIDE-4');
    expect(await late.evaluate('heard')).toEqual(['#slide4']);
  });

  test('jumps by the hash in a deck whose slides are slow to come', async () => {
    const habit = `const draw = () => (document.querySelector('h1').textContent = 'SLIDE-' + at());
      const at = () => Number(location.hash.slice(1)) || 1;
      onhashchange = () => {
        const began = performance.now();
        (function frame() {
          document.body.style.top = performance.now() + 'px';
          if (performance.now() - began < 500) requestAnimationFrame(frame); else draw();
        })();
      };
      onkeydown = ({ key }) => {
        const to = at() + { ArrowRight: 1, ArrowLeft: -1 }[key];
        if (to > 0 && to < 9) location.hash = to;
      };
      draw()`;
    const deck = tempFolder({ 'index.html': `<h1></h1><script>${habit}</script>` });
    const server = await startLearnt(deck, 8);
    const late = await joinAt(server, 7, 'SLIDE-7');
    expect(await late.evaluate('heard')).toEqual(['#7']);
    await server.post('/recede');
    await expect.poll(() => shownOn(late)).toBe('SLIDE-6');
    expect(late.documents).toBe(1);
  });
});

test('a deck that nobody has paged has heard no key, and its hidden copy posts nothing', async () => {
  const posts = [];
  const own = await listen(
    createServer((request, response) => response.end(`${posts.push(request.url)}`)),
  );
  const habit = `addEventListener('keydown', () => (window.heardKey = true));
    const plain = go;
    go = (to) => {
      plain(to);
      fetch('${own.url}/fetch', { method: 'POST', mode: 'no-cors' });
      navigator.sendBeacon('${own.url}/beacon');
      const request = new XMLHttpRequest();
      request.open('POST', '${own.url}/request');
      request.send();
    }`;
  const server = await startServer({ deck: rowDeck(BY_CLASS, { habit }) });
  const stage = await openPage(
    (await server.pairingLink('stage')).replace('talk.test', '127.0.0.1'),
  );
  await expect.poll(async () => (await server.state()).lastStep).toBe(5);
  expect(await stage.evaluate('window.heardKey')).toBeUndefined();
  await server.post('/advance');
  await expect.poll(() => posts.toSorted()).toEqual(['/beacon', '/fetch', '/request']);
});

test('a timer that the deck cancels with clearInterval is not hurried', async () => {
  const habit = `const plain = go;
    go = (to) => { plain(to); clearInterval(setTimeout(() => plain(0), 500)); }`;
  await (await startTalk(rowDeck(BY_CLASS, { habit }), caseNamed('buttons-only').views)).goTo(4);
});

test('the room keeps of a plan only what is well-formed, and only while it has that outline', async () => {
  const server = await startServer();
  const planOf = async () => (await (await fetch(`${server.url}/api/paging`)).json()).slides;
  const moves = [{ control: 'j', settleMs: 300 }];
  const paging = { by: 'row', element: -1, hash: 'javascript:0', moves: [...moves, 7], more: 1 };
  await server.command({ type: 'outline', slides: [{ title: 'A', steps: 1, notes: 'B', paging }] });
  expect(await planOf()).toEqual([{ title: 'A', steps: 1, paging: { by: 'row', moves } }]);
  await server.command({ type: 'outline', slides: [{ title: 'A', steps: 1, paging: 'row' }] });
  expect(await planOf()).toBeNull();
});
