/** A text frame that holds Engine.IO's ping (2). */
const PING = Buffer.from([0x81, 1, 0x32]);

/** One event for many sockets, encoded once. */
export class Packet {
  private encoded: Buffer | undefined;
  private encodedWithPing: Buffer | undefined;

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
    const frame = Buffer.allocUnsafe(start + length);
    frame[0] = 0x81;
    frame[1] = start === 2 ? length : start === 4 ? 126 : 127;
    if (start === 4) frame.writeUInt16BE(length, 2);
    if (start === 10) frame.writeBigUInt64BE(BigInt(length), 2);
    frame.write(text, start);
    return (this.encoded = frame);
  }

  get frameWithPing(): Buffer {
    return (this.encodedWithPing ??= Buffer.concat([this.frame, PING]));
  }
}
