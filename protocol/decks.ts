/** A programme: several decks behind one link, of which one is on show. */

/** An item of `GET /api/decks`. */
export interface DeckListing {
  /**
   * Identifies the deck within the programme. It is the file's or the folder's name, unless another
   * deck has the same one.
   */
  name: string;
  title: string;
}

/** Puts another of the programme's decks on show. It is answered once that deck is open. */
export interface DeckCommand {
  type: 'deck';
  name: string;
}

/** The largest file that the start page takes. A larger one can be presented from where it is. */
export const MOST_UPLOAD_MEGABYTES = 500;

/** The kinds of file that may join a running programme. None of them can run a script. */
export const DOCUMENT_EXTENSIONS = ['pdf', 'pptx', 'pptm', 'ppsx', 'ppsm', 'ppt', 'pps', 'odp'];

/** Converting a long PowerPoint file can take this long. */
export const OPENING_MS = 300_000;
