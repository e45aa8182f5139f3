import { hideNotes } from './annotations.js';
import { bytesAt, pdfium } from './library.js';
import type { Drawing } from './types.js';

const WHITE = 0xffffffff;
const FLAGS = { annotations: 0x01, rgbOrder: 0x10 };

export interface Bitmap {
  width: number;
  height: number;
  /** RGBA, in PDFium's memory. */
  pixels(): Buffer;
  free(): void;
}

export function draw(page: number, { crop, width, height, tile }: Drawing): Bitmap {
  const { grid = 1, column = 0, row = 0 } = tile ?? {};
  // The whole page is laid out, and the bitmap is a window on it.
  const pageWidth = Math.round((width * grid) / crop.width);
  const pageHeight = Math.round((height * grid) / crop.height);
  const left = -Math.round(crop.x * pageWidth) - column * width;
  const top = -Math.round(crop.y * pageHeight) - row * height;

  const bitmap = pdfium.FPDFBitmap_Create(width, height, 0);
  pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
  hideNotes(page);
  const flags = FLAGS.annotations | FLAGS.rgbOrder;
  pdfium.FPDF_RenderPageBitmap(bitmap, page, left, top, pageWidth, pageHeight, 0, flags);
  return {
    width,
    height,
    pixels: () => bytesAt(pdfium.FPDFBitmap_GetBuffer(bitmap), width * height * 4),
    free: () => pdfium.FPDFBitmap_Destroy(bitmap),
  };
}
