/**
 * The write path of every WebSocket transport. A message is framed once, and the same bytes are
 * written to each reader's stream, which is the one that Node hands over with an `upgrade` event.
 * This is safe beside the library's own writes while compression is off: ws then writes each of its
 * frames whole and at once.
 */
import type { Duplex } from 'node:stream';

const FINAL_TEXT_FRAME = 0x81;

/** A WebSocket text frame from a server, as in section 5.2 of RFC 6455. */
export function textFrame(text: string): Buffer {
  const length = Buffer.byteLength(text);
  const start = length < 126 ? 2 : length < 65_536 ? 4 : 10;
  const frame = Buffer.allocUnsafe(start + length);
  frame[0] = FINAL_TEXT_FRAME;
  frame[1] = start === 2 ? length : start === 4 ? 126 : 127;
  if (start === 4) frame.writeUInt16BE(length, 2);
  if (start === 10) frame.writeBigUInt64BE(BigInt(length), 2);
  frame.write(text, start);
  return frame;
}

/** Writes a frame, or drops the reader if more than `backlogBytes` are still waiting for it. */
export function writeFrame(stream: Duplex, frame: Buffer, backlogBytes: number): void {
  if (stream.writableLength > backlogBytes) stream.destroy();
  else if (stream.writable) stream.write(frame);
}
