/**
 * The only file that reaches inside Socket.IO, Engine.IO, ws and Node's sockets. If an upgrade changes
 * what it relies on, it takes the ordinary way, and test/sockets/fast-write.test.ts fails.
 */
import { writeSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { Socket as NetSocket } from 'node:net';
import type { Server, Socket } from 'socket.io';
import { WebSocket } from 'ws';
import type { Packet } from './packet.js';

interface Transport {
  socket?: { readyState?: number; _socket?: unknown; terminate?(): void };
}
type Stream = NetSocket & { encrypted?: boolean; _handle?: { fd?: number } | null };
interface Connection {
  transport: Transport;
  writeBuffer?: { data?: string }[];
  pingIntervalTimer?: NodeJS.Timeout | null;
  /** Set while a ping is unanswered. */
  pingTimeoutTimer?: NodeJS.Timeout | null;
  hasRefreshedPingTimeout?: boolean;
  resetPingTimeout?(): void;
}

/** Each queued packet costs memory beyond its text. */
const PACKET_OVERHEAD_BYTES = 500;
const RUN_LENGTH = 32;

/** Writes to one socket, and drops it once it has stopped reading. All its events must go this way. */
export class Outlet {
  /** Kept while Engine.IO's queue holds none of its events: looking it up again costs cache misses. */
  private wire: Wire | undefined;
  private batch: Buffer[] | undefined;

  constructor(
    readonly socket: Socket,
    private readonly backlogBytes: number,
  ) {}

  /** Returns whether it took the short way. */
  send(packet: Packet): boolean {
    const wire = (this.wire ??= this.clearWire());
    const backlog = wire?.stream.writableLength ?? 0;
    if (!wire || backlog > this.backlogBytes) return this.sendOrdinarily(packet);
    if (this.batch) this.batch.push(packet.frame);
    else wire.write(packet.frame);
    return true;
  }

  /** Looks at a run of sockets before it writes to any, so that their cache misses overlap. */
  static sendToAll(outlets: Iterable<Outlet>, packet: Packet): void {
    const all = [...outlets];
    for (let first = 0; first < all.length; first += RUN_LENGTH) {
      const run = all.slice(first, first + RUN_LENGTH);
      const clearWires = run.map(({ wire, batch }) => (!batch && wire?.isClear ? wire : undefined));
      run.forEach((outlet, at) => {
        const wire = clearWires[at];
        if (wire) wire.write(packet.frame);
        else outlet.send(packet);
      });
    }
  }

  /** Makes one write of all that `work` sends: a write costs more than making the packets. */
  together(work: () => void): void {
    const wire = (this.wire ??= this.clearWire());
    if (!wire || this.batch) return work();
    const batch: Buffer[] = (this.batch = []);
    try {
      work();
    } finally {
      this.batch = undefined;
      wire.write(Buffer.concat(batch));
    }
  }

  /**
   * Sends Engine.IO's next ping early, in one write with the packet. Engine.IO still awaits the
   * answer, and still pings by itself when this isn't called in time. Returns whether it pinged.
   */
  sendWithPing(packet: Packet): boolean {
    const connection = this.socket.conn as unknown as Connection;
    const { pingIntervalTimer, pingTimeoutTimer } = connection;
    const wire = (this.wire ??= this.clearWire());
    const canPing = pingIntervalTimer && pingTimeoutTimer === null && connection.resetPingTimeout;
    if (!canPing || wire?.stream.writableLength !== 0) {
      this.send(packet);
      return false;
    }
    wire.write(packet.frameWithPing);
    pingIntervalTimer.refresh();
    connection.hasRefreshedPingTimeout = false;
    connection.resetPingTimeout?.();
    return true;
  }

  get isWebSocket(): boolean {
    return !!this.wire || this.socket.conn.transport.name === 'websocket';
  }

  /** Packets that wait in Engine.IO's queue must not be overtaken. */
  private clearWire(): Wire | undefined {
    const { transport, writeBuffer } = this.socket.conn as unknown as Connection;
    const stream = writeBuffer?.length === 0 ? streamOf(transport) : undefined;
    return stream && new Wire(stream);
  }

  private sendOrdinarily({ event, args }: Packet): false {
    const { transport, writeBuffer = [] } = this.socket.conn as unknown as Connection;
    let backlog = streamOf(transport)?.writableLength ?? 0;
    for (const { data } of writeBuffer) backlog += (data?.length ?? 0) + PACKET_OVERHEAD_BYTES;
    this.wire = undefined;
    if (backlog <= this.backlogBytes) this.socket.emit(event, ...args);
    else cut(this.socket.conn);
    return false;
  }
}

function streamOf({ socket }: Transport): NetSocket | undefined {
  const stream = socket?.readyState === WebSocket.OPEN && socket._socket;
  return stream instanceof NetSocket ? stream : undefined;
}

/** A network socket, written to without Node's stream bookkeeping when that is possible. */
export class Wire {
  private readonly handle: Stream['_handle'];
  /** Windows has none, and TLS must go through the stream. */
  private readonly descriptor: number;

  constructor(readonly stream: Stream) {
    this.handle = stream._handle;
    this.descriptor = stream.encrypted ? -1 : (this.handle?.fd ?? -1);
  }

  get isClear(): boolean {
    return this.stream.writableLength === 0 && this.stream._handle === this.handle;
  }

  write(bytes: Buffer): void {
    const { stream } = this;
    const written = stream.writableLength === 0 ? this.writeAtOnce(bytes) : 0;
    if (written < bytes.length && stream.writable) stream.write(bytes.subarray(written));
  }

  /** Hands the kernel what it will take now, and returns how many bytes that was. */
  writeAtOnce(bytes: Buffer): number {
    // A closed socket's number goes to the next one. Node drops the handle as it closes it.
    if (this.descriptor < 0 || this.stream._handle !== this.handle) return 0;
    try {
      return writeSync(this.descriptor, bytes);
    } catch {
      // Full or broken, and the stream deals with either.
      return 0;
    }
  }
}

/** Holds back Socket.IO's own writes too, until the function that this returns is called. */
export function holdWrites(socket: Socket): () => void {
  const stream = streamOf((socket.conn as unknown as Connection).transport);
  stream?.cork();
  return () => stream?.uncork();
}

/** Ends a connection now. An ordinary close waits for a reader that may never read. */
export function cut(connection: Socket['conn']): void {
  (connection as unknown as Connection).transport.socket?.terminate?.();
  connection.close(true);
}

export function cutAll(io: Server): void {
  const { clients = {} } = io.engine as unknown as { clients?: Record<string, Socket['conn']> };
  Object.values(clients).forEach(cut);
}

const NOTHING = Object.freeze({});
const NO_HEADERS = Object.freeze([]);

const USUAL_QUERY = Object.freeze({ EIO: '4', transport: 'websocket' });
const USUAL_SEARCH = `/?${new URLSearchParams(USUAL_QUERY).toString()}`;

/** Engine.IO parses no address whose query it is given, and a hall's are all the same. */
export function giveUsualQuery(request: IncomingMessage, path: string): void {
  if (request.url === path + USUAL_SEARCH) Object.assign(request, { _query: USUAL_QUERY });
}

const joinNothing = () => undefined;

/** Before it connects: Socket.IO gives each socket a room of its own, which nothing here uses. */
export function skipOwnRoom(socket: Socket): void {
  socket.join = joinNothing;
}

/** Frees what Socket.IO keeps of a socket's first request. */
export function slim(socket: Socket): void {
  // Emptied in place, since closures in Engine.IO hold on to it. Over polling it may still be in use.
  if (streamOf((socket.conn as unknown as Connection).transport)) {
    const { request } = socket;
    const { host, 'x-forwarded-proto': scheme } = request.headers;
    // Another namespace on this connection may still need to know how it came.
    const headers = scheme ? { host, 'x-forwarded-proto': scheme } : { host };
    Object.assign(request, { headers, rawHeaders: NO_HEADERS });
  }
  Object.assign(socket.handshake, { headers: NOTHING, auth: NOTHING, time: '' });
}
