import { expect, test } from 'vitest';
import { PARTICIPATION_LIMITS } from '../../protocol/participation.js';
import { KEY, startServer } from '../support/server.js';
import { act, crowd, joinAs, QUIZ, results, voterId, WORDS } from './support.js';

async function startPoll(poll = QUIZ) {
  const server = await startServer();
  await server.command(poll);
  return server;
}

test('until the reveal, only a remote learns the counts and the right answer', async () => {
  const server = await startServer();
  const [ann, bob] = await crowd(server, 2);
  const stage = await joinAs(server, 'stage', { token: (await server.pair('stage')).token });
  const remote = await joinAs(server, 'remote', { token: KEY });
  expect(ann.all('poll')).toEqual([null]);

  await server.command(QUIZ);
  for (const client of [ann, bob, stage]) await expect.poll(() => client.last('poll')).toBeTruthy();
  const heardBefore = [bob.events.length, stage.events.length];
  expect([await ann.choose(1), await ann.choose(0)]).toEqual([null, null]);
  await expect
    .poll(() => remote.last('poll'))
    .toMatchObject({ counts: [1, 0], answered: 1, correct: [0] });
  expect([bob.events.length, stage.events.length]).toEqual(heardBefore);
  await act(server, 'close');
  for (const client of [bob, stage]) {
    await expect
      .poll(() => client.last('poll'))
      .toMatchObject({ phase: 'closed', counts: null, answered: null, correct: null, mean: null });
  }
  expect(await bob.choose(1)).toMatchObject({ code: 'too-late', retry: false });
  // A repeat of what was counted in time is no failure.
  expect(await ann.choose(0)).toBeNull();

  await act(server, 'reopen');
  expect(await bob.choose(0)).toBeNull();

  await act(server, 'reveal');
  for (const client of [bob, stage]) {
    await expect.poll(() => client.last('poll')).toMatchObject({ counts: [2, 0], correct: [0] });
  }
  const everything = JSON.stringify([
    bob.events,
    stage.events,
    remote.events,
    await results(server),
  ]);
  expect(everything).not.toContain(voterId(0));
});

test('a browser has one answer on any connection, and gets it back', async () => {
  const server = await startPoll({ ...QUIZ, kind: 'several' });
  await (await joinAs(server, 'ann')).choose(0, 1, 1);
  const again = await joinAs(server, 'ann');
  expect(again.last('own-answer').choices).toEqual([0, 1]);
  expect((await results(server)).polls[0]).toMatchObject({ counts: [1, 1], answered: 1 });
  await again.choose(1);
  expect((await results(server)).polls[0]).toMatchObject({ counts: [0, 1], answered: 1 });
});

test('a poll is known by its words, not its slide, and a reset starts it anew', async () => {
  const server = await startPoll();
  const ann = await joinAs(server, 'ann');
  const { round } = ann.last('poll');
  await ann.choose(1);
  await server.command(WORDS);
  await server.command({
    type: 'outline',
    slides: ['A', 'B'].map((title) => ({ title, steps: 1 })),
  });
  await server.post('/advance');
  await server.command(QUIZ);
  expect((await results(server)).polls).toMatchObject([
    { counts: [0, 1], slide: 2, slideTitle: 'B' },
    { question: WORDS.question, slide: 1 },
  ]);

  await expect.poll(() => ann.last('poll').question).toBe(QUIZ.question);
  await act(server, 'reset');
  expect(await ann.answer({ round, choices: [1] })).toMatchObject({ code: 'too-late' });
  expect((await results(server)).polls[0].counts).toEqual([0, 0]);
  await server.command({ ...QUIZ, key: 'after the discussion' });
  expect((await results(server)).polls).toHaveLength(3);
});

