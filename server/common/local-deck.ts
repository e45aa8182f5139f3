import type { Request, RequestHandler, Response } from 'express';
import type { Slide } from '../../protocol/messages.js';
import type { DeckChoice } from '../../protocol/start.js';
import type { Advice } from './advice.js';
import type { DeckPictures, DeckSteps } from './deck-steps.js';
import type { HandoutOrder, SourcePdf } from './handout.js';

/** One saved version of a deck, with what it takes to recognise the deck after an edit or a move. */
export interface Edition {
  /** The absolute path of the deck's file, or of its entry page. */
  path: string;
  /**
   * Differs whenever a screen must load the deck again. It follows from the content alone, so it
   * holds between runs and servers. Each page's tag has it as `data-deckhand-version`.
   */
  version: string;
  /** The text of the slides, a line at a time, as far as it can be read without a browser. */
  lines: string[];
  /** The outline, with its notes, if it can be read without a browser. */
  slides?: Slide[];
}

/** What the rest of the server knows of a deck on this machine's disk. */
export interface LocalDeck {
  /** Answers GET and HEAD for the deck's files, and calls `next()` for what it doesn't have. */
  readonly handler: RequestHandler;
  /** The entry page, relative to the server's root and URL-encoded; empty when `/` serves it. */
  readonly entryPath: string;
  /** The room that the entry page's own tag names, if any. */
  room(): string | undefined;
  /** What the speaker should know about the deck as it is now. An entry goes once it is mended. */
  readonly advice?: readonly Advice[];
  /** The paths of the files that are served although they lie outside the deck's folder. */
  readonly outsideFiles?: readonly string[];
  /** Each slide's notes as HTML, for a deck that has no source in which to read them. */
  notes?(): string[];
  /** What the speaker can decide about it on the start page. */
  choice?(): Promise<DeckChoice | undefined>;
  /** Takes one of that choice's values. It resolves to false if the choice has no such value. */
  choose?(value: string): Promise<boolean>;
  /** `openLocalDeck` adds this to a deck of either kind. */
  pictures?: DeckPictures;
  /** Each step's picture and text, for a deck that can draw them without a browser. */
  steps?(): DeckSteps;
  /** For a document: the PDF that its steps are drawn from. */
  sourcePdf?(): SourcePdf;
  /** Resolves to the PDF. Rejects with a `ProblemError` that says what the speaker can do. */
  readonly makeHandout?: (order: HandoutOrder) => Promise<Buffer>;
  /** The version that is being served. It changes just before `onChange` is called. */
  edition(): Edition;
  /** Differs whenever the slides may have been edited, also between runs. */
  fingerprint(): string;
  close(): Promise<void>;
}

/** The last change to each page and stylesheet. `root` is the server's root as seen from there. */
export interface Rewrite {
  page(html: string, root: string): string;
  stylesheet(css: string, root: string): string;
}

export interface DeckOptions {
  /** Leave speaker notes in for everyone. */
  keepNotes: boolean;
  /** A folder that holds the deck, to be served whole. */
  root?: string;
  /** Where work that is slow to repeat may be cached. */
  dataFolder?: string;
  /** Told of slow work while the deck opens. */
  onProgress?(sentence: string): void;
  /** Folders and files that are never served, such as the data folder. They may not exist yet. */
  privateFolders: string[];
  /** The document or the entry page of each other deck in the programme. None of them is served. */
  otherDecks?(): string[];
  /** Leave the `data-room` of the deck's own tag out, since all of a programme is in one room. */
  ignoresOwnRoom?: boolean;
  /** Whether this request is for a presenter's copy, which keeps its notes. */
  mayReadNotes(request: Request): Promise<boolean>;
  /** Whether it is the stage's, whose copy keeps what is only guessed to be a note. */
  isStage?(request: Request, response: Response): Promise<boolean>;
  /** The path of the server's root as the browser sees it, ending in a slash. */
  rootPath(request?: Request): string;
  rewrite?: Rewrite;
  /** The deck was saved, and the next request gets the new version. */
  onChange(): void;
  warn(sentence: string): void;
}
