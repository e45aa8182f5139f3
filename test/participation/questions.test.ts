import { expect, test } from 'vitest';
import { PACE_LIFE_MS, PARTICIPATION_LIMITS, VISIBILITIES } from '../../protocol/participation.js';
import { Feedback } from '../../server/rooms/participation/feedback.js';
import { KEY, startServer } from '../support/server.js';
import { crowd, joinAs, listOf, QUIZ, results, WORDS } from './support.js';

async function openFloor(visibility) {
  const server = await startServer();
  await server.command({ type: 'questions', on: true, visibility });
  const [ann, bob] = await crowd(server, 2);
  const moderate = async (action, index = 0) => {
    const { id } = (await results(server)).questions[index];
    await server.command({ type: 'question-action', question: id, action });
  };
  return { server, ann, bob, moderate };
}

test('nothing is taken until the speaker turns it on', async () => {
  const server = await startServer();
  const ann = await joinAs(server, 'ann');
  expect(ann.last('floor')).toBeNull();
  const messages = { ask: { text: 'Why?' }, pace: { pace: 'fast' }, react: { reaction: 'clap' } };
  const codes = () =>
    Promise.all(Object.entries(messages).map(async (sent) => (await ann.send(...sent))?.code));
  expect(await codes()).toEqual(['forbidden', 'forbidden', 'forbidden']);
  await server.command({ type: 'questions', on: true });
  expect(await codes()).toEqual([undefined, undefined, 'forbidden']);
});

test.each([
  ['public', ['Why?'], ['Why?']],
  ['approved', [], ['Why?']],
  [undefined, [], ['Why?']],
  ['private', [], []],
])('with visibility %s, others see %j, then %j once it is shown', async (mode, before, after) => {
  const { server, ann, bob, moderate } = await openFloor(mode);
  const stage = await joinAs(server, 'stage', { token: (await server.pair('stage')).token });
  await ann.send('ask', { text: 'Why?' });
  expect([await listOf(server, 0), await listOf(server, 1)]).toEqual([['Why?'], before]);
  expect(JSON.stringify(stage.events)).not.toContain('Why?');
  await moderate('show');
  await expect.poll(() => stage.last('floor').shown?.text).toBe('Why?');
  expect(await listOf(server, 1)).toEqual(after);
  const [{ id }] = (await results(server)).questions;
  const upvoted = await bob.send('upvote', { question: id, on: true });
  expect(upvoted?.code).toBe(mode === 'private' ? 'not-found' : undefined);
  // He hasn't opened the questions.
  expect(JSON.stringify(bob.events)).not.toContain('Why?');
  await moderate('answered');
  await expect.poll(() => stage.last('floor').shown).toBeNull();
});

test('upvotes count once a voter and rank the list, for a co-presenter too', async () => {
  const { server, ann, bob } = await openFloor('public');
  const remote = await joinAs(server, 'co', { token: (await server.pair('remote')).token });
  for (const text of ['First?', 'Second?', 'Second?']) await ann.send('ask', { text });
  const [first, second] = (await results(server)).questions.map(({ id }) => id);
  for (const [voter, question, on] of [
    [ann, second, true],
    [bob, second, true],
    [bob, second, true],
    [bob, first, true],
    [bob, first, false],
  ]) {
    expect(await voter.send('upvote', { question, on })).toBeNull();
  }
  await expect
    .poll(() => remote.last('moderation').questions.map(({ text, votes }) => [text, votes]))
    .toEqual([
      ['Second?', 2],
      ['First?', 0],
    ]);
});

test('a silenced author loses their questions and their words, but may still choose', async () => {
  const { server, ann, bob, moderate } = await openFloor();
  for (const text of ['Spam', 'More spam']) await ann.send('ask', { text });
  await bob.send('ask', { text: 'Why?' });
  await moderate('silence');
  expect((await results(server)).questions.map(({ text }) => text)).toEqual(['Why?']);
  expect((await ann.send('ask', { text: 'Again' })).code).toBe('forbidden');
  await server.command(WORDS);
  expect((await (await joinAs(server, 0)).answer({ text: 'spam' })).code).toBe('forbidden');
  await server.command(QUIZ);
  expect(await (await joinAs(server, 0)).choose(0)).toBeNull();
});

test('text that is empty or too long is refused, and controls are dropped', async () => {
  const { server, ann } = await openFloor();
  for (const [text, code] of [
    [' \u200b\n', 'invalid'],
    [7, 'invalid'],
    ['x'.repeat(301), 'limit'],
    ['a\u202eb\x1b[2J\n👩‍👩‍👧', undefined],
  ]) {
    expect((await ann.send('ask', { text }))?.code).toBe(code);
  }
  expect((await results(server)).questions[0].text).toBe('ab[2J\n👩‍👩‍👧');
});

