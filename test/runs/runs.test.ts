import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { OWNER } from '../../server/rooms/access/rights.js';
import { apply } from '../../server/rooms/room/apply.js';
import { deskOf, emptyRoom, publicState } from '../../server/rooms/room/room.js';
import { recordOf, slideTimes } from '../../server/rooms/room/runs.js';
import { act, joinAs, QUIZ, results } from '../participation/support.js';
import { startServer } from '../support/server.js';

const HOUR = 3_600;
const outline = (...titles) => ({
  type: 'outline',
  slides: titles.map((title) => ({ title, steps: 1 })),
});
const [advance, recede, afresh, end] = ['advance', 'recede', 'start-afresh', 'end'].map((type) => ({
  type,
}));
const timer = (action) => ({ type: 'timer', action });

/** Plays changes in a room. A number lets that many seconds pass. */
function play(...script) {
  let [room, now] = [emptyRoom('main'), 1_000];
  for (const change of [outline('A', 'B', 'C', 'D'), ...script]) {
    if (typeof change === 'number') now += change * 1000;
    else room = apply(room, change, { actor: OWNER, now }).room;
  }
  const record = recordOf(room, undefined, now);
  return {
    room,
    seconds: record.elapsedMs / 1000,
    isRunning: room.timer.runningSince !== null,
    times: Object.fromEntries(slideTimes(record).map(({ title, seconds }) => [title, seconds])),
  };
}

describe('the timer', () => {
  test('starts at a fresh talk’s first move, and not at a move that goes nowhere', () => {
    expect(play(60, recede, { type: 'reset' }, 60)).toMatchObject({ isRunning: false });
    expect(play(60, advance, 5)).toMatchObject({ isRunning: true, seconds: 5 });
  });

  test('stays paused when the speaker has paused it', () => {
    expect(play(advance, 5, timer('pause'), 9, advance, 9)).toMatchObject({ seconds: 5 });
  });

  test('drops the hours in which the talk was left, and goes on at the next move', () => {
    const left = [advance, 30, advance, 20 * HOUR, { type: 'keep' }];
    expect(play(...left)).toMatchObject({ isRunning: false, seconds: 30 });
    expect(play(...left, advance, 4).times).toEqual({ A: 0, B: 30, C: 0, D: 4 });
  });

  test('gives each slide its time, over several visits and through an edit', () => {
    const talk = [timer('start'), 3, advance, 10, advance, 20, recede, 5];
    expect(play(...talk).times).toEqual({ A: 3, B: 15, C: 20, D: 0 });
    expect(play(...talk, outline('New', 'A', 'C', 'B'), 1).times).toEqual({
      New: 0,
      A: 3,
      B: 16,
      C: 20,
    });
  });

  test('a plan says when each slide was on show, and outlives a fresh start', () => {
    const rehearsal = [advance, 60, advance, 90, advance, { type: 'plan', run: 'first' }, afresh];
    const { room } = play(...rehearsal, advance, advance);
    expect(deskOf(room).runs.plan).toEqual({ run: 'first', fromMs: 60_000, toMs: 150_000 });
  });
});

describe('the end', () => {
  test('stops the timer and clears the stage', () => {
    const ended = play(advance, 7, { type: 'blackout' }, { ...end, share: true }, 100);
    expect(ended).toMatchObject({ isRunning: false, seconds: 7 });
    expect(publicState(ended.room)).toMatchObject({ ended: { handout: true }, blackout: false });
  });

  test.each([advance, recede, { type: 'goto', step: 4 }])('is taken back by %o', (move) => {
    const { room, seconds } = play({ type: 'goto', step: 4 }, 7, end, 100, move, 2);
    expect(publicState(room)).not.toHaveProperty('ended');
    expect(seconds).toBe(9);
  });
});

describe('a fresh start', () => {
  const stroke = { color: '#ff0000', points: [1, 2, 3, 4] };
  const zoom = { type: 'zoom', zoom: { x: 1, y: 1, scale: 2 } };
  const rehearsal = [advance, { type: 'ink', slide: 2, stroke }, 12, zoom, { type: 'blackout' }];

  test('leaves nothing on show, and puts the run aside once', () => {
    const { room, seconds, isRunning } = play(...rehearsal, afresh, afresh);
    expect(room).toMatchObject({ step: 1, furthest: 1, blackout: false, zoom: null });
    expect([room.ink, seconds, isRunning]).toEqual([{}, 0, false]);
    expect(deskOf(room).runs.earlier).toMatchObject([{ id: 'first', elapsedMs: 12_000 }]);
    expect(room.earlierRuns[0].place.ink[2]).toMatchObject([stroke]);
  });

  test('keeps the results of the run before it, across a restart, until they are cleared', async () => {
    let server = await startServer();
    await server.command(QUIZ);
    await server.command({ type: 'questions', on: true });
    const viewer = await joinAs(server, 'ann');
    await viewer.choose(1);
    await act(server, 'reveal');
    await server.command(afresh);
    await expect.poll(() => [viewer.last('poll'), viewer.last('floor')]).toEqual([null, null]);
    expect((await results(server)).polls).toEqual([]);

    await server.stop();
    server = await startServer({ data: server.data });
    const earlier = () => server.request('/api/results?run=first', { method: 'GET' });
    expect((await (await earlier()).json()).polls).toMatchObject([{ counts: [0, 1] }]);
    await server.command({ type: 'clear-run', run: 'first' });
    expect((await earlier()).status).toBe(404);
  });
});

test('the end closes the poll and the floor, and keeps the answers', async () => {
  const server = await startServer();
  await server.command(QUIZ);
  await server.command({ type: 'questions', on: true });
  const viewer = await joinAs(server, 'ann');
  const { id: poll } = viewer.last('poll');
  await viewer.choose(1);
  await server.command(end);
  expect(await viewer.send('answer', { poll, choices: [0] })).toMatchObject({ code: 'too-late' });
  expect(await viewer.send('ask', { text: 'Why?' })).not.toBeNull();
  expect((await results(server)).polls).toMatchObject([{ counts: [0, 1] }]);
});

test.each([
  ['counts the seconds of a crash', 20, true],
  ['drops the time for which the server was off', 0.5 * HOUR, false],
])('a restart %s', async (_, secondsOff, isRunning) => {
  const first = await startServer();
  await first.command(advance);
  await first.stop();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + secondsOff * 1000 });
  onTestFinished(() => void vi.useRealTimers());
  const server = await startServer({ data: first.data });
  const remote = await server.connect({ token: (await server.pair('remote')).token });
  await expect.poll(() => remote.last('desk')).toBeDefined();
  const { elapsedMs, runningSince } = remote.last('desk').timer;
  expect([elapsedMs, runningSince !== null]).toEqual([0, isRunning]);
});
