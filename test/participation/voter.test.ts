/** What a voter's own screens tell them, when the speaker or another tab changes something. */
import { expect, test } from 'vitest';
import { KEY, startServer } from '../support/server.js';
import { act, expectCounts, joinAs, listOf, openJoin, QUIZ } from './support.js';

const button = (page, name) => page.getByRole('button', { name, exact: true });
const marked = (page) => page.locator('.options [aria-pressed=true]').allInnerTexts();
const expectOn = (page) => expect.poll(() => page.innerText('body'));

test('two tabs agree and count once, and a change that comes too late is not marked', async () => {
  const server = await startServer();
  await server.command(QUIZ);
  const first = await openJoin(server);
  const second = await first.context().newPage();
  let isCutOff = false;
  await second.routeWebSocket(/./, (toPage) => {
    const toServer = toPage.connectToServer();
    toPage.onMessage((data) => (isCutOff && data.includes('"answer"')) || toServer.send(data));
  });
  await second.goto(first.url());
  const remote = await joinAs(server, 'remote', { token: KEY });
  await expect.poll(() => remote.last('audience')?.viewers).toBe(2);
  await expect.poll(() => remote.last('moderation').extraTabs).toBe(1);

  await button(first, 'A linked list').tap();
  await expect.poll(() => marked(second)).toEqual(['A linked list']);
  await button(second, 'An array').tap();
  await expect.poll(() => marked(first)).toEqual(['An array']);

  isCutOff = true;
  await button(second, 'A linked list').tap();
  await act(server, 'reveal');
  await expect.poll(() => second.locator('.options').count()).toBe(0);
  isCutOff = false;
  await expectOn(second).toContain('Your change wasn’t counted.');
  await expectCounts(server).toEqual([1, 0]);
  for (const page of [first, second])
    await expectOn(page).toMatch(/An array[^]*Your answer[^]*A linked list(?!\s*Your answer)/);
});

test('a question that was begun in private stays private, and its asker can see that', async () => {
  const server = await startServer();
  await server.command({ type: 'questions', on: true, visibility: 'private' });
  const page = await openJoin(server);
  await expectOn(page).toContain('Only the speaker sees it, without');
  await page.getByLabel('Your question').fill('Did I fail?');
  await server.command({ type: 'questions', on: true, visibility: 'public' });
  await (await joinAs(server, 'bob')).send('ask', { text: 'Is it public now?' });
  await expectOn(page).toContain('Is it public now?');
  await expectOn(page).toContain('Only the speaker sees it, without');
  await button(page, 'Ask').tap();
  await expectOn(page).toContain('Yours · Only the speaker sees it');
  expect(await listOf(server, 'cy')).toEqual(['Is it public now?']);
  await page.getByLabel('Your question').fill('And this one?');
  await expectOn(page).toContain('Everyone sees it');
});
