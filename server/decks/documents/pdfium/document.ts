import { readSync } from 'node:fs';
import { SetupError } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { bytesAt, callback, pdfium, struct, withinMemory } from './library.js';
import type { PdfFile } from './types.js';

/** PDFium keeps all that it has read until the document is closed. */
const REOPEN_AFTER_BYTES = 16 * 1024 * 1024;
const REOPEN_AFTER_PAGES = 250;
const LOCKED_ERRORS = [4, 5];

/** A PDF that is read from disk piece by piece, so that its size doesn't count against memory. */
export class PdfDocument {
  private readonly access: number;
  private opened = 0;
  private bytesRead = 0;
  private pagesLoaded = 0;

  constructor(private readonly file: PdfFile) {
    const readBlock = callback(4, (_, position, buffer, length) => {
      this.bytesRead += length;
      return Number(readSync(file.fd, bytesAt(buffer, length), 0, length, position) === length);
    });
    this.access = struct([file.size, readBlock, 0]);
  }

  get handle(): number {
    return this.opened || this.open();
  }

  withPage<Result>(index: number, use: (page: number) => Result): Result {
    return withinMemory(() => {
      if (this.bytesRead > REOPEN_AFTER_BYTES || ++this.pagesLoaded > REOPEN_AFTER_PAGES)
        this.reopen();
      const page = pdfium.FPDF_LoadPage(this.handle, index);
      if (!page) throw new Error('it is damaged');
      const result = use(page);
      pdfium.FPDF_ClosePage(page);
      return result;
    });
  }

  /** Makes PDFium forget what it has loaded, fonts included. */
  reopen(): void {
    if (this.opened) pdfium.FPDF_CloseDocument(this.opened);
    this.open();
  }

  private open(): number {
    this.opened = pdfium.FPDF_LoadCustomDocument(this.access, '');
    this.bytesRead = this.pagesLoaded = 0;
    if (this.opened) return this.opened;
    const name = quoted(this.file.name);
    throw new SetupError(
      LOCKED_ERRORS.includes(pdfium.FPDF_GetLastError())
        ? `${name} is locked with a password: save a copy without one.`
        : `${name} is damaged, or has no pages: export it again.`,
    );
  }
}
