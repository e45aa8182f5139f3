import { createServer, type IncomingMessage, type Server as HttpServer } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server, type Namespace, type Socket } from 'socket.io';
import { LIMITS, TIMING } from '../../../protocol/limits.js';
import type { ProblemError } from '../../common/errors.js';
import type { Metrics } from '../metrics.js';
import { RateLimit } from './rate-limit.js';
import { cut, cutAll, giveUsualQuery, holdWrites, skipOwnRoom, slim } from './fast-write.js';

export const SOCKET_IO_PATH = '/socket.io';

export type Ack = (answer: unknown) => void;
const NO_ACK: Ack = () => undefined;

/** One namespace's side of a socket that has been let in. */
export interface Client {
  /** `ack` answers the sender, if it asked for an answer. */
  message(event: unknown, data: unknown, ack: Ack): void;
  refuse(refusal: ProblemError): void;
  leave(): void;
}

type SeatClient = (rateLimit: RateLimit) => Client;

/** Decides on a socket, and may throw a `ProblemError`. Resolves to what seats it once it is connected. */
export type Admit = (socket: Socket) => Promise<SeatClient>;

/** A connection can carry a socket for each namespace. */
class Connection extends RateLimit {
  clients: Client[] = [];
  deciding: Namespace[] = [];
}

/** Socket.IO, with the limits that all its namespaces share. */
export class SocketServer {
  readonly io: Server;
  /** Never listens. Requests are handed to it, so that a host app keeps its own server to itself. */
  readonly http: HttpServer = createServer((_, response) => response.writeHead(404).end());
  private readonly connections = new Map<Socket['conn'], Connection>();
  private readonly afterTurn: (() => void)[] = [];

  constructor(private readonly metrics: Metrics) {
    const most = LIMITS.connections + LIMITS.presenterConnections;
    this.io = new Server(this.http, {
      path: SOCKET_IO_PATH,
      serveClient: false,
      pingInterval: TIMING.pingIntervalMs,
      pingTimeout: TIMING.pingTimeoutMs,
      connectTimeout: 10_000,
      maxHttpBufferSize: LIMITS.socketMessageBytes,
      allowEIO3: true,
      allowRequest: (_, decide) => {
        const fits = this.io.engine.clientsCount < most;
        decide(fits ? null : `The limit of ${LIMITS.connections} connections is reached.`, fits);
      },
    });
    this.io.engine.on('headers', (_, { headers, socket }: IncomingMessage) => {
      if (!headers.upgrade) return;
      // A WebSocket's acceptance and Engine.IO's first packet go in one write.
      socket.cork();
      this.later(() => socket.uncork());
    });
    this.io.engine.on('connection', (conn: Socket['conn']) => this.watch(conn));
  }

  upgrade(request: IncomingMessage, wire: Duplex, head: Buffer): void {
    giveUsualQuery(request, SOCKET_IO_PATH);
    this.http.emit('upgrade', request, wire, head);
  }

  serve(name: string, admit: Admit): void {
    const namespace = this.io.of(name);

    namespace.use((socket, next) => {
      const connection = this.connections.get(socket.conn);
      // Asking again before the answer would give one connection many seats.
      if (!connection || connection.deciding.includes(namespace)) return cut(socket.conn);
      connection.deciding = connection.deciding.concat(namespace);
      const decided = () =>
        (connection.deciding = connection.deciding.filter((n) => n !== namespace));
      admit(socket).then(
        (seat) => {
          socket.data.seat = seat;
          skipOwnRoom(socket);
          // Socket.IO's answer and the greeting go in one write.
          const release = holdWrites(socket);
          next();
          this.later(() => {
            release();
            decided();
          });
        },
        (error: unknown) => {
          decided();
          const problem = this.metrics.problemFor(error).toProblem();
          next(Object.assign(new Error(problem.message), { data: problem }));
        },
      );
    });

    namespace.on('connection', (socket) => {
      const connection = this.connections.get(socket.conn);
      const seat: SeatClient | undefined = socket.data.seat;
      socket.data.seat = undefined;
      if (connection && seat) this.host(socket, connection, seat(connection));
    });
  }

  async close(): Promise<void> {
    cutAll(this.io);
    await this.io.close().catch(() => undefined);
  }

  /** As `setImmediate`, with one timer for all who join in a turn. */
  private later(task: () => void): void {
    if (this.afterTurn.push(task) > 1) return;
    setImmediate(() => this.afterTurn.splice(0).forEach((next) => next()));
  }

  private host(socket: Socket, connection: Connection, client: Client): void {
    connection.clients = connection.clients.concat(client);
    socket.onAny((event, ...args: unknown[]) => {
      const ack = typeof args.at(-1) === 'function' ? (args.pop() as Ack) : NO_ACK;
      try {
        client.message(event, args[0], ack);
        connection.forgive();
      } catch (error) {
        const last = connection.countStrike();
        client.refuse(this.metrics.problemFor(last ?? error));
        if (last) socket.conn.close();
      }
    });
    socket.on('disconnect', () => {
      client.leave();
      connection.clients = connection.clients.filter((other) => other !== client);
      if (connection.clients.length + connection.deciding.length === 0) socket.conn.close();
    });
    slim(socket);
  }

  private watch(conn: Socket['conn']): void {
    const connection = new Connection();
    this.connections.set(conn, connection);
    conn.on('close', () => this.connections.delete(conn));
    // Counted here, below the namespaces, so that heartbeats and handshakes count too.
    conn.on('packet', () => {
      const refusal = connection.countMessage();
      if (!refusal) return;
      for (const client of connection.clients) client.refuse(this.metrics.problemFor(refusal));
      conn.close();
    });
  }
}
