import type { Socket } from 'socket.io';
import type { Connection } from './connection.js';
import type { Packet } from './packet.js';

/**
 * Sends events to one Socket.IO socket. Use it instead of `socket.emit`, which encodes the event
 * again for each socket and never notices a reader that has stalled.
 */
export class Outlet {
  constructor(
    readonly socket: Socket,
    readonly connection: Connection,
    private readonly backlogBytes: number,
  ) {}

  send(packet: Packet): void {
    this.connection.send(this.socket, packet, this.backlogBytes);
  }
}
