import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connectRedis } from '../../server/rooms/cluster/redis-connection.js';
import { Recorder } from '../../server/rooms/participation/recorder.js';
import { resultsView } from '../../server/rooms/participation/views.js';
import { createLogger } from '../../server/common/log.js';
import { emptyRoom } from '../../server/rooms/room/room.js';
import { FileStore } from '../../server/rooms/store/file-store.js';
import { RedisStore } from '../../server/rooms/store/redis-store.js';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startRedis } from '../support/programs.js';
import { KEY, startServer } from '../support/server.js';
import { act, crowd, expectCounts, joinAs, listOf, QUIZ, results } from './support.js';

const KEY_IN_REDIS = 'deckhand:participation:main';
const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const journalIn = (folder) => filesIn(folder).find((path) => path.endsWith('.jsonl'));
const warnings = ({ logs }) => logs.filter((line) => JSON.parse(line).level === 'warn');

async function clientOf({ url }) {
  const redis = await connectRedis(url);
  onTestFinished(() => redis.disconnect());
  return redis;
}

describe.each(['files', 'Redis'])('%s', (place) => {
  const redisIfWanted = async () => (place === 'Redis' ? startRedis() : undefined);

  test('what was acknowledged survives kill -9 amid a stream of it', async () => {
    const redis = await redisIfWanted();
    const args = ['--no-deck', ...(redis ? ['--redis', redis.url] : [])];
    const server = await startCli(args);
    await server.command(QUIZ);
    await server.command({ type: 'questions', on: true });
    const voters = await crowd(server, 40);
    const [answered, asked] = [[], []];
    const acknowledge = (list, item) => (problem) => {
      if (problem === null && list.push(item) === 30) void server.kill();
    };
    for (const [at, { socket, last }] of voters.entries()) {
      socket.emit(
        'answer',
        { poll: last('poll').id, choices: [at % 2] },
        acknowledge(answered, at),
      );
      socket.emit('ask', { text: `Why ${at}?` }, acknowledge(asked, `Why ${at}?`));
      await new Promise(setImmediate);
    }
    await server.exited;

    const again = await startCli(args, { data: server.data });
    const texts = (await results(again)).questions.map(({ text }) => text);
    expect(texts).toEqual(expect.arrayContaining(asked));
    for (const at of answered) {
      expect((await joinAs(again, at)).last('own-answer').choices).toEqual([at % 2]);
    }
  });

  test('clearing erases the words from the store, and leaves the floor open', async () => {
    const redis = await redisIfWanted();
    const server = await startServer({ redis: redis?.url });
    await server.command(QUIZ);
    await server.command({ type: 'questions', on: true });
    const ann = await joinAs(server, 'ann');
    await ann.send('ask', { text: 'A secret?' });
    const stored = async () =>
      String(
        redis
          ? await (await clientOf(redis)).lrange(KEY_IN_REDIS, 0, -1)
          : fs.readFileSync(journalIn(server.data)),
      );
    expect(await stored()).toContain('A secret?');
    await server.command({ type: 'clear-results' });
    expect(await stored()).not.toContain('A secret?');
    expect(await results(server)).toEqual({ polls: [], questions: [], reactions: [], slides: [] });
    await expect.poll(() => ann.last('poll')).toBeNull();
    expect(await ann.send('ask', { text: 'Next class?' })).toBeNull();
  });

  test('a journal that grows is rewritten with nothing lost, and goes with its room', async () => {
    const redis = await redisIfWanted();
    const log = createLogger({ write: (line) => expect.unreachable(line) });
    const store = redis
      ? new RedisStore(await connectRedis(redis.url), log)
      : await FileStore.open(tempFolder(), log);
    onTestFinished(() => store.close());
    const open = () =>
      new Recorder(store.journal('main'), { changed() {}, answered() {}, wrote() {} });
    const recorder = open();
    const [on, slide] = [
      { at: 1, moment: { page: null, step: 1, version: 1 } },
      { slide: 1, slideTitle: 'A' },
    ];
    const poll = { id: 'p', kind: 'words', question: '?', options: [], correct: [], ...slide };
    for (const entry of [
      { type: 'poll', poll, ...on },
      { type: 'questions', on: true, visibility: 'public', ...on },
      { type: 'reactions', on: true, ...on },
      { type: 'strike-word', word: 'rude', idempotencyKey: 'k', ...on },
      { type: 'answer', voter: 'ann', poll: 'p', choice: 'Fine' },
      { type: 'answer', voter: 'bob', poll: 'p', choice: 'fine' },
      { type: 'ask', voter: 'ann', id: 'q', text: 'Why?', at: 1, ...slide },
      { type: 'upvote', voter: 'bob', question: 'q', on: true },
      { type: 'pace', voter: 'bob', pace: 'lost', at: 1 },
      { type: 'react', voter: 'bob', reaction: 'wow', ...slide },
    ]) {
      await recorder.record(entry);
    }
    const flip = (_, at) =>
      recorder.record({ type: 'answer', voter: 'cy', poll: 'p', choice: at % 2 ? 'rude' : 'ok' });
    for (let wave = 0; wave < 3; wave++) await Promise.all(Array.from({ length: 7_000 }, flip));

    expect((await store.journal('main').sync()).lines.join().length).toBeLessThan(100_000);
    const reopened = open();
    await reopened.catchUp();
    expect(reopened.responses).toEqual(recorder.responses);
    expect(resultsView(reopened.responses).polls).toMatchObject([
      { options: ['Fine'], counts: [2] },
    ]);

    const room = { ...emptyRoom('main'), version: 1 };
    await store.save(room, undefined);
    await store.journal('main', 'second').sync('A line of another deck');
    await store.remove(room);
    expect((await store.journal('main').sync()).lines).toEqual([]);
    expect((await store.journal('main', 'second').sync()).lines).toEqual([]);
  });
});

