import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

/** A plain WebSocket client. `next()` resolves to the oldest message that hasn't been read. */
export async function openPlainSocket(server, path = '/', { parse = JSON.parse, ...options } = {}) {
  const socket = new WebSocket(server.url.replace('http', 'ws') + path, options);
  onTestFinished(() => socket.terminate());
  const messages = [];
  let read = 0;
  socket.on('message', (data) => messages.push(parse(data)));
  const closed = new Promise((resolve) => socket.on('close', resolve).on('error', () => {}));
  await once(socket, 'open');
  return {
    socket,
    messages,
    closed,
    send: (message) => socket.send(JSON.stringify(message)),
    async next() {
      await expect.poll(() => messages.length, { interval: 2 }).toBeGreaterThan(read);
      return messages[read++];
    },
  };
}

/** Speaks Socket.IO's wire protocol by hand, to say what its client never would. */
export function openRawSocketIo(server, query = 'EIO=4') {
  return openPlainSocket(server, `/socket.io/?transport=websocket&${query}`, { parse: String });
}

/** Joins, and reads the first reply into `greeting`. */
export async function joinPicarones(server, join = { room: 'main' }, path = undefined) {
  const client = await openPlainSocket(server, path);
  client.send(join);
  return { ...client, greeting: await client.next() };
}
