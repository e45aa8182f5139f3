/** What a room hands to a deck in order to have a handout made. */
import type { FileHandle } from 'node:fs/promises';
import type { Stroke } from '../../protocol/ink.js';
import type { Slide } from '../../protocol/messages.js';
import type { PollResult } from '../../protocol/participation.js';
import type { Rect } from '../../protocol/pictures.js';

/** What the talk added to one slide. */
export interface SlideAdditions {
  strokes: Stroke[];
  boards: Stroke[][];
  polls: PollResult[];
}

export interface Additions {
  /** Whether the handout may show this step. */
  includes(step: number): boolean;
  /** By the slide's number, from 1. */
  to(slide: number): SlideAdditions;
}

export interface HandoutOrder {
  /** Called with the deck's slides as they are now, or with null if they can't be listed. */
  additionsFor(slides: Slide[] | null): Additions;
  /** In slides. `total` is 0 if they can't be listed. */
  onProgress(done: number, total: number): void;
  /** A talk is going on, so a browser must leave the processor to it. */
  isDuringTalk: boolean;
  signal: AbortSignal;
}

/** The PDF that a document's steps are drawn from. It holds the notes too. */
export interface SourcePdf {
  /** It is closed when the deck is saved. */
  file: FileHandle;
  slides: Slide[];
  /** For each step: its page, from 0, the part of it that is the slide, and that part's text. */
  steps: { index: number; crop: Rect; lines: string[]; footer: string[] }[];
}