async function storedAnswer() {
  const server = await startServer();
  await server.command(QUIZ);
  await (await joinAs(server, 'ann')).choose(0);
  return server;
}

test.each([
  ['half a last line', '{"format":1,"entr', undefined],
  ['a damaged line', '{"format":1,"entries":7}\n', 'damaged'],
  ['a newer line', '{"format":99}\n', 'a newer Deckhand'],
])('after %s, what came before stands and answers go on', async (_, ending, cause) => {
  const { data, stop } = await storedAnswer();
  await stop();
  fs.appendFileSync(journalIn(data), ending);
  const server = await startServer({ data });
  expect(await (await joinAs(server, 'bob')).choose(1)).toBeNull();
  await server.stop();
  expect(warnings(server)).toEqual(cause ? [expect.stringContaining(cause)] : []);
  const kept = filesIn(data).filter((path) => path.includes('.kept-'));
  expect(kept.map((path) => fs.readFileSync(path, 'utf8').endsWith(ending))).toEqual(
    cause ? [true] : [],
  );
  await expectCounts(await startServer({ data })).toEqual([1, 1]);
});

test('while the disk fails an answer counts, is not called safe, and is saved later', async () => {
  const server = await storedAnswer();
  const bob = await joinAs(server, 'bob');
  const path = journalIn(server.data);
  fs.rmSync(path);
  fs.mkdirSync(path);
  expect(await bob.choose(1)).toMatchObject({ code: 'unavailable', retry: false });
  await expectCounts(server).toEqual([1, 1]);
  expect(warnings(server)).toEqual([expect.stringContaining("Can't save")]);
  fs.rmdirSync(path);
  await expect.poll(async () => (await fetch(`${server.url}/healthz`)).text()).toBe('ok');
  await server.stop();
  await expectCounts(await startServer({ data: server.data })).toEqual([1, 1]);
});

test('clearing while the disk fails says so, and is made good when the disk is back', async () => {
  const server = await storedAnswer();
  const path = journalIn(server.data);
  fs.renameSync(path, `${path}.away`);
  fs.mkdirSync(path);
  await expect(server.command({ type: 'clear-results' })).rejects.toThrow(/503.*not erased/);
  fs.rmdirSync(path);
  fs.renameSync(`${path}.away`, path);
  await server.stop();
  expect((await results(await startServer({ data: server.data }))).polls).toEqual([]);
});

