// The two servers that Deckhand is compared with. Both send a state of the same size as its own.
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { Sender, WebSocketServer } from 'ws';

const RIVALS = {
  /** A Socket.IO room broadcast, as its documentation writes it. */
  stock(server) {
    const live = new Server(server).of('/live');
    live.on('connection', (socket) => socket.join('main'));
    return (state) => live.to('main').emit('state', state);
  },
  /** One ready-made frame, written to each bare socket. */
  floor(server) {
    const wires = [];
    new WebSocketServer({ server }).on('connection', (_, request) => wires.push(request.socket));
    return (state) => {
      const text = Buffer.from(`42/live,${JSON.stringify(['state', state])}`);
      const frame = Buffer.concat(Sender.frame(text, { fin: true, opcode: 1 }));
      for (const wire of wires) wire.write(frame);
    };
  },
};

const UNCHANGING = {
  lastStep: null,
  blackout: false,
  browsing: 'free',
  zoom: null,
  media: null,
  link: null,
  reportWithinMs: 5000,
};

let step = 1;
const server = createServer((_, response) => {
  step++;
  broadcast({ epoch: 'abcdefgh', rev: step, step, slide: step, furthest: step, ...UNCHANGING });
  response.end(String(step));
});
const broadcast = RIVALS[process.argv[2]](server);
server.listen({ port: 0, host: '127.0.0.1', backlog: 8192 }, () => {
  console.log(`http://127.0.0.1:${server.address().port}/advance`);
});
