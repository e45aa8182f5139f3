/** Reads what a PDF says of itself, without looking into any page. */
import { LIMITS } from '../../../../protocol/limits.js';
import { SetupError } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { floatOut, intOut, OUT, pdfium, readString } from './library.js';
import type { Survey } from './types.js';

const MOST_PAGES = LIMITS.slides;

export function survey(document: number, name: string): Survey {
  const count = pdfium.FPDF_GetPageCount(document);
  if (count < 1) throw new SetupError(`${quoted(name)} has no pages: export it again.`);
  if (count > MOST_PAGES) {
    throw new SetupError(
      `${quoted(name)} has ${count} pages, and the limit is ${MOST_PAGES}: export only those that you will show.`,
    );
  }
  const bookmarks = bookmarksByPage(document);
  const meta = (key: string) =>
    readString((...to) => pdfium.FPDF_GetMetaText(document, key, ...to));
  return {
    madeBy: `${meta('Creator')} ${meta('Producer')}`,
    language: readString((...to) => pdfium.EPDFCatalog_GetLanguage(document, ...to)),
    pages: Array.from({ length: count }, (_, index) => ({
      ratio: ratioOf(document, index),
      label: readString((...to) => pdfium.FPDF_GetPageLabel(document, index, ...to)),
      bookmark: bookmarks.get(index) ?? '',
    })),
    pdfpc: attachedPdfpc(document),
  };
}

function ratioOf(document: number, index: number): number {
  const ratio = pdfium.FPDF_GetPageSizeByIndexF(document, index, OUT) && floatOut(0) / floatOut(1);
  return ratio && Number.isFinite(ratio) ? ratio : 16 / 9;
}

/** A page's last bookmark, which is its most specific: the slide's, after its section's. */
function bookmarksByPage(document: number): Map<number, string> {
  const titles = new Map<number, string>();
  // A damaged outline can run in a circle.
  const seen = new Set([0]);
  const waiting = [pdfium.FPDFBookmark_GetFirstChild(document, 0)];
  for (let bookmark; (bookmark = waiting.pop()) !== undefined;) {
    if (seen.has(bookmark)) continue;
    seen.add(bookmark);
    const handle = bookmark;
    const destination = pdfium.FPDFBookmark_GetDest(document, handle);
    const title = readString((...to) => pdfium.FPDFBookmark_GetTitle(handle, ...to));
    if (destination) titles.set(pdfium.FPDFDest_GetDestPageIndex(document, destination), title);
    waiting.push(
      pdfium.FPDFBookmark_GetNextSibling(document, handle),
      pdfium.FPDFBookmark_GetFirstChild(document, handle),
    );
  }
  return titles;
}

function attachedPdfpc(document: number): string | undefined {
  for (let index = 0; index < pdfium.FPDFDoc_GetAttachmentCount(document); index++) {
    const file = pdfium.FPDFDoc_GetAttachment(document, index);
    if (!readString((...to) => pdfium.FPDFAttachment_GetName(file, ...to)).endsWith('.pdfpc'))
      continue;
    return readString(
      (...to) => (pdfium.FPDFAttachment_GetFile(file, ...to, OUT) ? intOut() : 0),
      'utf8',
    );
  }
  return undefined;
}
