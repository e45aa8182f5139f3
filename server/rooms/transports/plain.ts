/** Plain Socket.IO clients, as in Tim Branyen's 2011 slide sync: `message` events on the default namespace. */
import { LIMITS } from '../../../protocol/limits.js';
import { VIEWER } from '../access/rights.js';
import type { Services } from '../services.js';
import { ProblemError } from '../../common/errors.js';
import * as schemas from '../room/schemas.js';
import { Groups } from '../sockets/groups.js';
import { Outlet } from '../sockets/outlet.js';
import { Packet } from '../sockets/packet.js';
import type { SocketServer } from '../sockets/socket-server.js';
import { MULTIPLEX_EVENT, type MultiplexRelay } from './multiplex.js';

const message = (body: object) => new Packet('/', 'message', [body]);

export class PlainTransport {
  private readonly listeners = new Groups<Outlet>();

  /** Multiplex clients use the same namespace, and can't be told apart until they speak. */
  constructor(
    { rooms, counts }: Services,
    sockets: SocketServer,
    relay: MultiplexRelay | undefined,
  ) {
    sockets.serve('/', async (socket) => {
      const name = schemas.parse(
        schemas.roomName,
        socket.handshake.query.room ?? '',
        'The room name',
      );
      counts.connections.requireSpace(await rooms.read(name), VIEWER);
      return (connection) => {
        const room = rooms.peek(name);
        const seat = counts.connections.enter(room, VIEWER, true);
        const outlet = new Outlet(socket, connection, LIMITS.viewerBacklogBytes);
        this.listeners.add(name, outlet);
        outlet.send(message({ state: room.step }));
        relay?.join(outlet);
        return {
          message(event, data) {
            if (relay && event === MULTIPLEX_EVENT) return relay.hear(outlet, data);
            const hint = event === MULTIPLEX_EVENT ? ' unless Deckhand runs with --multiplex' : '';
            throw new ProblemError('forbidden', `Clients of this namespace only listen${hint}.`);
          },
          refuse: (refusal) => outlet.send(new Packet('/', 'refused', [refusal.toProblem()])),
          leave: () => {
            this.listeners.delete(name, outlet);
            relay?.leave(outlet);
            counts.connections.leave(seat);
          },
        };
      };
    });

    rooms.onChange(({ before, after, cause }) => {
      const listeners = this.listeners.in(after.name);
      if (before.step !== after.step) send(listeners, { state: after.step });
      if (cause === 'refresh' || cause === 'cornify') send(listeners, { [cause]: true });
    });
  }

  refreshAll(): void {
    send(this.listeners.all(), { refresh: true });
  }
}

function send(outlets: Iterable<Outlet>, body: object): void {
  const packet = message(body);
  for (const outlet of outlets) outlet.send(packet);
}
