/** Redis loses data, fails over or goes silent. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { connectRedis } from '../../server/rooms/cluster/redis-connection.js';
import { expectCounts, joinAs, QUIZ, results, WORDS } from '../participation/support.js';
import { makeCertificate, startRedis } from '../support/programs.js';
import { KEY, startServer } from '../support/server.js';

function clientOf({ url }) {
  const client = new Redis(url).on('error', () => {});
  onTestFinished(() => client.disconnect());
  return client;
}

/** One address in front of Redis, as a hosted service has. New connections go to `target`. */
async function startFront(target) {
  const sockets = [];
  const front = { target, silence: () => sockets.forEach((socket) => socket.unpipe()) };
  const server = createServer((near) => {
    const far = connect(front.target.port, '127.0.0.1');
    sockets.push(...[near, far].map((socket) => socket.on('error', () => {})));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.close(), sockets.forEach((socket) => socket.destroy())));
  return Object.assign(front, { url: `redis://127.0.0.1:${server.address().port}` });
}

/** Pointers travel by the subscriber's connection alone, and commands by the other. */
async function expectRecovery([here, there]) {
  await expect.poll(async () => (await here.request('/goto/3')).status).toBe(200);
  await expect.poll(async () => (await there.state()).step).toBe(3);
  const [remote, viewer] = [await here.connect({ token: KEY }), await there.connect()];
  const point = () => remote.socket.emit('point', { x: 1, y: 2 });
  await expect.poll(() => (point(), viewer.all('pointers').length)).toBeGreaterThan(0);
}

const startTwo = ({ url }) => Promise.all([1, 2].map(() => startServer({ redis: url })));

test('after a failover, both connections move to the new primary', async () => {
  const [old, next] = [await startRedis(), await startRedis()];
  const front = await startFront(old);
  const servers = await startTwo(front);
  await servers[0].post('/advance');
  front.target = next;
  await clientOf(old).replicaof('127.0.0.1', next.port);
  await expectRecovery(servers);
  const demoted = clientOf(old);
  await expect.poll(() => demoted.pubsub('CHANNELS')).toEqual([]);
});

test('connections that go silent are replaced', async () => {
  const front = await startFront(await startRedis());
  const servers = await startTwo(front);
  front.silence();
  await expectRecovery(servers);
});

test('rediss:// names the host that it wants', async () => {
  const { cert, key } = makeCertificate();
  const names = [];
  const server = createTlsServer({
    cert: readFileSync(cert),
    key: readFileSync(key),
    SNICallback: (name, proceed) => (names.push(name), proceed(null)),
  });
  await once(server.listen(0, 'localhost'), 'listening');
  onTestFinished(() => void server.close());
  const url = `rediss://localhost:${server.address().port}`;
  await expect(connectRedis(url)).rejects.toThrow('SELF_SIGNED');
  expect(names).toContain('localhost');
});

test.each(['an old dump', 'nothing'])(
  'when Redis comes back with %s after the hall has left, today’s results stand',
  async (comesBackWith) => {
    const redis = await startRedis();
    const server = await startServer({ redis: redis.url });
    await server.command(WORDS);
    const ann = await joinAs(server, 'ann');
    for (const text of 'last week had many more lines'.split(' ')) await ann.answer({ text });
    if (comesBackWith === 'an old dump') await clientOf(redis).save();
    await server.command({ type: 'clear-results' });
    await server.command(QUIZ);
    await expect.poll(() => ann.last('poll')?.kind).toBe('one');
    await ann.choose(1);
    ann.socket.close();

    // The server looks for unused rooms each second, and has done so after two more reads.
    const client = clientOf(redis);
    const reads = async () => Number(/lrange:calls=(\d+)/.exec(await client.info('all'))[1]);
    await expect.poll(reads).toBeGreaterThan((await reads()) + 1);
    await redis.kill();
    await startRedis(redis);
    await expect.poll(() => server.logs.join()).toContain('has written back');
    const fresh = await startServer({ redis: redis.url });
    await expectCounts(fresh).toEqual([0, 1]);
    expect((await results(fresh)).polls).toHaveLength(1);
  },
);
