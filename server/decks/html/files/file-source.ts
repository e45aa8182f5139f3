import type { Advice } from '../../../common/advice.js';

/** Where a deck's files come from: a folder on this machine or, for a check, another server. */
export interface FileSource {
  find(url: URL): Promise<Lookup>;
  /**
   * Whether to look up the files that a page only links to. On another server, requesting a link
   * may have side effects.
   */
  readonly followsLinks: boolean;
  /** What is in a folder, to some depth. The names of folders end in a slash. */
  list?(url: URL, depth: number): Promise<Listing>;
  /** Whether the deck's folder holds much else, as Downloads does. */
  readonly isGeneral?: boolean;
}

export interface Listing {
  names: string[];
  /** False above the deck's folder, or behind a link out of it. */
  isOwn: boolean;
}

export interface DeckFile {
  /** Its one true address, however it was asked for. */
  url: URL;
  /** Its true name, with the folders it is in. */
  name: string;
  /** Its true path, if it is on this machine. */
  path?: string;
  size: number;
  /** Differs after every write, and is the same under every name that the file has. */
  version: string;
  changedAt?: number;
  /** It is served only if the deck refers to it. */
  needsReference?: boolean;
  read(): Promise<Buffer>;
}

export type Lookup =
  | { kind: 'file'; file: DeckFile }
  | { kind: 'folder' }
  | { kind: 'missing' }
  /** `why` completes "It is not served, because …". */
  | { kind: 'withheld'; why: string }
  | { kind: 'elsewhere' };

const MEGABYTE = 1024 * 1024;

/** Pages and Markdown are rewritten in memory. Everything else is streamed, and has no limit. */
export const PAGE_LIMIT_BYTES = 100 * MEGABYTE;

export const isTooLarge = (file: DeckFile): boolean => file.size > PAGE_LIMIT_BYTES;

export const tooLarge = (subject: string): Advice => ({
  what: `${subject} is too large, as the limit for one page is ${PAGE_LIMIT_BYTES / MEGABYTE} MB`,
  fix: 'keep its videos and images in files of their own',
});

/** A file that the deck only refers to may be absent or unreadable without stopping anything. */
export async function readIfThere(lookup: Lookup): Promise<Buffer | undefined> {
  if (lookup.kind !== 'file' || isTooLarge(lookup.file)) return undefined;
  return lookup.file.read().catch(() => undefined);
}
