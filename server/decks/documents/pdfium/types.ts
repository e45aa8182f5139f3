/** What the renderer's thread is asked, and what it answers. */
import type { Picture, Rect } from '../../../../protocol/pdf-deck.js';

/** The open file that the thread reads, and its name for messages. */
export interface PdfFile {
  fd: number;
  size: number;
  name: string;
}

export interface Survey {
  /** The programs that made the file. */
  madeBy: string;
  language: string;
  pages: { ratio: number; label: string; bookmark: string }[];
  /** A pdfpc file that is attached to the PDF. */
  pdfpc: string | undefined;
}

/** Which part of a page is the slide, and which is the speaker's. */
export interface Split {
  slide: Rect;
  notes?: Rect;
}

export interface Line {
  text: string;
  /** Within the slide, or within the notes. */
  box: Rect;
  /** The font's size, in points. */
  size: number;
  isUpright: boolean;
}

export interface Link {
  box: Rect;
  label: string;
  /** A web address, or a page's index. */
  target: string | number;
}

export interface PageReading {
  lines: Line[];
  noteLines: Line[];
  annotations: string[];
  links: Link[];
}

export interface Drawing {
  index: number;
  crop: Rect;
  width: number;
  height: number;
  tile: Picture['tile'];
}

export type RendererCalls = {
  survey(): Survey;
  read(page: { index: number; split: Split }): PageReading;
  draw(drawing: Drawing): void;
  /** Compresses what was last drawn. WebAssembly memory never shrinks, hence `isBloated`. */
  encode(): Promise<{ bytes: ArrayBuffer; isBloated: boolean }>;
};
