/** What the renderer's thread is asked, and what it answers. */
import type { Picture, Rect } from '../../../../protocol/pdf-deck.js';

/** The open file that the thread reads, and its name for messages. */
export interface PdfFile {
  fd: number;
  size: number;
  name: string;
}

export interface Metadata {
  /** The programs that made the file. */
  madeBy: string;
  language: string;
  /** `height` is in points. */
  pages: { ratio: number; height: number; label: string; bookmark: string }[];
  /** A pdfpc file that is attached to the PDF. */
  pdfpc: string | undefined;
}

/** Which part of a page is the slide, and which is the speaker's. */
export interface Split {
  slide: Rect;
  notes?: Rect;
  /** Whether LaTeX made the two halves, and left their links in the wrong places. */
  hasMisplacedLinks?: boolean;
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

/** Something that is drawn on a page. */
export interface PageObject {
  kind: 'text' | 'image' | 'drawing';
  /** Within the whole page. */
  box: Rect;
}

/** A video or sound that the page names. */
export interface NamedClip {
  box: Rect;
  /** As the PDF spells it. Undefined if the clip is inside the PDF. */
  file: string | undefined;
}

export interface PageReading {
  lines: Line[];
  noteLines: Line[];
  annotations: string[];
  links: Link[];
  clips: NamedClip[];
  /** In the order of drawing. Of a crowded page, only the first and the last ones. */
  objects: PageObject[];
  /** A text for each image and one for the drawings, which differs when they do. */
  graphics: string[];
  /** The letters outside Latin-1 whose font is not embedded. */
  unembeddedLetters: string;
}

export interface Drawing {
  index: number;
  crop: Rect;
  width: number;
  height: number;
  tile: Picture['tile'];
  unembeddedLetters: string;
}

export type RendererCalls = {
  metadata(): Metadata;
  notesPositionInXmp(): string | undefined;
  read(page: { index: number; split: Split }): PageReading;
  draw(drawing: Drawing): void;
  /** Compresses what was last drawn. `isBloated` asks for a new thread, whose memory is small again. */
  encode(): Promise<{ bytes: ArrayBuffer; isBloated: boolean }>;
};
