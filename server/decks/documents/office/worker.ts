/** The thread that reads an office file, and prepares it for LibreOffice. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, errorMessage, SetupError } from '../../../common/errors.js';
import { printable, quoted } from '../../../common/text.js';
import { answerCalls } from '../thread.js';
import { Archive } from './archive.js';
import { ClipUnpacker } from './clips.js';
import { expandOdp, isLockedOdp } from './odp/index.js';
import { expandPptx } from './pptx/index.js';
import type { OfficeCalls } from './types.js';

/** The start of a .ppt. PowerPoint wraps a locked .pptx in the same kind of container. */
const OLE_SIGNATURE = 'd0cf11e0a1b11ae1';

const lockedError = (name: string) =>
  new SetupError(`${quoted(name)} is locked with a password: save a copy without one.`);

function isBinaryFormat(bytes: Buffer, name: string): boolean {
  if (bytes.toString('hex', 0, 8) !== OLE_SIGNATURE) return false;
  const hasStream = (stream: string) => bytes.includes(Buffer.from(stream, 'utf16le'));
  if (hasStream('EncryptedPackage') || hasStream('EncryptedSummary')) throw lockedError(name);
  if (hasStream('PowerPoint Document')) return true;
  throw new SetupError(
    `${quoted(name)} is in PowerPoint's older format, but holds no presentation: save it again.`,
  );
}

function expand(bytes: Buffer, name: string, clipFolder?: string) {
  try {
    const archive = new Archive(bytes);
    if (isLockedOdp(archive)) throw lockedError(name);
    const isOdp = archive.has('content.xml');
    const slides = (isOdp ? expandOdp : expandPptx)(archive, new ClipUnpacker(archive, clipFolder));
    if (slides.length > 0) return { archive, slides, extension: isOdp ? 'odp' : 'pptx' };
    throw new SetupError(`${quoted(name)} has no slides, or only hidden ones: add one to show.`);
  } catch (error) {
    // A full disk is no fault of the file's.
    if (error instanceof SetupError || errorCode(error) === 'ENOSPC') throw error;
    const cause = printable(errorMessage(error).split('\n')[0] ?? '').slice(0, 100);
    throw new SetupError(`${quoted(name)} is damaged (${cause}): save it again.`);
  }
}

answerCalls({
  expand({ path, name, clipFolder }) {
    const bytes = readFileSync(path);
    if (isBinaryFormat(bytes, name)) return 'binary-format';
    const { archive, slides, extension } = expand(bytes, name, clipFolder);
    const expandedPath = join(dirname(path), `steps.${extension}`);
    writeFileSync(expandedPath, archive.zip());
    return { slides, expandedPath };
  },
  readSlides: ({ path, name }) => expand(readFileSync(path), name).slides,
} satisfies OfficeCalls);
