import type { Request, RequestHandler } from 'express';

/** What the rest of the server knows of a deck on this machine's disk. */
export interface LocalDeck {
  /** Answers GET and HEAD for the deck's files, and calls `next()` for what it doesn't have. */
  readonly handler: RequestHandler;
  /** The entry page, relative to the server's root and URL-encoded; empty when `/` serves it. */
  readonly entryPath: string;
  /** The room that the entry page's own tag names, if any. */
  room(): string | undefined;
  /** Sentences for the banner, such as notes that can't be hidden. */
  readonly warnings: readonly string[];
  /** How many slides have notes, for a deck that has no source in which to count them. */
  readonly noteCount?: number;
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
  /** Folders and files that are never served, such as the data folder. They may not exist yet. */
  privateFolders: string[];
  /** Whether this request is for a presenter's copy, which keeps its notes. */
  mayReadNotes(request: Request): Promise<boolean>;
  /** The path of the server's root as the browser sees it, ending in a slash. */
  rootPath(request?: Request): string;
  rewrite?: Rewrite;
  /** The deck was saved, and the next request gets the new version. */
  onChange(): void;
  warn(sentence: string): void;
}
