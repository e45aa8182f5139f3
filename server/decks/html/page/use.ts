/** What a page wants a file for. */
export type Use =
  | 'script'
  | 'module'
  | 'stylesheet'
  | 'markdown'
  | 'frame'
  | 'media'
  | 'font'
  /** The slides work without it, or may never ask for it. */
  | 'optional'
  /** Linked to or named, but not loaded. */
  | 'mention';

/** An address as it is written, before it is resolved. */
export type Found = [written: string | undefined, use: Use];
