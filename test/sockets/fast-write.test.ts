/** Fails when an upgrade of Socket.IO, Engine.IO or ws changes what the short way relies on. */
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Server } from 'socket.io';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  cutAll,
  giveUsualQuery,
  Outlet,
  skipOwnRoom,
  slim,
  Wire,
} from '../../server/rooms/sockets/fast-write.js';
import { Packet } from '../../server/rooms/sockets/packet.js';
import { tempFolder } from '../support/folders.js';
import { listen, recordedSocket } from '../support/server.js';

async function connect(transports, namespace = '/live', options = {}) {
  const httpServer = createServer();
  const io = new Server(httpServer, options);
  io.of(namespace).use((socket, next) => next(skipOwnRoom(socket)));
  onTestFinished(() => io.engine.close());
  const connection = once(io.of(namespace), 'connection');
  const client = recordedSocket((await listen(httpServer)).url + namespace, { transports });
  const [[socket]] = await Promise.all([
    connection,
    new Promise((done) => client.socket.on('connect', done)),
  ]);
  const outlet = new Outlet(socket, 1e9);
  const news = (data) => new Packet(namespace, 'news', [data]);
  return { io, socket, client, outlet, news, send: (data) => outlet.send(news(data)) };
}

test.each(['/', '/live'])(
  'in %s, frames of every length take the short way and arrive whole',
  async (name) => {
    const { client, send } = await connect(['websocket'], name);
    const lengths = [0, 65_490].flatMap((from) => Array.from({ length: 130 }, (_, i) => from + i));
    const texts = lengths.map((length) => `Ü${'x'.repeat(length)}`);
    expect(new Set(texts.map(send))).toEqual(new Set([true]));
    await expect.poll(() => client.all('news').length).toBe(texts.length);
    expect(client.all('news')).toEqual(texts);
  },
);

test('a reader that falls behind gets every frame whole and in order', async () => {
  const { socket, client, send } = await connect(['websocket']);
  const wire = socket.conn.transport.socket._socket;
  const texts = [];
  const sendOne = () => send(texts[texts.push(`${texts.length} ${'x'.repeat(50_001)}`) - 1]);
  // The reader shares this process, so it reads nothing until the kernel's buffers are full.
  while (wire.writableLength === 0) sendOne();
  for (let more = 0; more < 5; more++) sendOne();
  await expect.poll(() => client.all('news').length).toBe(texts.length);
  expect(client.all('news')).toEqual(texts);
});

test('bytes go straight to the kernel while the socket is open, and nowhere after', async () => {
  const { socket, client } = await connect(['websocket']);
  const wire = new Wire(socket.conn.transport.socket._socket);
  const { frame } = new Packet('/live', 'news', ['direct']);
  expect(wire.writeAtOnce(frame)).toBe(frame.length);
  await expect.poll(() => client.all('news')).toEqual(['direct']);
  wire.stream.destroy();
  // The lowest free number goes to the next file, so one of these gets the socket's.
  const path = join(tempFolder(), 'next');
  const files = Array.from({ length: 64 }, () => openSync(path, 'a'));
  onTestFinished(() => files.forEach((file) => closeSync(file)));
  expect(files).toContain(wire.descriptor);
  expect(wire.writeAtOnce(frame)).toBe(0);
});

test('what is sent together is one write, in order', async () => {
  const { client, outlet, send } = await connect(['websocket']);
  const writes = vi.spyOn(Wire.prototype, 'write');
  onTestFinished(() => writes.mockRestore());
  outlet.together(() => [1, 2, 3].forEach(send));
  send(4);
  expect(writes).toHaveBeenCalledTimes(2);
  await expect.poll(() => client.all('news')).toEqual([1, 2, 3, 4]);
});

test('an early ping is answered, and only one is out at a time', async () => {
  const { socket, client, outlet, news } = await connect(['websocket'], '/live', {
    pingInterval: 1e7,
  });
  for (const round of [0, 2]) {
    const answered = once(socket.conn, 'heartbeat');
    expect([1, 2].map((n) => outlet.sendWithPing(news(round + n)))).toEqual([true, false]);
    await answered;
  }
  await expect.poll(() => client.all('news')).toEqual([1, 2, 3, 4]);
});

test('an early ping that is not answered ends the connection', async () => {
  const options = { pingInterval: 1e7, pingTimeout: 50 };
  const { socket, outlet, news } = await connect(['websocket'], '/live', options);
  socket.conn.transport.socket.pause();
  expect(outlet.sendWithPing(news(1))).toBe(true);
  expect((await once(socket, 'disconnect'))[0]).toBe('ping timeout');
  socket.conn.transport.socket.terminate();
});

test('the short way never overtakes an ordinary emit', async () => {
  const { socket, client, send } = await connect(['websocket']);
  socket.emit('news', 1);
  socket.emit('news', 2);
  expect(send(3)).toBe(false);
  await expect.poll(() => client.all('news')).toEqual([1, 2, 3]);
});

test('polling takes the ordinary way until it has upgraded, and nothing is lost between', async () => {
  const { client, send } = await connect(['polling', 'websocket']);
  let sent = 0;
  await expect.poll(() => send(sent++), { interval: 1 }).toBe(true);
  await expect.poll(() => client.all('news')).toEqual([...Array(sent).keys()]);
  expect((await connect(['polling'])).send('x')).toBe(false);
});

test('if the internals are not as expected, the ordinary way is taken', async () => {
  const { socket, client, send } = await connect(['websocket']);
  const webSocket = socket.conn.transport.socket;
  socket.conn.transport.socket = {
    readyState: 1,
    send: webSocket.send.bind(webSocket),
    close() {},
  };
  expect(send('still here')).toBe(false);
  await expect.poll(() => client.all('news')).toEqual(['still here']);
});

test('the usual query is given as Engine.IO would parse it, and no other', async () => {
  const { io, socket } = await connect(['websocket']);
  const [usual, other] = ['', '&room=hall'].map((more) => ({
    url: `/socket.io/?EIO=4&transport=websocket${more}`,
  }));
  expect(socket.request.url).toBe(usual.url);
  for (const request of [usual, other]) giveUsualQuery(request, '/socket.io');
  const given = usual._query;
  for (const request of [usual, other]) io.engine.prepare(request);
  expect(usual._query).toBe(given);
  expect(given).toEqual({ ...socket.handshake.query });
  expect(other._query.room).toBe('hall');
});

test('a slimmed socket holds few headers and no room, and works to its end', async () => {
  const { io, socket, client } = await connect(['websocket']);
  expect(socket.request.headers.upgrade).toBeDefined();
  slim(socket);
  expect(socket.request.headers.upgrade).toBeUndefined();
  expect(io.of('/live').adapter.rooms.size).toBe(0);
  socket.on('echo', (data) => socket.emit('news', data));
  client.socket.emit('echo', 'hello');
  await expect.poll(() => client.all('news')).toEqual(['hello']);
  cutAll(io);
  await expect
    .poll(() => [client.socket.connected, io.of('/live').sockets.size])
    .toEqual([false, 0]);
});
