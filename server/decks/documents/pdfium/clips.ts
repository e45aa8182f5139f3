/** The videos and sounds that a page names, with Beamer's \movie, a screen annotation or a link. */
import { isClipName } from '../clips/formats.js';
import { ANNOTATION, eachAnnotation } from './annotations.js';
import type { PageSpace } from './geometry.js';
import { OUT, pdfium, readString, withBytes } from './library.js';
import type { NamedClip } from './types.js';

const PLAYERS = [ANNOTATION.movie, ANNOTATION.screen, ANNOTATION.richMedia];
/** A string that is the value of a file specification's /F or /UF. */
const FILE_NAME = /\/U?F\s*(?:\(((?:\\.|[^\\)])*)\)|<([\da-f]+)>)/gis;
/** A reference to another object, unless that is the page or the annotation's appearance. */
const REFERENCE = /(?<!\/(?:P|Parent|AP|N|Poster)\s*)\b(\d+) 0 R/g;

/** pdfpc writes its options after the name, as in "clip.mp4?autostart". */
const withoutOptions = (name: string) => name.replace(/\?.*/, '');

export function readClips(document: number, page: number, index: number, space: PageSpace) {
  const boxOf = (annotation: number) => {
    pdfium.FPDFAnnot_GetRect(annotation, OUT);
    return space.rectOut();
  };
  const linked = eachAnnotation(page, [ANNOTATION.link], (link): NamedClip[] => {
    const file = withoutOptions(linkedFile(document, link));
    return isClipName(file) ? [{ box: boxOf(link), file }] : [];
  }).flat();
  const boxes = eachAnnotation(page, PLAYERS, boxOf);
  const files = boxes.length > 0 ? playersFiles(document, index) : [];
  return [...boxes.map((box, at) => ({ box, file: files[at] })), ...linked];
}

function linkedFile(document: number, annotation: number): string {
  const action = pdfium.FPDFLink_GetAction(pdfium.FPDFAnnot_GetLink(annotation));
  if (!action) return '';
  const path = readString((...to) => pdfium.FPDFAction_GetFilePath(action, ...to), 'utf8');
  const uri = readString((...to) => pdfium.FPDFAction_GetURIPath(document, action, ...to), 'utf8');
  // A clip on the web stays an ordinary link.
  const local = uri.replace(/^(file|run):/, '');
  return path || (/^\w+:/.test(local) ? '' : local);
}

/**
 * PDFium has no call for the file that a player names. But when it saves a copy of the page, it
 * writes each object's dictionary as plain text, in which the name can be found.
 */
function playersFiles(document: number, index: number): (string | undefined)[] {
  const copy = pdfium.FPDF_CreateNewDocument();
  const writer = pdfium.PDFiumExt_OpenFileWriter();
  try {
    if (!pdfium.FPDF_ImportPages(copy, document, `${index + 1}`, 0)) return [];
    const page = pdfium.FPDF_LoadPage(copy, 0);
    const numbers = eachAnnotation(page, PLAYERS, pdfium.EPDFAnnot_GetObjectNumber);
    pdfium.FPDF_ClosePage(page);
    pdfium.PDFiumExt_SaveAsCopy(copy, writer);
    const size = pdfium.PDFiumExt_GetFileWriterSize(writer);
    return withBytes(
      (buffer) => (buffer && pdfium.PDFiumExt_GetFileWriterData(writer, buffer, size), size),
      (saved) => numbers.map((number) => fileNamedBy(saved, number)),
    );
  } finally {
    pdfium.PDFiumExt_CloseFileWriter(writer);
    pdfium.FPDF_CloseDocument(copy);
  }
}

function fileNamedBy(saved: Buffer, annotation: number): string | undefined {
  const reached = new Set([annotation]);
  let text = '';
  for (const number of reached) {
    const start = saved.indexOf(`\n${number} 0 obj`);
    if (start < 0) continue;
    const [dictionary = ''] = saved
      .toString('latin1', start, start + 8192)
      .split(/stream\r|endobj/);
    for (const [, other] of dictionary.matchAll(REFERENCE)) reached.add(Number(other));
    text += dictionary;
  }
  if (/\/EF\b/.test(text)) return undefined;
  const names = [...text.matchAll(FILE_NAME)].map(([, literal, hex = '']) => {
    const bytes = literal
      ? Buffer.from(literal.replace(/\\(.)/gs, '$1'), 'latin1')
      : Buffer.from(hex, 'hex');
    return withoutOptions(new TextDecoder(bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes));
  });
  return names.findLast(isClipName) ?? names[0];
}