test('a flood is capped by voter and room, the talk goes on, and the speaker can free the room', async () => {
  const { server, ann, moderate } = await openFloor('public');
  const remote = await joinAs(server, 'remote', { token: KEY });
  const flood = (voter) =>
    Promise.all(Array.from({ length: 8 }, (_, at) => voter.send('ask', { text: `Spam ${at}` })));
  const refusals = (acks) => new Set(acks.flat().flatMap((ack) => ack?.message ?? []));
  expect(refusals(await flood(ann))).toEqual(
    new Set(['You have 5 questions waiting, which is the limit.']),
  );
  await moderate('approve');

  const flooding = Promise.all((await crowd(server, 110, 'flood')).map(flood));
  expect(await server.post('/advance')).toBe('2');
  expect(refusals(await flooding)).toContain('The limit of 500 questions in a room is reached.');
  await expect
    .poll(() => remote.last('moderation').unanswered)
    .toBe(PARTICIPATION_LIMITS.questions);
  expect(remote.last('moderation').questions).toHaveLength(60);
  expect(await listOf(server, 'late')).toHaveLength(45);

  await server.command({ type: 'dismiss-questions' });
  expect(await ann.send('ask', { text: 'Why?' })).toBeNull();
  expect((await results(server)).questions.map(({ text }) => text)).toEqual(['Spam 0', 'Why?']);
});

test('the pace is one vote each, and reactions are summed by slide', async () => {
  const { server, ann, bob } = await openFloor();
  await server.command({ type: 'reactions', on: true });
  const remote = await joinAs(server, 'remote', { token: KEY });
  for (const [voter, pace] of [
    [ann, 'fast'],
    [ann, 'lost'],
    [bob, 'lost'],
  ]) {
    await voter.send('pace', { pace });
    await voter.send('react', { reaction: 'clap' });
  }
  const sums = () => [remote.last('moderation').pace, remote.last('moderation').reactions];
  await expect.poll(sums).toEqual([{ fast: 0, lost: 2 }, { clap: 2 }]);
  await server.post('/advance');
  await bob.send('pace', { pace: null });
  await expect.poll(sums).toEqual([{ fast: 0, lost: 1 }, {}]);
  expect((await results(server)).reactions).toMatchObject([{ slide: 1, count: 2 }]);
});

test('a vote on the pace wears off', () => {
  const feedback = new Feedback();
  feedback.pace({ voter: 'ann', pace: 'fast', at: 0 })();
  expect([PACE_LIFE_MS - 1, PACE_LIFE_MS].map((now) => feedback.paceCounts(now).fast)).toEqual([
    1, 0,
  ]);
});

test('the CSV is UTF-8 for Excel, names each slide, and holds no formula', async () => {
  const { server, ann } = await openFloor();
  await server.command({ type: 'outline', slides: [{ title: '@Größe', steps: 1 }] });
  await server.command({ ...QUIZ, question: '+どれ?', options: ['-1', 'Say "hi", then'] });
  await (await joinAs(server, 'cy')).choose(1);
  for (const text of ['=1+1', 'a;=2+2\n@x']) await ann.send('ask', { text });
  const reply = await server.request('/api/results.csv', { method: 'GET' });
  expect(reply.headers.get('Content-Type')).toBe('text/csv; charset=utf-8');
  const csv = Buffer.from(await reply.arrayBuffer()).toString();
  expect(csv.replace(/\d{4}-[\d-]+T[\d:]+Z/g, 'TIME').split('\r\n')).toEqual([
    '\ufeff"type","slide","slide title","question","answer","count","of","note","time"',
    `"poll",1,"'@Größe","'+どれ?","'-1",0,1,"right","TIME"`,
    `"poll",1,"'@Größe","'+どれ?","Say ""hi"", then",1,1,"","TIME"`,
    `"question",1,"'@Größe","'=1+1","",0,"","","TIME"`,
    `"question",1,"'@Größe","a;'=2+2\n'@x","",0,"","","TIME"`,
    '',
  ]);
});

test.each(VISIBILITIES)(
  'a question asked under “%s” is never more public later',
  async (askedUnder) => {
    const { server, ann, bob, moderate } = await openFloor(askedUnder);
    await ann.send('ask', { text: 'Waiting?' });
    await ann.send('ask', { text: 'Answered?' });
    await moderate('answered', 1);
    await server.command({ type: 'questions', on: true, visibility: 'public' });
    await ann.send('ask', { text: 'In flight?', visibility: askedUnder });
    const isPublic = askedUnder === 'public';
    expect(await listOf(server, 'cy')).toHaveLength(isPublic ? 3 : 0);
    const upvote = { question: (await results(server)).questions[0].id, on: true };
    expect((await bob.send('upvote', upvote)) === null).toBe(isPublic);
    await moderate('approve');
    expect(await listOf(server, 'cy')).toContain('Waiting?');
  },
);

test('an asker cannot make a question more public than the floor is', async () => {
  const { server, ann } = await openFloor('private');
  await ann.send('ask', { text: 'Why?', visibility: 'public' });
  await server.command({ type: 'questions', on: true, visibility: 'public' });
  expect(await listOf(server, 'cy')).toEqual([]);
});

test('dismissing all new questions spares those that others have upvoted', async () => {
  const { server, ann, bob } = await openFloor('public');
  for (const text of ['Top?', 'Only mine?', 'Spam']) await ann.send('ask', { text });
  const [top, mine] = (await results(server)).questions;
  await bob.send('upvote', { question: top.id, on: true });
  await ann.send('upvote', { question: mine.id, on: true });
  const remote = await joinAs(server, 'remote', { token: KEY });
  await expect.poll(() => remote.last('moderation')?.dismissible).toBe(2);
  await server.command({ type: 'dismiss-questions' });
  expect((await results(server)).questions).toMatchObject([{ text: 'Top?' }]);
});
