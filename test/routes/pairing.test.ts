import supertest from 'supertest';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

const claim = (server, body, room = 'main') =>
  supertest(server.url).post('/api/devices').query({ room }).send(body);
const codeFor = async (server, room) =>
  (await server.pairingLink('remote', room)).split('#pair=')[1];

test('a code works once, and only in its room', async () => {
  const server = await startServer();
  const code = await codeFor(server, 'a');
  await claim(server, { code }, 'b').expect(410);
  const { body } = await claim(server, { code }, 'a').expect(200);
  expect(await server.post('/advance?room=a', { token: body.token })).toBe('2');
  await claim(server, { code }, 'a').expect(410, /has been used or has expired/);
});

test('a claim whose reply was lost can be repeated by the same device alone', async () => {
  const server = await startServer();
  const code = await codeFor(server);
  const first = await claim(server, { code, nonce: 'mine' }).expect(200);
  await claim(server, { code, nonce: 'mine' }).expect(200, first.body);
  await claim(server, { code, nonce: 'theirs' }).expect(410);
});

test('revoking a device ends its connection, its token and its open invitations', async () => {
  const server = await startServer();
  const { token, deviceId } = await server.pair('remote');
  const device = await server.connect({ token });
  const { url } = JSON.parse(
    await server.post('/api/pairings', { token, body: { role: 'remote' } }),
  );
  await server.post(`/api/devices/${deviceId}`, { method: 'DELETE' });
  await expect.poll(() => device.socket.connected).toBe(false);
  expect(device.last('refused').code).toBe('unpaired');
  expect((await server.request('/advance', { token })).status).toBe(401);
  await claim(server, { code: url.split('#pair=')[1] }).expect(410);
});

test('links carry the public URL and the room', async () => {
  const server = await startServer({ publicUrl: 'https://talks.test/live' });
  const { url } = await server.deckhand.invite('remote', 'Raum Ü/1');
  expect(url).toMatch(
    /^https:\/\/talks\.test\/live\/remote\?room=Raum\+%C3%9C%2F1#pair=[\w-]{16}$/,
  );
});

test('a stage link leads to the deck, served or hosted elsewhere', async () => {
  const served = await startServer({ deck: tempFolder({ 'index.html': '<h1>Talk</h1>' }) });
  await supertest(served.url)
    .get('/stage?room=a&code=c')
    .expect('Location', './?deckhand-stage=c&room=a');
  const hosted = await startServer({ deck: 'https://site.test/talk.html?theme=dark#/2' });
  await supertest(hosted.url)
    .get('/stage?code=c')
    .expect('Location', 'https://site.test/talk.html?theme=dark&deckhand-stage=c#/2');
});

test('with no deck known, a stage link asks for one, and is no open redirect', async () => {
  const server = await startServer();
  const { search, searchParams } = new URL(await server.pairingLink('stage'));
  const browser = supertest(server.url);
  await browser.get(`/stage${search}`).expect(200, /The deck's address/);
  await browser
    .get(`/stage${search}&deck=https://site.test/`)
    .expect('Location', `https://site.test/?deckhand-stage=${searchParams.get('code')}`);
  await browser.get(`/stage${search}&deck=javascript:1`).expect(400);
  await browser.get('/stage?code=wrong&deck=https://site.test/').expect(410);
});

test('with no local deck, any other page is the remote', async () => {
  const browser = supertest((await startServer()).url);
  await browser.get('/').expect(200, /"\.\/_deckhand\/remote\.js"/);
  await browser.get('/some/where').expect(200, /"\.\.\/_deckhand\/remote\.js"/);
  await browser.get('/missing.png').expect(404);
});
