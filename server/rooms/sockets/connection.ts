import type { Duplex } from 'node:stream';
import type { Socket } from 'socket.io';
import { writeFrame } from './frames.js';
import type { Packet } from './packet.js';

/** Each packet in Engine.IO's queue costs memory beyond its text. */
const PACKET_OVERHEAD_BYTES = 500;

/** One Engine.IO connection, over a WebSocket or polling. It can carry a socket for each namespace. */
export class Connection {
  /** The WebSocket's stream. A polling client has one as soon as it asks for an upgrade. */
  private stream: Duplex | undefined;
  isWebSocket: boolean;
  /** How many bytes Engine.IO has been given and has not yet passed to its transport. */
  private queuedBytes = 0;

  constructor(private readonly conn: Socket['conn']) {
    this.isWebSocket = conn.transport.name === 'websocket';
    if (this.isWebSocket) this.stream = conn.request.socket;
    else conn.once('upgrade', () => (this.isWebSocket = true));
    conn.on('packetCreate', ({ data }: { data?: string }) => {
      this.queuedBytes += (data?.length ?? 0) + PACKET_OVERHEAD_BYTES;
    });
    conn.on('drain', () => (this.queuedBytes = 0));
  }

  /** Refuses a second stream while the first is open, so that frames never go to the wrong one. */
  acceptUpgrade(stream: Duplex): boolean {
    if (this.isWebSocket || (this.stream && !this.stream.destroyed)) return false;
    this.stream = stream;
    return true;
  }

  /**
   * Sends a packet, or drops the connection if more than `backlogBytes` are still waiting for it.
   */
  send(socket: Socket, packet: Packet, backlogBytes: number): void {
    const { stream, queuedBytes } = this;
    // A frame must not overtake what waits in Engine.IO's queue, so it then joins that queue.
    if (stream && this.isWebSocket && queuedBytes === 0) {
      writeFrame(stream, packet.frame, backlogBytes);
    } else if (queuedBytes + (stream?.writableLength ?? 0) > backlogBytes) {
      this.drop();
    } else {
      socket.emit(packet.event, ...packet.args);
    }
  }

  /** Ends the connection now. An ordinary close waits for a reader that may never read. */
  drop(): void {
    this.stream?.destroy();
    this.conn.close(true);
  }
}
