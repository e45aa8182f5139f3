import supertest from 'supertest';
import { expect, test } from 'vitest';
import { KEY, startServer } from '../support/server.js';

async function start(options) {
  const server = await startServer(options);
  return { server, owner: supertest.agent(server.url).auth(KEY, { type: 'bearer' }) };
}

test.each(['get', 'post'])('%s moves the room and answers with the step', async (method) => {
  const { owner } = await start();
  const steps = [];
  for (const path of [
    '/recede',
    '/advance',
    '/advance',
    '/recede',
    '/goto/9',
    '/refresh',
    '/cornify',
    '/blackout',
    '/reset',
  ]) {
    const response = await owner[method](path)
      .expect(200)
      .expect('Content-Type', /text\/plain/);
    steps.push(response.text);
  }
  expect(steps).toEqual(['1', '2', '3', '2', '9', '9', '9', '9', '1']);
});

test('rooms are apart, and the default is main', async () => {
  const { server, owner } = await start();
  await owner.post('/goto/4').query({ room: 'Raum Ü/1' });
  await owner.post('/advance');
  expect((await server.state('Raum U\u0308/1')).step).toBe(4);
  await supertest(server.url)
    .get('/api/state?room=main')
    .expect(({ body }) => expect(body).toMatchObject({ step: 2, rev: 1, viewers: 0 }));
  expect((await server.state('__proto__')).step).toBe(1);
});

test('blackout toggles, or is set', async () => {
  const { server, owner } = await start();
  const seen = [];
  for (const body of [undefined, { on: true }, undefined, { on: false }]) {
    await owner.post('/blackout').send(body).expect(200);
    seen.push((await server.state()).blackout);
  }
  expect(seen).toEqual([true, true, false, false]);
});

test('reset leaves the page alone, and refresh and cornify reach it', async () => {
  const { server, owner } = await start();
  const viewer = await server.connect();
  for (const path of ['/advance', '/reset', '/refresh', '/cornify']) await owner.post(path);
  await expect
    .poll(() => viewer.events.map(({ name }) => name))
    .toEqual(['welcome', 'state', 'state', 'state', 'refresh', 'cornify']);
});

test('HEAD and prefetches never act', async () => {
  const { server, owner } = await start();
  await owner.head('/advance').expect(405);
  await owner.get('/advance').set('Sec-Purpose', 'prefetch;prerender').expect(403);
  await owner.get('/advance').set('Purpose', 'prefetch').expect(403);
  await owner.get('/advance').set('X-Purpose', 'preview').expect(403);
  expect((await server.state()).step).toBe(1);
});

test('replies are never cached', async () => {
  const { owner } = await start();
  const response = await owner.get('/reset').set('If-None-Match', '*').expect(200, '1');
  expect(response.headers['cache-control']).toBe('no-store');
  expect(response.headers.etag).toBeUndefined();
});

test('an Idempotency-Key counts once, also when its repeats arrive together', async () => {
  const { server } = await start();
  const send = () => server.post('/advance', { headers: { 'Idempotency-Key': 'one swipe' } });
  expect(new Set(await Promise.all(Array.from({ length: 20 }, send)))).toEqual(new Set(['2']));
  expect((await server.state()).step).toBe(2);
});

test('a cookie or a query never stands in for the header', async () => {
  const { server } = await start();
  await supertest(server.url)
    .post(`/advance?key=${KEY}&token=${KEY}`)
    .set('Cookie', `token=${KEY}`)
    .expect(401);
});

test.each([
  ['/goto/0', 400, 'The step must be a whole number from 1 to 1000000.'],
  ['/goto/1.5', 400, 'The step must be a whole number from 1 to 1000000.'],
  ['/goto/1e3', 400, 'The step must be a whole number from 1 to 1000000.'],
  ['/goto/', 400, 'The step must be a whole number from 1 to 1000000.'],
  ['/goto/%E0%A4', 400, 'The address has a broken % escape.'],
  ['/advance?room=a&room=b', 400, 'The room is named more than once.'],
  ['/api/pairings', 400, "The body's role must be one of: remote, stage."],
  ['/api/state', 405, 'This route takes GET.'],
  ['/api/nothing', 404, 'There is nothing at this address.'],
])('%s is refused in one sentence', async (path, status, sentence) => {
  const { owner } = await start();
  await owner
    .post(path)
    .expect(status, `${sentence}\n`)
    .expect('Content-Type', /text\/plain/);
});

test('other origins may call, with the headers that commands need', async () => {
  const { server } = await start();
  const { headers } = await supertest(server.url).options('/advance').expect(204);
  expect(headers['access-control-allow-origin']).toBe('*');
  expect(headers['access-control-allow-headers']).toMatch(/Authorization.*Idempotency-Key/);
});

test('metrics count what happened', async () => {
  const { server, owner } = await start();
  await server.connect();
  await owner.post('/advance');
  await owner.post('/goto/0');
  const { text } = await owner.get('/metrics').expect(200);
  expect(text).toContain('deckhand_commands_total{type="advance"} 1');
  expect(text).toContain('deckhand_connections{pool="hall"} 1');
  expect(text).toContain('deckhand_refusals_total{code="invalid"} 1');
  expect(text).toContain('process_resident_memory_bytes');
});

test('an idle room expires, and one with an audience does not', async () => {
  const { server, owner } = await start({ expireDays: 2 / 86_400 });
  await server.connect({ room: 'watched' });
  await owner.post('/goto/3?room=watched');
  await owner.post('/goto/3?room=idle').expect(200, '3');
  await expect.poll(async () => (await server.state('idle')).step).toBe(1);
  expect((await owner.get('/api/rooms')).body).toMatchObject([
    { name: 'watched', step: 3, viewers: 1 },
  ]);
});
