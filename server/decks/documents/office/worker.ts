/** Reads an office file's titles and notes, which LibreOffice leaves out of its PDF. */
import { readFileSync } from 'node:fs';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { printable, quoted } from '../../../common/text.js';
import { answerCalls } from '../thread.js';
import { Archive } from './archive.js';
import { isLockedOdp, readOdp } from './odp.js';
import { readPptx } from './pptx.js';
import type { OfficeCalls, OfficeSlide } from './types.js';

/** PowerPoint wraps a locked file in the container of its older format. */
const OLE_SIGNATURE = 'd0cf11e0a1b11ae1';

function read(bytes: Buffer, name: string): OfficeSlide[] {
  const locked = new SetupError(`${name} is locked with a password: save a copy without one.`);
  if (bytes.toString('hex', 0, 8) === OLE_SIGNATURE) {
    if (bytes.includes('EncryptedPackage', 0, 'utf16le')) throw locked;
    throw new SetupError(`${name} is in PowerPoint's older format: save it as .pptx or as a PDF.`);
  }
  try {
    const archive = new Archive(bytes);
    if (isLockedOdp(archive)) throw locked;
    return archive.has('content.xml') ? readOdp(archive) : readPptx(archive);
  } catch (error) {
    if (error === locked) throw error;
    const cause = printable(errorMessage(error).split('\n')[0] ?? '').slice(0, 100);
    throw new SetupError(`${name} is damaged (${cause}): save it again.`);
  }
}

answerCalls({
  read({ path, name }) {
    const slides = read(readFileSync(path), quoted(name));
    if (slides.length > 0) return slides;
    throw new SetupError(`${quoted(name)} has no slides, or only hidden ones: add one to show.`);
  },
} satisfies OfficeCalls);
