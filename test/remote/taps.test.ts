/** A tap does what the finger meant, and what the remote shows as saved is saved. */
import { expect, test } from 'vitest';
import { crowd, QUIZ, results, WORDS } from '../participation/support.js';
import { openRemote, untilConnected } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { button, centreOf, expectStep, expectText } from './talk.js';

/** A phone whose timers stand still while `taps` runs, so that it is quick on a busy machine too. */
async function openPhone(server) {
  const phone = await openRemote(server, { reducedMotion: 'reduce' });
  await phone.clock.install();
  const quickly = async (taps) => {
    await phone.clock.pauseAt((await phone.evaluate(() => Date.now())) + 1_000);
    await taps();
    await phone.clock.resume();
  };
  /** The second tap comes on the same spot, once the first has had its effect. */
  const tapTwice = async (control, hadEffect) => {
    await control.tap({ trial: true });
    const { x, y } = await centreOf(control);
    await quickly(async () => {
      await phone.touchscreen.tap(x, y);
      await hadEffect();
      await phone.touchscreen.tap(x, y);
    });
  };
  return { phone, quickly, tapTwice };
}

/** Commands arrive in order, so once this one has, no earlier one is still on its way. */
async function untilAllSent(server, phone) {
  const { blackout } = await server.state();
  await phone.keyboard.press('b');
  await expect.poll(async () => (await server.state()).blackout).toBe(!blackout);
}

test('a double tap deletes one question or word, and a removed row moves no other', async () => {
  const server = await startServer();
  await server.command({ type: 'questions', on: true });
  const voters = await crowd(server, 4);
  for (const [at, voter] of voters.entries()) await voter.send('ask', { text: `Question ${at}?` });
  const { phone, tapTwice } = await openPhone(server);
  await button(phone, /^Polls & questions/).tap();
  const row = (text) => phone.locator('#question-list li', { hasText: text });
  const gone = (locator) => () => locator.waitFor({ state: 'detached' });

  await tapTwice(button(row('Question 0'), 'Dismiss'), gone(row('Question 0')));
  await untilAllSent(server, phone);
  const { questions } = await results(server);
  expect(questions).toHaveLength(3);

  const aim = await centreOf(button(row('Question 2'), 'Show'));
  const { id } = questions.find(({ text }) => text === 'Question 1?');
  await server.command({ type: 'question-action', question: id, action: 'dismiss' });
  await gone(row('Question 1'))();
  await phone.touchscreen.tap(aim.x, aim.y);
  await row('Question 2').getByText('on the stage').waitFor();

  await server.command(WORDS);
  await expect.poll(() => voters.every(({ last }) => last('poll'))).toBe(true);
  for (const [at, voter] of voters.entries()) await voter.answer({ text: `word${at}` });
  await button(phone, 'Strike word3').waitFor();
  await tapTwice(button(phone, 'Strike word0'), gone(button(phone, 'Strike word0')));
  await untilAllSent(server, phone);
  expect((await results(server)).polls[0].options).toHaveLength(3);
});

test('a double tap reaches nothing that comes up in the first one’s place', async () => {
  const server = await startServer();
  const notes = `Poll: ${QUIZ.question}\n- An array *\n- A linked list\n\nPause here.`;
  const slides = Array.from({ length: 20 }, (_, at) => ({
    title: `Topic ${at + 1}`,
    steps: 1,
    notes: at ? '' : notes,
  }));
  await server.command({ type: 'outline', slides });
  const [voter] = await crowd(server, 1);
  const { phone, quickly, tapTwice } = await openPhone(server);
  const shows = (name) => () => button(phone, name).waitFor();
  await expectText(phone, '.poll-card').toMatch(/append to\?\s+An array ✓\s+A linked list$/);
  await expectText(phone, '#notes').toBe('Pause here.');

  await tapTwice(button(phone, 'Open poll'), shows('Reveal'));
  await untilAllSent(server, phone);
  expect(voter.last('poll').phase).toBe('open');

  // A co-presenter reveals it just before this speaker's tap, which must not end it.
  await button(phone, 'Reveal').tap({ trial: true });
  const aim = await centreOf(button(phone, 'Reveal'));
  await quickly(async () => {
    await server.command({ type: 'poll-action', action: 'reveal' });
    await shows('End poll')();
    await phone.touchscreen.tap(aim.x, aim.y);
  });
  await untilAllSent(server, phone);
  expect(voter.last('poll').phase).toBe('revealed');

  await tapTwice(button(phone, 'End poll'), shows('Show results'));
  await untilAllSent(server, phone);
  await expect.poll(() => voter.last('poll')).toBeNull();
  await button(phone, 'Show results').tap();
  await expect.poll(() => voter.last('poll')?.phase).toBe('revealed');

  // This tile lies over Next.
  await button(phone, 'Slides').tap();
  await tapTwice(button(phone, '10 Topic 10'), () => expectStep(server).toBe(10));
  await untilAllSent(server, phone);
  expect((await server.state()).step).toBe(10);
});

test('on a bad link a quick poll is made once, and a setting that failed doesn’t look saved', async () => {
  const server = await startServer();
  const phone = await openRemote(server, { reducedMotion: 'reduce' });
  // Over polling, commands go by their routes alone.
  await phone.routeWebSocket(/socket\.io/, (socket) => socket.close());
  await phone.reload();
  await untilConnected(phone);
  await button(phone, /^Polls/).tap();
  const aim = await centreOf(button(phone, 'A to D'));
  let attempts = 0;
  await phone.route('**/api/commands*', async (route) => {
    // The first attempt is lost, so the second tap comes well over a second later.
    if (++attempts === 1) return;
    if (attempts === 2) await phone.touchscreen.tap(aim.x, aim.y);
    await route.continue();
  });
  await button(phone, 'A to D').tap();
  await phone.locator('#participation').waitFor({ state: 'hidden' });
  await untilAllSent(server, phone);
  expect((await results(server)).polls).toHaveLength(1);

  await server.command({ type: 'timer-target', targetMs: 600_000 });
  await expectText(phone, '#time-left').toBe('10:00 left');
  await button(phone, 'Menu').tap();
  await server.stop();
  await phone.getByRole('radio', { name: /Locked/ }).tap();
  await phone.getByLabel('Target length').fill('20');
  await button(phone, 'Set').tap();
  await expectText(phone, '#menu .notice').toContain('didn’t go through');
  await expect.poll(() => phone.getByLabel('Target length').inputValue()).toBe('10');
  await phone.getByRole('radio', { name: 'Browse freely', checked: true }).waitFor();
});
