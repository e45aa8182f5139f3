/** A private copy of the deck as a PDF, so that pages can still be drawn while the file is rewritten. */
import { createHash } from 'node:crypto';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { errorCode, SetupError } from '../../common/errors.js';
import { makeTempFolder, type TempFolder } from '../../common/temp-folders.js';
import { quoted } from '../../common/text.js';
import { PDF_NAME, type Conversion } from './office/cache.js';
import { convertOffice, type Converting } from './office/convert.js';

const MOST_GIGABYTES = 1;
const COPY_BYTES = 512 * 1024;
const END_BYTES = 64 * 1024;

export interface Snapshot {
  /** The PDF. A copy is deleted once it is open, so nothing is left behind however the server ends. */
  file: FileHandle;
  size: number;
  /** A hash of the speaker's own file. */
  digest: string;
  /** For an office file. */
  conversion: Conversion | undefined;
}

export async function takeSnapshot(path: string, options: Converting): Promise<Snapshot> {
  await requireUsable(path);
  const extension = extname(path).toLowerCase();
  let folder: TempFolder;
  try {
    folder = makeTempFolder();
  } catch (error) {
    throw cannotCopy(path, error);
  }
  try {
    const copy = join(folder.path, `deck${extension}`);
    const digest = await copyAndDigest(path, copy);
    const conversion =
      extension === '.pdf'
        ? undefined
        : await convertOffice({ path: copy, name: path }, digest, options);
    const file = await open(conversion ? join(conversion.folder, PDF_NAME) : copy);
    const { size } = await file.stat();
    const fault = await faultOf(file, size);
    if (!fault) return { file, size, digest, conversion };
    await file.close();
    throw new SetupError(`${quoted(path)} ${fault}.`);
  } finally {
    await folder.remove();
  }
}

async function requireUsable(path: string): Promise<void> {
  const refuse = (fault: string) => new SetupError(`The deck ${quoted(path)} ${fault}.`);
  const stats = await stat(path).catch((error: unknown) => {
    const code = errorCode(error);
    throw refuse(
      code === 'ENOENT'
        ? 'was not found: check its path'
        : `can't be read (${code}): check its path and its permissions`,
    );
  });
  if (!stats.isFile()) throw refuse('is not a file: check its path');
  if (stats.size === 0) throw refuse('is empty: export it again');
  if (stats.size > MOST_GIGABYTES * 1024 ** 3) {
    throw refuse(`is over the limit of ${MOST_GIGABYTES} GB: export it with smaller pictures`);
  }
}

function cannotCopy(path: string, error: unknown): SetupError {
  const isSource = (error as NodeJS.ErrnoException).path === path;
  return new SetupError(
    isSource
      ? `The deck ${quoted(path)} can't be read (${errorCode(error)}): check its permissions.`
      : `The deck can't be copied to ${quoted(tmpdir())} (${errorCode(error)}): make room there, or set TMPDIR.`,
  );
}

/** Copies through one buffer, since a stream's many buffers would raise the server's memory for good. */
async function copyAndDigest(from: string, to: string): Promise<string> {
  const hash = createHash('sha256');
  const buffer = Buffer.alloc(COPY_BYTES);
  let source, copy;
  try {
    source = await open(from);
    copy = await open(to, 'a');
    for (let length; (length = (await source.read(buffer)).bytesRead);) {
      hash.update(buffer.subarray(0, length));
      await copy.appendFile(buffer.subarray(0, length));
    }
    return hash.digest('base64url');
  } catch (error) {
    throw cannotCopy(from, error);
  } finally {
    await Promise.all([source?.close(), copy?.close()]);
  }
}

/**
 * Says what is wrong with a file that is no PDF or is cut short. PDFium would silently repair the
 * latter, and show only the pages that had been written.
 */
async function faultOf(file: FileHandle, size: number): Promise<string | undefined> {
  const textAt = async (position: number) => {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(END_BYTES), 0, END_BYTES, position);
    return buffer.toString('latin1', 0, bytesRead);
  };
  if (!(await textAt(0)).includes('%PDF-'))
    return 'is not a PDF, despite its name: export it again';
  const end = await textAt(Math.max(0, size - END_BYTES));
  const mark = end.lastIndexOf('%%EOF');
  if (mark >= 0 && !/\d obj\b/.test(end.slice(mark))) return undefined;
  return 'is damaged, or is still being written, since its end is missing: wait, or export it again';
}
