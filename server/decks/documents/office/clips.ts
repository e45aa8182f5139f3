/** Takes videos, sounds and animated GIFs out of an office file, for either format. */
import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { overlap } from '../rects.js';
import type { Archive } from './archive.js';

/** A GIF is played on top of the slide's picture, so it may hide at most this share of another shape. */
const MOST_COVERED = 0.25;
/** Each frame of a GIF starts with a graphic control block. */
const GIF_FRAME = Buffer.from([0x00, 0x21, 0xf9, 0x04]);

export class ClipUnpacker {
  /** The file of each part that has been unpacked. */
  private readonly files = new Map<string, string>();
  private readonly isAnimated = new Map<string, boolean>();

  /** Without a folder, nothing is written. */
  constructor(
    private readonly archive: Archive,
    private readonly folder?: string,
  ) {}

  /** Returns the name of the part's file. */
  unpack(part: string): string {
    const known = this.files.get(part);
    if (known) return known;
    const file = `clip-${this.files.size + 1}${extname(part).replace(/[^.\w]/g, '')}`;
    this.files.set(part, file);
    if (this.folder && this.archive.has(part))
      writeFileSync(join(this.folder, file), this.archive.bytes(part));
    // A GIF stays, since the page shows its first frame.
    if (!/\.gif$/i.test(part)) this.archive.delete(part);
    return file;
  }

  isAnimatedGif(part: string): boolean {
    if (!/\.gif$/i.test(part) || !this.archive.has(part)) return false;
    if (!this.isAnimated.has(part)) {
      const { buffer, byteOffset, length } = this.archive.bytes(part);
      const gif = Buffer.from(buffer, byteOffset, length);
      this.isAnimated.set(
        part,
        gif.indexOf(GIF_FRAME) !== gif.lastIndexOf(GIF_FRAME) || gif.includes('NETSCAPE2.0'),
      );
    }
    return this.isAnimated.get(part) === true;
  }
}

export const wouldCover = (gif: Rect, shapesInFront: (Rect | undefined)[]) =>
  shapesInFront.some((box) => box && overlap(gif, box) > MOST_COVERED * box.width * box.height);