test('a command that is delivered twice acts once', async () => {
  const server = await startPoll();
  const reset = {
    body: { type: 'poll-action', action: 'reset' },
    headers: { 'Idempotency-Key': 'k' },
  };
  await server.post('/api/commands', reset);
  await (await joinAs(server, 'ann')).choose(1);
  await server.post('/api/commands', reset);
  expect((await results(server)).polls[0].counts).toEqual([0, 1]);
});

test('a move uncovers the stage for good, ends a revealed poll, and carries none of it', async () => {
  const server = await startServer();
  const ann = await joinAs(server, 'ann');
  const fields = Object.keys(ann.last('state'));
  await server.command(QUIZ);
  await expect.poll(() => ann.last('poll')?.onStage).toBe(true);
  await server.post('/advance');
  await expect.poll(() => ann.last('poll')).toMatchObject({ onStage: false, phase: 'open' });
  expect(Object.keys(ann.last('state'))).toEqual(fields);
  await server.post('/recede');
  expect((await joinAs(server, 'bob')).last('poll').onStage).toBe(false);
  await act(server, 'reveal');
  await expect.poll(() => ann.last('poll').onStage).toBe(true);
  await server.post('/advance');
  await expect.poll(() => ann.last('poll')).toBeNull();
});

test('a rating has its mean', async () => {
  const server = await startPoll({ type: 'poll', question: 'How was it?', kind: 'rating' });
  await Promise.all((await crowd(server, 4)).map((voter, at) => voter.choose([4, 4, 3, 0][at])));
  expect((await results(server)).polls[0]).toMatchObject({ counts: [1, 0, 0, 1, 2], mean: 3.75 });
});

test('words are merged, private until the reveal, and struck for good', async () => {
  const server = await startPoll(WORDS);
  const voters = await crowd(server, 4);
  for (const [at, text] of ['Größe', ' größe ', 'Gro\u0308ße', 'Rude'].entries()) {
    expect(await voters[at].answer({ text })).toBeNull();
  }
  expect((await results(server)).polls[0]).toMatchObject({
    options: ['Größe', 'Rude'],
    counts: [3, 1],
  });
  await server.command({ type: 'strike-word', word: 'Rude' });
  await voters[2].answer({ text: 'RUDE' });
  const late = await joinAs(server, 'late');
  expect(late.last('poll').options).toEqual([]);
  await act(server, 'reveal');
  await expect.poll(() => late.last('poll')).toMatchObject({ options: ['Größe'], counts: [2] });
  await act(server, 'reset');
  await voters[3].answer({ text: 'rude' });
  expect((await results(server)).polls[0].options).toEqual([]);
});

test('a bad answer is refused in a sentence, and counts nothing', async () => {
  const server = await startPoll();
  const ann = await joinAs(server, 'ann');
  for (const [given, cause] of [
    [{ choices: [2] }, 'choices are 0 to 1'],
    [{ choices: [0, 1] }, 'takes one choice'],
    [{ choices: [] }, 'must not be empty'],
    [{ choices: [0.5] }, 'whole number'],
    [{ text: 'An array' }, 'not text'],
    [{}, 'needs choices or text'],
    [{ poll: '__proto__', choices: [0] }, 'no such poll'],
  ]) {
    expect(await ann.answer(given)).toEqual({
      code: expect.any(String),
      message: expect.stringContaining(cause),
      retry: false,
    });
  }
  const { socket } = await server.connect();
  const refusal = await socket.emitWithAck('answer', { poll: ann.last('poll').id, choices: [0] });
  expect(refusal.message).toContain('needs a voter');
  await expect(server.connect({ voter: 'short' })).rejects.toThrow('16 to 64 characters');
  expect((await results(server)).polls[0].counts).toEqual([0, 0]);
});

test.each([
  [{ question: ' ' }, 'needs a question'],
  [{ options: ['One'] }, 'at least two options'],
  [{ options: ['One', ' '] }, 'an empty option'],
  [{ options: Array(13).fill('A') }, 'limit of 12 options'],
  [{ correct: [2] }, 'not among its options'],
])('the poll %j is refused', async (fields, cause) => {
  await expect(startPoll({ ...QUIZ, ...fields })).rejects.toThrow(cause);
});

