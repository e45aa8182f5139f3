/** Works out where each glyph of a text operation stands, and writes the operation without some. */
import { PDFArray, type PDFObject } from '@cantoo/pdf-lib';
import { multiply, transformBox, translation, written, type Box, type Matrix } from './geometry.js';
import { at, itemsOf, nameOf, numberOf } from './objects.js';
import { bytesOf, isString } from './operations.js';

/** Widths are in ems. */
export interface Metrics {
  bytesPerGlyph: number;
  widthOf(code: number): number;
  /** Whether the widths are known. If they are guessed, a run is kept or dropped as a whole. */
  isExact: boolean;
}

export interface TextStyle {
  metrics: Metrics;
  size: number;
  characterSpacing: number;
  wordSpacing: number;
  /** 1 for glyphs of their own width. */
  stretch: number;
  rise: number;
}

/** A glyph, or without `hex` a mere movement. `advance` is in text space, before any stretch. */
export interface Piece {
  hex?: string;
  box?: Box;
  advance: number;
}

const GUESSED_WIDTH = 0.5;
/** The part of a glyph's cell that decides whether it can be seen, as shares of its width and size. */
const CORE = { margin: 0.25, bottom: 0.1, top: 0.6 };

export function metricsOf(font: PDFObject | undefined): Metrics {
  const [descendant] = itemsOf(at(font, 'DescendantFonts'));
  if (descendant) {
    const widths = widthsByCid(itemsOf(at(descendant, 'W')));
    const usual = numberOf(at(descendant, 'DW')) ?? 1000;
    const isExact = nameOf(at(font, 'Encoding')) === 'Identity-H';
    return { bytesPerGlyph: 2, isExact, widthOf: (code) => (widths.get(code) ?? usual) / 1000 };
  }
  const widths = itemsOf(at(font, 'Widths')).map(numberOf);
  const first = numberOf(at(font, 'FirstChar')) ?? 0;
  const unit = numberOf(itemsOf(at(font, 'FontMatrix'))[0]) ?? 0.001;
  const isExact = widths.length > 0;
  const widthOf = (code: number) => (isExact ? (widths[code - first] ?? 0) * unit : GUESSED_WIDTH);
  return { bytesPerGlyph: 1, isExact, widthOf };
}

/** The list holds `first [widths]` and `first last width`, in any order. */
function widthsByCid(list: PDFObject[]): Map<number, number | undefined> {
  const widths = new Map<number, number | undefined>();
  while (list.length > 0) {
    const [first, second] = [numberOf(list.shift()) ?? 0, list.shift()];
    if (second instanceof PDFArray) {
      itemsOf(second).forEach((width, index) => widths.set(first + index, numberOf(width)));
      continue;
    }
    const [last, width] = [Math.min(numberOf(second) ?? 0, 0xffff), numberOf(list.shift())];
    for (let cid = Math.max(0, first); cid <= last; cid++) widths.set(cid, width);
  }
  return widths;
}

/** `matrix` leads from text space to the page. `moved` is how far the run takes the text matrix. */
export function layOut(tokens: string[], style: TextStyle, matrix: Matrix) {
  const { metrics, size, stretch, rise } = style;
  const toPage = multiply([stretch, 0, 0, 1, 0, rise], matrix);
  const pieces: Piece[] = [];
  let x = 0;
  const add = (piece: Piece) => {
    pieces.push(piece);
    x += piece.advance;
  };
  for (const token of tokens) {
    if (Number(token)) add({ advance: (-Number(token) / 1000) * size });
    const bytes = isString(token) ? bytesOf(token) : Buffer.alloc(0);
    for (let start = 0; start < bytes.length; start += metrics.bytesPerGlyph) {
      const hex = bytes.toString('hex', start, start + metrics.bytesPerGlyph);
      const width = metrics.widthOf(parseInt(hex, 16)) * size;
      const [left, right] = [x + CORE.margin * width, x + (1 - CORE.margin) * width];
      const box = transformBox(toPage, [left, CORE.bottom * size, right, CORE.top * size]);
      const spacing = style.characterSpacing + (hex === '20' ? style.wordSpacing : 0);
      add({ hex, box, advance: width + spacing });
    }
  }
  return { pieces, moved: translation(x * stretch, 0) };
}

/** The glyphs that are left out become one movement, so that not even their widths remain. */
export function writeRun(pieces: Piece[], size: number, keeps: (piece: Piece) => boolean): string {
  const parts: string[] = [];
  let gap = 0;
  const closeGap = () => {
    if (gap && size) parts.push(written((-gap * 1000) / size));
    gap = 0;
  };
  for (const piece of pieces) {
    if (piece.hex && keeps(piece)) {
      closeGap();
      parts.push(`<${piece.hex}>`);
    } else gap += piece.advance;
  }
  closeGap();
  return `[${parts.join(' ')}] TJ`;
}
