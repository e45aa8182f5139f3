import { pixelsOf } from '../../../protocol/pictures.js';
import { draw } from '../documents/pdfium/draw.js';
import { bytesAt, pdfium, withinMemory } from '../documents/pdfium/library.js';
import type { Look } from './looks.js';
import type { PrintedStep } from './types.js';

const { malloc, free } = pdfium.pdfium.wasmExports;

/** A PDF that PDFium has open, in order to draw its pages. */
export class PdfInMemory {
  readonly pageCount: number;
  private readonly pointer: number;
  private readonly handle: number;

  constructor(bytes: Uint8Array) {
    this.pointer = withinMemory(() => malloc(bytes.length));
    bytesAt(this.pointer, bytes.length).set(bytes);
    this.handle = pdfium.FPDF_LoadMemDocument(this.pointer, bytes.length, '');
    this.pageCount = pdfium.FPDF_GetPageCount(this.handle);
  }

  draw({ index, crop }: Pick<PrintedStep, 'index' | 'crop'>, size: number): Look {
    return withinMemory(() => {
      const page = pdfium.FPDF_LoadPage(this.handle, index);
      if (!page) throw new Error(`page ${index + 1} is damaged`);
      const ratio = pdfium.FPDF_GetPageWidthF(page) / pdfium.FPDF_GetPageHeightF(page);
      const { width, height } = pixelsOf((ratio * crop.width) / crop.height, size);
      const drawing = { index, crop, width, height, tile: undefined, unembeddedLetters: '' };
      const bitmap = draw(this.handle, page, drawing);
      const pixels = new Uint8Array(bitmap.pixels());
      bitmap.free();
      pdfium.FPDF_ClosePage(page);
      return { width, height, pixels };
    });
  }

  close(): void {
    pdfium.FPDF_CloseDocument(this.handle);
    free(this.pointer);
  }
}
