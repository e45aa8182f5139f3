/**
 * The only file that reaches inside Socket.IO, Engine.IO and ws. If an upgrade changes what it
 * relies on, it falls back to `socket.emit`, and test/sockets/internals.test.ts fails.
 */
import { Socket as NetSocket } from 'node:net';
import type { Server, Socket } from 'socket.io';
import { WebSocket } from 'ws';

interface Transport {
  socket?: { readyState?: number; _socket?: unknown };
}
interface Connection {
  transport: Transport;
  writeBuffer?: { data?: string }[];
}

/** Each queued packet costs memory beyond its text. */
const PACKET_OVERHEAD_BYTES = 500;

/** One event for many sockets, encoded once. */
export class Packet {
  private encoded: Buffer | undefined;

  constructor(
    private readonly namespace: string,
    readonly event: string,
    readonly args: unknown[],
  ) {}

  /** A WebSocket text frame (RFC 6455), holding an Engine.IO message (4), holding an event (2). */
  get frame(): Buffer {
    if (this.encoded) return this.encoded;
    const prefix = this.namespace === '/' ? '' : `${this.namespace},`;
    const text = `42${prefix}${JSON.stringify([this.event, ...this.args])}`;
    const length = Buffer.byteLength(text);
    const start = length < 126 ? 2 : length < 65_536 ? 4 : 10;
    const frame = Buffer.alloc(start + length);
    frame[0] = 0x81;
    frame[1] = start === 2 ? length : start === 4 ? 126 : 127;
    if (start === 4) frame.writeUInt16BE(length, 2);
    if (start === 10) frame.writeUInt32BE(length, 6);
    frame.write(text, start);
    return (this.encoded = frame);
  }
}

/** Writes to one socket, and drops it once it has stopped reading. */
export class Outlet {
  private readonly connection: Connection;

  constructor(
    readonly socket: Socket,
    private readonly backlogBytes: number,
  ) {
    this.connection = socket.conn as unknown as Connection;
  }

  /** Returns whether it took the short way. */
  send(packet: Packet): boolean {
    const { transport, writeBuffer } = this.connection;
    const wire = wireOf(transport);
    let backlog = wire?.writableLength ?? 0;
    // Packets that wait in Engine.IO's queue must not be overtaken.
    if (wire && writeBuffer?.length === 0 && backlog <= this.backlogBytes) {
      wire.write(packet.frame);
      return true;
    }
    for (const { data } of writeBuffer ?? [])
      backlog += (data?.length ?? 0) + PACKET_OVERHEAD_BYTES;
    if (backlog <= this.backlogBytes) this.socket.emit(packet.event, ...packet.args);
    else cut(this.socket.conn);
    return false;
  }
}

function wireOf({ socket }: Transport): NetSocket | undefined {
  const wire = socket?.readyState === WebSocket.OPEN && socket._socket;
  return wire instanceof NetSocket ? wire : undefined;
}

/** Ends a connection now. An ordinary close waits for a reader that may never read. */
export function cut(connection: Socket['conn']): void {
  wireOf((connection as unknown as Connection).transport)?.destroy();
  connection.close(true);
}

export function cutAll(io: Server): void {
  const { clients = {} } = io.engine as unknown as { clients?: Record<string, Socket['conn']> };
  Object.values(clients).forEach(cut);
}

const NOTHING = Object.freeze({});
const NO_HEADERS = Object.freeze([]);

/** Frees what Socket.IO keeps of a socket's first request, and its private room. Neither is used. */
export function slim(socket: Socket): void {
  // Emptied in place, since closures in Engine.IO hold on to it. Over polling it may still be in use.
  if (wireOf((socket.conn as unknown as Connection).transport)) {
    const { request } = socket;
    const { host, 'x-forwarded-proto': scheme } = request.headers;
    // Another namespace on this connection may still need to know how it came.
    const headers = scheme ? { host, 'x-forwarded-proto': scheme } : { host };
    Object.assign(request, { headers, rawHeaders: NO_HEADERS });
  }
  Object.assign(socket.handshake, { headers: NOTHING, auth: NOTHING, time: '' });
  socket.nsp.adapter.delAll(socket.id);
}
