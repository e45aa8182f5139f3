import { ANNOTATION, eachAnnotation, hideNotes } from './annotations.js';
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

/** PDFium draws form fields apart from the page, and only while a form environment is open. */
function withForm(document: number, page: number, use: (form: number) => void): void {
  if (eachAnnotation(page, [ANNOTATION.widget], () => true).length === 0) return;
  const info = pdfium.PDFiumExt_OpenFormFillInfo();
  const form = pdfium.PDFiumExt_InitFormFillEnvironment(document, info);
  pdfium.FORM_OnAfterLoadPage(page, form);
  use(form);
  pdfium.FORM_OnBeforeClosePage(page, form);
  pdfium.PDFiumExt_ExitFormFillEnvironment(form);
  pdfium.PDFiumExt_CloseFormFillInfo(info);
}

export function draw(
  document: number,
  page: number,
  { crop, width, height, tile }: Drawing,
): Bitmap {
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
  const placement = [bitmap, page, left, top, pageWidth, pageHeight, 0, flags] as const;
  pdfium.FPDF_RenderPageBitmap(...placement);
  withForm(document, page, (form) => pdfium.FPDF_FFLDraw(form, ...placement));
  return {
    width,
    height,
    pixels: () => bytesAt(pdfium.FPDFBitmap_GetBuffer(bitmap), width * height * 4),
    free: () => pdfium.FPDFBitmap_Destroy(bitmap),
  };
}
