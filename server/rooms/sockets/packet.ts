import { textFrame } from './frames.js';

/** One Socket.IO event, encoded once however many sockets it goes to. */
export class Packet {
  private encoded: Buffer | undefined;

  constructor(
    private readonly namespace: string,
    readonly event: string,
    readonly args: unknown[],
  ) {}

  /** The text starts with Engine.IO's code for a message (4) and Socket.IO's for an event (2). */
  get frame(): Buffer {
    if (this.encoded) return this.encoded;
    const prefix = this.namespace === '/' ? '' : `${this.namespace},`;
    this.encoded = textFrame(`42${prefix}${JSON.stringify([this.event, ...this.args])}`);
    return this.encoded;
  }
}
