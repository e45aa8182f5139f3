/** Deckhand writes frames beside Socket.IO's own, and the two must never get in each other's way. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { Outlet } from '../../server/rooms/sockets/outlet.js';
import { Packet } from '../../server/rooms/sockets/packet.js';
import { SocketServer } from '../../server/rooms/sockets/socket-server.js';
import { listen, recordedSocket } from '../support/server.js';

async function connect(transports, { namespace = '/live', backlogBytes = 1e9 } = {}) {
  const sockets = new SocketServer({ problemFor: (error) => error });
  onTestFinished(() => sockets.close());
  const httpServer = createServer((...args) => sockets.http.emit('request', ...args));
  const streams = [];
  httpServer.on('upgrade', (request, stream, head) => {
    streams.push(stream);
    sockets.upgrade(request, stream, head);
  });
  let outlet;
  sockets.serve(namespace, async (socket) => (connection) => {
    outlet = new Outlet(socket, connection, backlogBytes);
    return { message() {}, refuse() {}, leave() {} };
  });
  const { url } = await listen(httpServer);
  const client = recordedSocket(url + namespace, { transports });
  await new Promise((done) => client.socket.on('connect', done));
  const { socket } = outlet;
  const send = (data) => outlet.send(new Packet(namespace, 'news', [data]));
  return { url, sockets, streams, socket, client, send, emits: vi.spyOn(socket, 'emit') };
}

test.each(['/', '/live'])('in %s, frames of every length arrive whole', async (namespace) => {
  const { client, send, emits } = await connect(['websocket'], { namespace });
  const lengths = [0, 65_490].flatMap((from) => Array.from({ length: 130 }, (_, i) => from + i));
  const texts = lengths.map((length) => `Ü${'x'.repeat(length)}`);
  texts.forEach(send);
  expect(emits).not.toHaveBeenCalled();
  await expect.poll(() => client.all('news').length).toBe(texts.length);
  expect(client.all('news')).toEqual(texts);
});

test('a reader that falls behind gets every frame whole and in order', async () => {
  const { streams, socket, client, send } = await connect(['websocket']);
  const texts = [];
  const nextText = () => texts[texts.push(`${texts.length} ${'x'.repeat(50_001)}`) - 1];
  // The reader shares this process, so it reads nothing until the kernel's buffers are full.
  while (streams[0].writableLength === 0) send(nextText());
  for (let more = 0; more < 3; more++) {
    socket.emit('news', nextText());
    send(nextText());
  }
  await expect.poll(() => client.all('news').length).toBe(texts.length);
  expect(client.all('news')).toEqual(texts);
});

test('a frame never overtakes what waits in Socket.IO', async () => {
  const { socket, client, send } = await connect(['websocket']);
  socket.emit('news', 1);
  socket.emit('news', 2);
  send(3);
  await expect.poll(() => client.all('news')).toEqual([1, 2, 3]);
});

test('a polling client gets shared frames once it has upgraded, and loses nothing between', async () => {
  const { client, send, emits } = await connect(['polling', 'websocket']);
  let sent = 0;
  const sendsFrame = () => {
    emits.mockClear();
    send(sent++);
    return emits.mock.calls.length === 0;
  };
  await expect.poll(sendsFrame, { interval: 1 }).toBe(true);
  await expect.poll(() => client.all('news')).toEqual([...Array(sent).keys()]);
});

test('a second WebSocket for a session is refused while the first is open', async () => {
  const { url, client, send } = await connect(['polling']);
  const address = `${url}/socket.io/?EIO=4&transport=websocket&sid=${client.socket.io.engine.id}`;
  const first = new WebSocket(address);
  await once(first, 'open');
  await expect(once(new WebSocket(address), 'open')).rejects.toThrow();
  first.terminate();
  send('still here');
  await expect.poll(() => client.all('news')).toEqual(['still here']);
});

test.for([['websocket'], ['polling'], ['polling', 'websocket']])(
  'a reader that has stalled is dropped (case %#)',
  async (transports) => {
    const { socket, send } = await connect(transports, { backlogBytes: 100_000 });
    await expect.poll(() => socket.conn.transport.name).toBe(transports.at(-1));
    const gone = once(socket, 'disconnect');
    // The reader shares this process, so it reads nothing during the loop.
    for (let sent = 0; sent < 500; sent++) send('x'.repeat(50_000));
    expect((await gone)[0]).not.toBe('ping timeout');
  },
);

test('closing does not wait for a WebSocket to answer', async () => {
  const { sockets, streams, socket } = await connect(['polling', 'websocket']);
  await expect.poll(() => socket.conn.transport.name).toBe('websocket');
  void sockets.close();
  expect(streams.map((stream) => stream.destroyed)).toEqual([true]);
});
