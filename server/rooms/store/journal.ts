export interface JournalNews {
  lines: string[];
  /** The lines are the whole journal, and replace all that was read before. */
  whole: boolean;
}

/** One room's append-only list of lines, kept apart from the room so that it never slows a move. */
export interface Journal {
  /** The store lacks lines that this server has seen, until a `rewrite` succeeds. */
  readonly incomplete: boolean;
  /** Adds `line`, if there is one. Resolves to the lines before it that this server hasn't seen. */
  sync(line?: string): Promise<JournalNews>;
  /** Replaces every line with this one. False, with no effect, if it fails or others have added more. */
  rewrite(line: string): Promise<boolean>;
  /** Moves a journal that can't be read out of the way, or rejects if this store can't do that. */
  setAside(cause: Error): Promise<void>;
}