test.each(['files', 'Redis'])(
  'the journal that format 1 wrote opens whole in %s, and keeps private questions private',
  async (place) => {
    const sample = new URL('../samples/journal-1/', import.meta.url);
    const data = tempFolder();
    fs.cpSync(new URL('data', sample), data, { recursive: true });
    const redis = place === 'Redis' ? await startRedis() : undefined;
    const lines = fs.readFileSync(journalIn(data), 'utf8').trim().split('\n');
    if (redis) await (await clientOf(redis)).rpush(KEY_IN_REDIS, 'edition', ...lines);
    const server = await startServer({ data, redis: redis?.url });
    const expected = JSON.parse(fs.readFileSync(new URL('expected.json', sample), 'utf8'));
    expect(await results(server)).toEqual({ ...expected, slides: [] });
    expect(await listOf(server, 'cy')).toEqual(['Approved?', 'Public?']);
  },
);

test('servers count exactly together, also for a browser that is on both', async () => {
  const { url } = await startRedis();
  const servers = [await startServer({ redis: url }), await startServer({ redis: url })];
  const remote = await joinAs(servers[1], 'remote', { token: KEY });
  const [here, there] = [await crowd(servers[0], 40), await crowd(servers[1], 60)];
  await servers[0].command(QUIZ);
  await expect.poll(() => [...here, ...there].every(({ last }) => last('poll'))).toBe(true);
  const acks = await Promise.all([...here, ...there].map((voter) => voter.choose(0)));
  expect(new Set(acks)).toEqual(new Set([null]));
  await Promise.all(here.slice(0, 25).map((voter) => voter.choose(1)));
  for (const server of servers) expect((await results(server)).polls[0].counts).toEqual([35, 25]);
  await expect.poll(() => remote.last('poll').counts).toEqual([35, 25]);
  await expect.poll(() => there[0].last('own-answer').choices).toEqual([1]);
  await expect.poll(() => remote.last('moderation').extraTabs).toBe(40);
  await act(servers[1], 'reveal');
  expect((await here[0].choose(0)).code).toBe('too-late');
  await expect.poll(() => here[0].last('poll').counts).toEqual([35, 25]);
});

test('while Redis is away answers are told to retry, and if it comes back empty none is lost', async () => {
  const redis = await startRedis();
  const server = await startServer({ redis: redis.url });
  await server.command(QUIZ);
  const [ann, bob] = await crowd(server, 2);
  await ann.choose(0);
  await redis.kill();
  expect(await bob.choose(1)).toMatchObject({ code: 'unavailable', retry: true });
  await startRedis({ port: redis.port });
  await expect.poll(() => bob.choose(1)).toBeNull();
  await expectCounts(await startServer({ redis: redis.url })).toEqual([1, 1]);
});

test('a journal in Redis that a newer release wrote is left as it is, and the talk goes on', async () => {
  const redis = await startRedis();
  const client = await clientOf(redis);
  await client.rpush(KEY_IN_REDIS, 'edition', '{"format":99}');
  const server = await startServer({ redis: redis.url });
  await expect(server.command(QUIZ)).rejects.toThrow('a newer Deckhand');
  expect(await server.post('/advance')).toBe('2');
  expect(await client.llen(KEY_IN_REDIS)).toBe(2);
});

test.each(['files', 'Redis'])(
  'each deck keeps its own polls and questions, in %s',
  async (place) => {
    const redis = place === 'Redis' ? (await startRedis()).url : undefined;
    const server = await startServer({ redis });
    const present = (on, topic) =>
      on.command({ type: 'deck-url', url: `http://site.test/${topic}/` });
    const ann = await joinAs(server, 'ann');
    for (const [choice, topic] of ['cats', 'tax'].entries()) {
      await present(server, topic);
      await expect.poll(() => [ann.last('poll'), ann.last('floor')]).toEqual([null, null]);
      expect(await results(server)).toEqual({
        polls: [],
        questions: [],
        reactions: [],
        slides: [],
      });
      await server.command(QUIZ);
      await server.command({ type: 'questions', on: true });
      await expect.poll(() => ann.last('floor')).not.toBeNull();
      await ann.choose(choice);
      await ann.send('ask', { text: `Why ${topic}?` });
    }
    await server.stop();

    const again = await startServer({ data: server.data, redis });
    const kept = (counts, text) => ({ polls: [{ counts }], questions: [{ text }] });
    expect(await results(again)).toMatchObject(kept([0, 1], 'Why tax?'));
    await again.command({ type: 'clear-results' });
    await present(again, 'cats');
    expect(await results(again)).toMatchObject(kept([1, 0], 'Why cats?'));
  },
);
