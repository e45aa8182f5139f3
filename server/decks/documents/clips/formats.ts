/** Which video and sound files browsers can play. */
import { open, type FileHandle } from 'node:fs/promises';
import { extname } from 'node:path';

/** A QuickTime file is laid out as an MP4 is, and more browsers accept it under that type. */
const TYPES: Record<string, string> = {
  '.mp4': 'video/mp4',
  '.m4v': 'video/mp4',
  '.mov': 'video/mp4',
  '.webm': 'video/webm',
  '.mp3': 'audio/mpeg',
  '.m4a': 'audio/mp4',
  '.wav': 'audio/wav',
  '.ogg': 'audio/ogg',
  '.oga': 'audio/ogg',
  '.opus': 'audio/ogg',
  '.flac': 'audio/flac',
  '.gif': 'image/gif',
};
const UNPLAYABLE = /^\.(3gp|aiff?|asf|au|avi|flv|m2ts|midi?|mkv|mpe?g|ogv|qt|swf|vob|wm[av])$/;
const PLAYABLE_CODECS = ['avc1', 'avc3', 'vp08', 'vp09', 'av01'];
const CODEC_NAMES: Record<string, string> = { hvc1: 'HEVC', hev1: 'HEVC', mp4v: 'MPEG-4 Part 2' };
const MOST_INDEX_BYTES = 16 * 1024 * 1024;
const MOST_BOXES = 100;

const extensionOf = (name: string) => extname(name).toLowerCase();

/** Undefined unless browsers can play files with that name's extension. */
export const mediaTypeOf = (name: string): string | undefined => TYPES[extensionOf(name)];

export const isClipName = (name: string) =>
  !!mediaTypeOf(name) || UNPLAYABLE.test(extensionOf(name));

/** The codec of an MP4's video, if some browsers can't play it. */
export async function doubtfulCodec(path: string): Promise<string | undefined> {
  if (mediaTypeOf(path) !== 'video/mp4') return undefined;
  const file = await open(path);
  const index = await readIndex(file).finally(() => file.close());
  // The video track's handler is followed by its sample description, which names the codec.
  const codec = /hdlr.{8}vide.*?stsd.{12}([\w .-]{4})/s.exec(index)?.[1];
  return !codec || PLAYABLE_CODECS.includes(codec) ? undefined : (CODEC_NAMES[codec] ?? codec);
}

/** An MP4 is a row of boxes, each starting with its length and its name. "moov" lists the tracks. */
async function readIndex(file: FileHandle): Promise<string> {
  const read = async (position: number, length: number) =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  for (let position = 0, count = 0; count < MOST_BOXES; count++) {
    const head = await read(position, 16);
    const length = head.readUInt32BE(0) === 1 ? head.readUIntBE(10, 6) : head.readUInt32BE(0);
    if (length < 8) break;
    if (head.toString('latin1', 4, 8) === 'moov')
      return (await read(position, Math.min(length, MOST_INDEX_BYTES))).toString('latin1');
    position += length;
  }
  return '';
}