test.each([
  ['votersPerPoll', QUIZ, 'voters in a poll'],
  ['answers', QUIZ, 'answers in a room'],
  ['wordsPerPoll', WORDS, 'different words in a poll'],
])('%s is capped exactly, and who is in may go on', async (limit, poll, what) => {
  const usual = PARTICIPATION_LIMITS[limit];
  PARTICIPATION_LIMITS[limit] = 3;
  try {
    const server = await startPoll(poll);
    const voters = await crowd(server, 6);
    const given = (at) => (poll === WORDS ? { text: `word ${at}` } : { choices: [at % 2] });
    const acks = await Promise.all(voters.map((voter, at) => voter.answer(given(at))));
    const refusal = { code: 'limit', message: `The limit of 3 ${what} is reached.`, retry: false };
    expect(acks.filter(Boolean)).toEqual([refusal, refusal, refusal]);
    expect(await voters[acks.indexOf(null)].answer(given(acks.lastIndexOf(null)))).toBeNull();
    expect((await results(server)).polls[0].answered).toBe(3);
  } finally {
    PARTICIPATION_LIMITS[limit] = usual;
  }
});

test('rooms keep their polls apart', async () => {
  const server = await startPoll();
  const { id } = (await joinAs(server, 'ann')).last('poll');
  const elsewhere = await joinAs(server, 'ann', { room: 'other' });
  expect(elsewhere.last('poll')).toBeNull();
  expect((await elsewhere.send('answer', { poll: id, choices: [0] })).code).toBe('not-found');
});

test('a revealed poll that is opened again shows its chart, and takes no answers', async () => {
  const server = await startServer();
  await server.command(QUIZ);
  await act(server, 'reveal');
  await act(server, 'end');
  await server.command(WORDS);
  const remote = await joinAs(server, 'remote', { token: KEY });
  await expect.poll(() => remote.last('moderation')?.revealed).toEqual([QUIZ.question]);
  await server.command(QUIZ);
  const ann = await joinAs(server, 'ann');
  expect(ann.last('poll')).toMatchObject({ phase: 'revealed', onStage: true, counts: [0, 0] });
  expect((await ann.choose(0)).code).toBe('too-late');
  await act(server, 'reopen');
  await act(server, 'end');
  await server.command(QUIZ);
  expect(await (await joinAs(server, 'bob')).choose(0)).toBeNull();
});

test('an action that names its poll leaves the next one alone', async () => {
  const server = await startServer();
  await server.command(QUIZ);
  await server.command(WORDS);
  const stale = { type: 'poll-action', poll: (await results(server)).polls[0].id };
  await server.command({ ...stale, action: 'end' });
  await expect(server.command({ ...stale, action: 'reveal' })).rejects.toThrow('no longer running');
  expect((await joinAs(server, 'ann')).last('poll')).toMatchObject({
    kind: 'words',
    phase: 'open',
  });
});

test('a quick poll that is sent twice with one key is one poll', async () => {
  const server = await startServer();
  await Promise.all([1, 2].map(() => server.command({ ...WORDS, key: 'one sheet' })));
  expect((await results(server)).polls).toHaveLength(1);
});

test('a poll takes the place of a link’s card, and Esc on the stage takes it down', async () => {
  const server = await startServer();
  await server.command({ type: 'link', url: 'https://example.com/' });
  await server.command(QUIZ);
  expect((await server.state()).link).toBeNull();
  const ann = await joinAs(server, 'ann');
  expect(ann.last('poll').onStage).toBe(true);
  await server.command({ type: 'uncover', what: 'participation' });
  await expect.poll(() => ann.last('poll')).toMatchObject({ onStage: false, phase: 'open' });
});
