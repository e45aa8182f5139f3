import { isAscii, isUtf8 } from 'node:buffer';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { editedPieces, type Edit } from './edits.js';

/** A file as text, in a way that gives back the very same bytes for whatever is left unchanged. */
export interface Decoded {
  /** Without the byte-order mark. In a legacy encoding, one character stands for each byte. */
  text: string;
  /** What the browser is to be told. */
  charset: string;
  /** The file names no encoding, or a wrong one, and it isn't UTF-8. */
  guessed: boolean;
  /** A piece of `text` as the browser reads it. */
  readable(piece: string): string;
  encode(text: string): Buffer;
  /** The file with these edits, made with pauses, so that a large one holds nothing up. */
  edited(edits: Edit[]): Promise<Buffer>;
}

const SLICE_LENGTH = 1024 * 1024;
const BOMS = { 'utf-8': 'efbbbf', 'utf-16le': 'fffe', 'utf-16be': 'feff' };
const DECLARATION =
  /<meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)|^<\?xml[^>]*encoding=["']([\w-]+)/i;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}/g;

export function decodeText(bytes: Buffer, { isHtml = false } = {}): Decoded {
  const start = bytes.toString('hex', 0, 3);
  const [marked, mark = ''] = Object.entries(BOMS).find(([, bom]) => start.startsWith(bom)) ?? [];
  const bom = Buffer.from(mark, 'hex');
  const body = bytes.subarray(bom.length);
  const stated = marked ?? utf16WithoutMark(body) ?? (isHtml ? declaredIn(body) : undefined);
  const trusted = marked ?? (stated === 'utf-8' ? undefined : stated);
  const charset = trusted ?? (isMostlyUtf8(body) ? 'utf-8' : 'windows-1252');

  const size = bytes.length;
  const isWide = charset.startsWith('utf-16');
  const codec = isWide ? 'utf16le' : charset === 'utf-8' && isMultibyte(body) ? 'utf8' : 'latin1';
  const inOrder = (data: Buffer) =>
    charset === 'utf-16be' ? Buffer.from(data.subarray(0, data.length & ~1)).swap16() : data;
  const text = inOrder(body).toString(codec);
  return {
    text,
    charset,
    guessed: !trusted && charset !== 'utf-8',
    readable: (piece) => (codec === 'latin1' ? fromBytes(piece, charset) : piece),
    encode(text) {
      const encoded = inOrder(Buffer.from(text, codec));
      return bom.length > 0 ? Buffer.concat([bom, encoded]) : encoded;
    },
    async edited(edits) {
      const slices = editedPieces(text, edits).flatMap(inSlices);
      const added = edits.reduce((sum, edit) => sum + Buffer.byteLength(edit.text ?? '', codec), 0);
      const result = Buffer.alloc(size + added);
      let [length, paused] = [bom.copy(result), 0];
      for (const slice of slices) {
        const written = result.write(slice, length, codec);
        if (charset === 'utf-16be') result.subarray(length, length + written).swap16();
        length += written;
        if (length - paused < SLICE_LENGTH) continue;
        paused = length;
        await letOthersRun();
      }
      return result.subarray(0, length);
    },
  };
}

function inSlices(text: string): string[] {
  const slices: string[] = [];
  for (let at = 0; at < text.length;) {
    // A slice must not end between the two halves of a surrogate pair.
    const end = at + SLICE_LENGTH + Number((text.codePointAt(at + SLICE_LENGTH - 1) ?? 0) > 0xffff);
    slices.push(text.slice(at, end));
    at = end;
  }
  return slices;
}

const isMultibyte = (bytes: Buffer) => !isAscii(bytes) && isUtf8(bytes);

function fromBytes(piece: string, charset: string): string {
  return piece.replace(/[\x80-\xff][\x40-\xff]*/g, (run) =>
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
    new TextDecoder(charset).decode(Buffer.from(run, 'latin1'), { stream: true }),
  );
}

/** Markup starts in ASCII, so in UTF-16 every other byte is zero. */
function utf16WithoutMark(bytes: Buffer): string | undefined {
  const zeros = [...bytes.subarray(0, 4)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return { x0x0: 'utf-16le', '0x0x': 'utf-16be' }[zeros];
}

function declaredIn(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 64 * 1024).replace(/<!--[^]*?-->/g, '');
  const [, inMeta, inProlog] = DECLARATION.exec(head) ?? [];
  try {
    const { encoding } = new TextDecoder(inMeta ?? inProlog ?? 'utf-8');
    // If the declaration could be read as ASCII, the file is not in UTF-16, whatever it declares.
    return encoding.startsWith('utf-16') ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** One stray byte pasted into a UTF-8 file must not garble all its other accents. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const high = (bytes.toString('latin1').match(/[\x80-\xff]+/g) ?? []).join(' ');
  const strays = high.replace(UTF8_SEQUENCE, '').replaceAll(' ', '').length;
  return (high.match(UTF8_SEQUENCE)?.length ?? 0) >= strays;
}
