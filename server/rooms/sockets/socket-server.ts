import { createServer, type IncomingMessage, type Server as HttpServer } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server, type Namespace, type Socket } from 'socket.io';
import { LIMITS, TIMING } from '../../../protocol/limits.js';
import type { ProblemError } from '../../common/errors.js';
import type { Metrics } from '../metrics.js';
import { Connection } from './connection.js';
import { RateLimit } from './rate-limit.js';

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

type SeatClient = (connection: Connection, rateLimit: RateLimit) => Client;

/**
 * Decides whether to let a socket in, and throws a `ProblemError` if not. It resolves to a function
 * that sets the client up once the socket is connected.
 */
export type Admit = (socket: Socket) => Promise<SeatClient>;

/** What the server keeps for one Engine.IO connection. */
interface Session {
  connection: Connection;
  rateLimit: RateLimit;
  clients: Client[];
  /** The namespaces that it has asked to join, and that have not yet decided. */
  deciding: Namespace[];
}

/** Socket.IO, with the limits that all its namespaces share. */
export class SocketServer {
  readonly io: Server;
  /** Never listens. Requests are handed to it, so that a host app keeps its own server to itself. */
  readonly http: HttpServer = createServer((_, response) => response.writeHead(404).end());
  private readonly sessions = new Map<Socket['conn'], Session>();
  /** Connections that began by polling, by the session id that their upgrade will name. */
  private readonly upgradable = new Map<string, Connection>();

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
      // Compression must stay off, because frames.ts writes its own frames to the stream.
      perMessageDeflate: false,
      allowRequest: (_, decide) => {
        const fits = this.io.engine.clientsCount < most;
        decide(fits ? null : `The limit of ${LIMITS.connections} connections is reached.`, fits);
      },
    });
    this.io.engine.on('connection', (conn: Socket['conn']) => this.watch(conn));
  }

  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const sessionId = URL.parse(request.url ?? '', 'ws://host')?.searchParams.get('sid');
    if (sessionId && !this.upgradable.get(sessionId)?.acceptUpgrade(stream)) stream.destroy();
    else this.http.emit('upgrade', request, stream, head);
  }

  serve(name: string, admit: Admit): void {
    const namespace = this.io.of(name);
    const decided = (session: Session) => {
      session.deciding = session.deciding.filter((other) => other !== namespace);
    };

    namespace.use((socket, next) => {
      const session = this.sessions.get(socket.conn);
      // Asking again before the answer would give one connection many seats.
      if (!session || session.deciding.includes(namespace)) return session?.connection.drop();
      session.deciding = session.deciding.concat(namespace);
      admit(socket).then(
        (seat) => {
          socket.data.seat = seat;
          next();
        },
        (error: unknown) => {
          decided(session);
          const problem = this.metrics.problemFor(error).toProblem();
          next(Object.assign(new Error(problem.message), { data: problem }));
        },
      );
    });

    namespace.on('connection', (socket) => {
      const session = this.sessions.get(socket.conn);
      const seat: SeatClient | undefined = socket.data.seat;
      socket.data.seat = undefined;
      if (!session || !seat) return;
      decided(session);
      this.host(socket, session, seat(session.connection, session.rateLimit));
    });
  }

  async close(): Promise<void> {
    for (const { connection } of this.sessions.values()) connection.drop();
    await this.io.close().catch(() => undefined);
  }

  private host(socket: Socket, session: Session, client: Client): void {
    session.clients = session.clients.concat(client);
    socket.onAny((event, ...args: unknown[]) => {
      const ack = typeof args.at(-1) === 'function' ? (args.pop() as Ack) : NO_ACK;
      try {
        client.message(event, args[0], ack);
        session.rateLimit.forgive();
      } catch (error) {
        const last = session.rateLimit.countStrike();
        client.refuse(this.metrics.problemFor(last ?? error));
        if (last) socket.conn.close();
      }
    });
    socket.on('disconnect', () => {
      client.leave();
      session.clients = session.clients.filter((other) => other !== client);
      if (session.clients.length + session.deciding.length === 0) socket.conn.close();
    });
  }

  private watch(conn: Socket['conn']): void {
    const connection = new Connection(conn);
    const session: Session = { connection, rateLimit: new RateLimit(), clients: [], deciding: [] };
    const { sid } = conn.transport;
    this.sessions.set(conn, session);
    if (!connection.isWebSocket) this.upgradable.set(sid, connection);
    conn.on('close', () => {
      this.sessions.delete(conn);
      this.upgradable.delete(sid);
    });
    // Messages are counted below the namespaces, so that pongs and handshakes count too.
    conn.on('packet', () => {
      const refusal = session.rateLimit.countMessage();
      if (!refusal) return;
      for (const client of session.clients) client.refuse(this.metrics.problemFor(refusal));
      conn.close();
    });
  }
}
