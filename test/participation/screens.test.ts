import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { button, expectText, plainSlides, startTalk } from '../remote/talk.js';
import { openPage, PHONE } from '../support/browser.js';
import { swipe } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { act, crowd, expectCounts, joinAs, openJoin, QUIZ, results, WORDS } from './support.js';

const HOSTILE = '<img src=x onerror="document.title=1"><b>Why</b>?';
const STILL = { reducedMotion: 'reduce' };
const slides = `${plainSlides(1)}
  <section><h2>SLIDE-2</h2><aside class="notes">
    Poll: Which is faster to append to?
    - An array *
    - A linked list
  </aside></section>
  <section><h2>SLIDE-3</h2></section>`;

const expectSeen = (page, text) => page.getByText(text).first().waitFor();
const screenOf = (stage) => stage.locator('deckhand-overlay .screen');

/** With SCREENSHOTS set to a folder, each screen that is checked is saved there, to be looked at. */
async function expectClean(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/${name}.png` });
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    window.axe.run(document.querySelector('deckhand-overlay') ?? document, { iframes: false }),
  );
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target }) => `${id}: ${target}`),
  );
  expect(found, name).toEqual([]);
  expect(await page.locator('img[src=x]').count()).toBe(0);
  expect(page.errors).toEqual([]);
}

test('a quiz in the notes: opened, answered, revealed, left behind and downloaded', async () => {
  const { server, phone } = await startTalk({ slides }, STILL);
  const stage = await openPage(await server.pairingLink('stage'));
  const viewer = await openPage(server.browserUrl, PHONE);
  const joined = await openJoin(server);
  await expectSeen(joined, 'You’re in');
  await expectClean(joined, 'join-idle');
  const padPlaces = () =>
    Promise.all(['#pad', '#next', '#position'].map((part) => phone.locator(part).boundingBox()));
  const places = await padPlaces();
  expect(await button(phone, 'Open poll').isVisible()).toBe(false);

  await swipe(phone, 'left');
  await expectText(phone, '#position').toBe('Slide 2 of 3');
  await button(phone, 'Open poll').waitFor();
  await expectClean(phone, 'remote-offer');
  await button(phone, 'Open poll').tap();
  await button(viewer, 'A linked list').tap();
  await button(viewer, 'An array').tap();
  await expectText(phone, '#poll-summary').toMatch(
    /1 of 2 answered\s+An array: 1 · A linked list: 0/,
  );
  await button(joined, 'A linked list').tap();
  await expectCounts(server).toEqual([1, 1]);
  await viewer.reload();
  await viewer.getByRole('button', { name: 'An array', pressed: true }).waitFor();
  await expectText(stage, '.screen').toMatch(
    /^Choose one\s+Which is faster to append to\?\s+An array\s+A linked list\s+Scan to answer\s+\S+\/join$/,
  );
  expect(await screenOf(stage).getByRole('img', { name: 'QR code' }).isVisible()).toBe(true);
  expect(await padPlaces()).toEqual(places);
  for (const [name, page] of Object.entries({ remote: phone, stage, viewer, join: joined })) {
    await expectClean(page, `${name}-open`);
  }
  await phone.locator('#poll-summary').tap();
  await expectClean(phone, 'remote-sheet');
  await button(phone, 'Close').tap();

  await button(phone, 'Reveal').tap();
  await expectText(stage, '.screen').toMatch(/An array\s*✓ Right\s+50% 1\s+A linked list\s+50% 1/);
  await expectText(joined, '.bars').toMatch(/A linked list\s*Your answer/);
  await expectSeen(viewer, '✓ Right');
  for (const [name, page] of Object.entries({ stage, viewer })) {
    await expectClean(page, `${name}-revealed`);
  }

  await swipe(phone, 'left');
  await screenOf(stage).waitFor({ state: 'hidden' });
  await viewer.locator('.dock').waitFor({ state: 'hidden' });
  await button(phone, /^Polls/).tap();
  const download = async (name) => {
    const [file] = await Promise.all([phone.waitForEvent('download'), button(phone, name).tap()]);
    return readFileSync(await file.path(), 'utf8');
  };
  expect(await download('Download CSV')).toMatch(
    /^\ufeff"type".*"poll",2,"SLIDE-2",.*"An array",1,2/s,
  );
  const downloaded = JSON.parse(await download('Download JSON'));
  const latest = await results(server);
  // The clock of the slide on show has run on since the download.
  const secondsThen = downloaded.slides.at(-1).seconds;
  expect(latest.slides.at(-1).seconds).toBeGreaterThanOrEqual(secondsThen);
  latest.slides.at(-1).seconds = secondsThen;
  expect(downloaded).toEqual(latest);
  await button(phone, 'Clear results').tap();
  await button(phone, 'Delete').tap();
  await expect.poll(async () => (await results(server)).polls).toEqual([]);
});

test('quick polls, a struck word, and the largest poll, on the stage', async () => {
  const { server, phone } = await startTalk(
    { slides },
    { ...STILL, viewport: { width: 360, height: 640 } },
  );
  const stage = await openPage(await server.pairingLink('stage'), {
    viewport: { width: 1024, height: 768 },
  });
  const joined = await openJoin(server);
  const voters = await crowd(server, 24);
  const quickPoll = async (name, question) => {
    await button(phone, /^Polls/).tap();
    await button(phone, name).tap();
    await expect
      .poll(() => voters.every(({ last }) => last('poll')?.question === question))
      .toBe(true);
  };

  await quickPoll('A to D', 'A, B, C or D?');
  await expectSeen(stage, 'A, B, C or D?');
  expect((await screenOf(stage).boundingBox()).width).toBeLessThan(1024 / 3);
  await expectClean(stage, 'stage-letters');
  await phone.locator('#poll-summary').tap();
  await button(phone, 'Take it off the stage').tap();
  await screenOf(stage).waitFor({ state: 'hidden' });
  await button(phone, 'Close').tap();

  await quickPoll('1 to 5', 'How would you rate it?');
  await Promise.all(voters.map((voter, at) => voter.choose([4, 3, 4, 2, 3, 1][at % 6])));
  await button(joined, '5').tap();
  await expectSeen(phone, '25 of 25 answered');
  await expectClean(joined, 'join-rating');
  await expectClean(stage, 'stage-rating');
  await button(phone, 'Reveal').tap();
  await expectSeen(stage, 'Mean 3.9 of 5');
  await expectClean(stage, 'stage-mean');

  await quickPoll('Words', 'In a word?');
  const words = 'clear fast clear 面白い useful clear dense fast Größe inspiring long مفيد'.split(
    ' ',
  );
  await Promise.all(voters.map((voter, at) => voter.answer({ text: words[at % words.length] })));
  await joined.getByLabel('Your word').fill('<img src=x>');
  await button(joined, 'Send').tap();
  await expectSeen(joined, '“<img src=x>” is in');
  await button(phone, 'See words').tap();
  await button(phone, 'Strike dense').tap();
  await button(phone, 'Strike dense').waitFor({ state: 'detached' });
  await expectClean(phone, 'remote-words');
  await button(phone, 'Reveal').tap();
  await expectText(stage, '.screen').toContain('<img src=x>');
  expect(await screenOf(stage).innerText()).not.toContain('dense');
  await expectClean(stage, 'stage-words');

  const long = 'A long option that goes on and on, ';
  const options = Array.from({ length: 12 }, (_, at) => `${at} ${long.repeat(at % 3 ? 1 : 5)}`);
  await server.command({ type: 'poll', kind: 'several', question: HOSTILE.repeat(5), options });
  for (const at of [1, 11, 2, 1]) await joined.locator('.options button').nth(at).tap();
  await expectCounts(server).toEqual([0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
  for (const action of ['show', 'reveal']) {
    await act(server, action);
    await expectSeen(stage, action === 'show' ? 'Choose one or more' : '1 answer');
    const { y, height } = await stage.locator('.screen .content').boundingBox();
    expect([y >= 0, y + height <= 768]).toEqual([true, true]);
    await expectClean(stage, `stage-largest-${action}`);
  }

  // A server that dies must not leave the talk covered.
  await server.stop();
  await expect
    .poll(async () => (await stage.keyboard.press('ArrowRight'), screenOf(stage).isVisible()))
    .toBe(false);
});

test('questions: asked, approved, upvoted, shown and answered, and the pace', async () => {
  const { server, phone } = await startTalk(
    { slides },
    { ...STILL, viewport: { width: 360, height: 740 } },
  );
  const stage = await openPage(await server.pairingLink('stage'));
  const viewer = await openPage(server.browserUrl, PHONE);
  const joined = await openJoin(server);
  await button(phone, /^Polls/).tap();
  await expectClean(phone, 'remote-unused');
  await button(phone, 'Open the floor').tap();
  await button(phone, 'Turn reactions on').tap();
  await button(viewer, 'Ask a question').tap();
  await viewer.getByLabel('Your question').fill(HOSTILE);
  await button(viewer, 'Ask').tap();
  await expectSeen(viewer, 'Yours · Waiting for the speaker');
  await expectSeen(phone, HOSTILE);
  expect(await joined.getByText(HOSTILE).count()).toBe(0);

  await button(phone, 'Approve').tap();
  await joined.getByRole('button', { name: 'Upvote' }).tap();
  await expectSeen(phone, '1 vote · approved');
  const [ann, bob] = await crowd(server, 2);
  await ann.send('ask', { text: 'How does this compare with what you tried the year before?' });
  await expectSeen(phone, 'How does this compare');
  expect(await screenOf(stage).isVisible()).toBe(false);
  await button(phone, 'Show').first().tap();
  await expectText(stage, '.screen h2').toBe(HOSTILE);
  for (const [name, page] of Object.entries({ remote: phone, stage, viewer, join: joined })) {
    await expectClean(page, `${name}-questions`);
  }
  await button(phone, 'Answered').first().tap();
  await screenOf(stage).waitFor({ state: 'hidden' });
  await button(phone, 'Close').tap();

  const place = await phone.locator('#position').boundingBox();
  await ann.send('pace', { pace: 'fast' });
  await bob.send('pace', { pace: 'lost' });
  await button(joined, 'Applaud').tap();
  await expectText(phone, '#reactions').toBe('👏 1');
  expect(await phone.locator('#pace').innerText()).toBe('');
  await button(viewer, 'Too fast').tap();
  await expectText(phone, '#pace').toBe('2 too fast · 1 lost');
  expect(await phone.locator('#question-count').innerText()).toBe('1');
  expect(await phone.locator('#position').boundingBox()).toEqual(place);
  await expectClean(phone, 'remote-pace');
});

test('an answer made in a gap is sent when it ends, or the page says that it was not', async () => {
  let server = await startServer();
  const { port, data } = server;
  await server.command(QUIZ);
  const joined = await openJoin(server);
  const answerInGap = async (option) => {
    await expectText(joined, '#connection').toBe('Connected');
    await button(joined, option).waitFor();
    await server.stop();
    await button(joined, option).tap();
    await expectSeen(joined, 'Not sent yet');
  };

  await answerInGap('An array');
  await expectClean(joined, 'join-gap');
  server = await startServer({ port, data });
  await expectSeen(joined, 'Your answer is in');
  await expectCounts(server).toEqual([1, 0]);

  await answerInGap('A linked list');
  const elsewhere = await startServer({ data });
  await act(elsewhere, 'end');
  await elsewhere.stop();
  server = await startServer({ port, data });
  await joined.reload();
  await expectSeen(joined, 'Your answer wasn’t counted. The poll has closed.');
  await expectCounts(server).toEqual([1, 0]);
});

test('/join keeps to its room, and is under 50 kB in all', async () => {
  const server = await startServer();
  await server.command(WORDS, 'Raum Ü');
  const remote = await joinAs(server, 'r', {
    room: 'Raum Ü',
    ...(await server.pair('stage', 'Raum Ü')),
  });
  const { pathname, search } = new URL(remote.last('welcome').joinUrl);
  const page = await openPage(undefined, PHONE);
  const bodies = [];
  page.on(
    'response',
    (reply) => /socket\.io|\/api\//.test(reply.url()) || bodies.push(reply.body()),
  );
  await page.goto(server.browserUrl + pathname + search);
  await expectSeen(page, WORDS.question);
  const sizes = (await Promise.all(bodies)).map((body) => gzipSync(body).length);
  expect(sizes.length).toBeGreaterThan(1);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(50_000);
});
