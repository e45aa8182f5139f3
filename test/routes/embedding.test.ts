import { createServer } from 'node:http';
import express from 'express';
import supertest from 'supertest';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { createDeckhand } from '../../server/index.js';
import { openPage, PHONE } from '../support/browser.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { swipe, untilConnected } from '../support/phone.js';
import { joinPicarones, openPlainSocket } from '../support/picarones.js';
import { KEY, listen, ownerOf } from '../support/server.js';

async function startHost(mountPath, options = {}) {
  const deckhand = await createDeckhand({ key: KEY, data: tempFolder(), ...options });
  onTestFinished(deckhand.close);
  const app = express().use(express.json()).use(mountPath, deckhand.app);
  app.get('/about', (_, response) => response.send('the host'));
  const server = createServer(app);
  const chat = new WebSocketServer({ noServer: true });
  server.on('upgrade', (request, wire, head) => {
    if (request.url === '/chat')
      chat.handleUpgrade(request, wire, head, (socket) => socket.send('"chat"'));
  });
  deckhand.attach(server);
  return { deckhand, ...(await listen(server)) };
}

test('under a path of an Express app, a swipe moves the deck', async () => {
  const host = await startHost('/slides', { deck: await deckFolder('reveal6') });
  const viewer = await openPage(`${host.url}/slides`);
  const phone = await openPage((await host.deckhand.invite('remote')).url, PHONE);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
  expect((await joinPicarones(host, { room: 'main' }, '/slides/any')).greeting).toEqual({
    state: 1,
  });
});

test.each(['/', '/slides'])(
  'mounted at %s, the host keeps its routes and its WebSockets',
  async (path) => {
    const host = await startHost(path);
    const root = path.replace(/\/$/, '');
    await supertest(host.url).get('/about').expect(200, 'the host');
    expect(await (await openPlainSocket(host, '/chat')).next()).toBe('chat');
    expect(await ownerOf(host.url + root).command({ type: 'goto', step: 3 })).toBe(3);
    expect((await joinPicarones(host, { room: 'main' }, `${root}/picarones`)).greeting).toEqual({
      state: 2,
    });
    await host.deckhand.close();
    await supertest(host.url).get('/about').expect(200, 'the host');
  },
);
