/** Reads a PDF's metadata, page sizes and bookmarks, without loading any page. */
import { readSync } from 'node:fs';
import { LIMITS } from '../../../../protocol/limits.js';
import { SetupError } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { floatOut, intOut, OUT, pdfium, readString } from './library.js';
import type { Metadata, PdfFile } from './types.js';

const MOST_PAGES = LIMITS.slides;
const SCAN = { bytes: 1024 * 1024, overlap: 100 };
const SIZE_OF_DAMAGED_PAGE = { ratio: 16 / 9, height: 540 };

export function readMetadata(document: number, name: string): Metadata {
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
      ...sizeOf(document, index),
      label: readString((...to) => pdfium.FPDF_GetPageLabel(document, index, ...to)),
      bookmark: bookmarks.get(index) ?? '',
    })),
    pdfpc: attachedPdfpc(document),
  };
}

function sizeOf(document: number, index: number) {
  const ratio = pdfium.FPDF_GetPageSizeByIndexF(document, index, OUT) && floatOut(0) / floatOut(1);
  return ratio && Number.isFinite(ratio) ? { ratio, height: floatOut(1) } : SIZE_OF_DAMAGED_PAGE;
}

/**
 * The side of the notes, which LaTeX's pdfpc package writes into the XMP metadata. PDFium has no call
 * for XMP, but it is stored uncompressed so that it can be found by scanning the file.
 */
export function notesPositionInXmp({ fd, size }: PdfFile): string | undefined {
  const buffer = Buffer.alloc(SCAN.bytes + SCAN.overlap);
  for (let position = 0; position < size; position += SCAN.bytes) {
    const text = buffer.toString('latin1', 0, readSync(fd, buffer, 0, buffer.length, position));
    const side = /pdfpc:NotesPosition(?:>|=["'])\s*(left|right|top|bottom)/i.exec(text)?.[1];
    if (side) return side.toLowerCase();
  }
  return undefined;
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
    const name = readString((...to) => pdfium.FPDFAttachment_GetName(file, ...to));
    if (!/\.pdfpc$/i.test(name)) continue;
    return readString(
      (...to) => (pdfium.FPDFAttachment_GetFile(file, ...to, OUT) ? intOut() : 0),
      'utf8',
    );
  }
  return undefined;
}
