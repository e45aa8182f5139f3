import { readFile } from 'node:fs/promises';
import type { Advice } from '../../../common/advice.js';
import { errorCode, errorMessage } from '../../../common/errors.js';
import { printable, quoted } from '../../../common/text.js';
import { fileBeside } from '../beside.js';
import { decodePdfpc, parsePdfpc, type Pdfpc } from './pdfpc.js';

/** Reads the pdfpc file beside a PDF, or else the one `attached` to it. If it is broken, gives `previous`. */
export async function readPdfpc(
  pdfPath: string,
  attached: string | undefined,
  previous: Pdfpc | undefined,
): Promise<{ pdfpc: Pdfpc | undefined; advice: Advice[] }> {
  const path = await fileBeside(pdfPath, ['.pdfpc']);
  try {
    const text = path
      ? await readFile(path).then(decodePdfpc, (error: unknown) => {
          throw new Error(`can't be read (${errorCode(error)})`);
        })
      : attached;
    return { pdfpc: text === undefined ? undefined : parsePdfpc(text), advice: [] };
  } catch (error) {
    const name = path ? quoted(path) : 'The attached pdfpc file';
    const what = `${name} ${printable(errorMessage(error))}, so its notes are not read`;
    return { pdfpc: previous, advice: [{ what, fix: 'correct it, or make it again' }] };
  }
}
