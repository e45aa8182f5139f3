import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { Cache } from '../../common/cache.js';
import type { DeckFile } from './files/file-source.js';
import { isStylesheet } from './files/names.js';
import type { Rewrite } from '../../common/local-deck.js';
import { markdownNotes, type Dialect } from './notes/markdown.js';
import { applyEdits, type NoteEdit } from './page/edits.js';
import { decodeText } from './page/encoding.js';
import type { Page } from './page/page.js';
import { tagEdits } from './page/tag.js';
import { Payload } from '../../common/payload.js';

const CACHE_BYTES = 512 * 1024 * 1024;
/** The budget for compressing files that the deck doesn't name. Beyond it they are sent as they are. */
const OTHER_FILES_BYTES = 64 * 1024 * 1024;
const COMPRESSION_LIMIT_BYTES = 32 * 1024 * 1024;

const TEXT_TYPES: Record<string, string> = {
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.cjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.geojson': 'application/geo+json',
  '.svg': 'image/svg+xml',
  '.xml': 'application/xml',
  '.txt': 'text/plain',
  '.csv': 'text/csv',
  '.tsv': 'text/tab-separated-values',
  '.vtt': 'text/vtt',
};

const textTypeOf = ({ name }: DeckFile) => TEXT_TYPES[extname(name).toLowerCase()];

export const isCompressible = (file: DeckFile): boolean =>
  textTypeOf(file) !== undefined && file.size <= COMPRESSION_LIMIT_BYTES;

export interface PageCopy {
  /** The server's root, as seen from the page. */
  root: string;
  hasTag: boolean;
  /** Further attributes for the tag, each preceded by a space. */
  attributes: string;
  audience: Audience;
}

/** `everyone` is for a deck whose notes are left in. */
export type Audience = 'viewer' | 'stage' | 'presenter' | 'everyone';

function hiddenFrom(audience: Audience, notes: NoteEdit[]): NoteEdit[] {
  if (audience === 'stage') return notes.filter(({ isGuess }) => !isGuess);
  return audience === 'viewer' ? notes : [];
}

/** Makes each version of each text file once. */
export class Replies {
  private readonly cache = new Cache<Payload>(CACHE_BYTES);
  /** A page's copies last as long as the page does, so no request can push them out. */
  private readonly copies = new WeakMap<Page, Map<string, Promise<Payload>>>();
  private readonly otherFiles = new Set<string>();
  private otherBytes = 0;

  constructor(private readonly rewrite?: Rewrite) {}

  page(page: Page, copy: PageCopy): Promise<Payload> {
    const copies = this.copies.get(page) ?? new Map<string, Promise<Payload>>();
    const key = JSON.stringify(copy);
    const payload = copies.get(key) ?? this.copyOf(page, copy);
    this.copies.set(page, copies.set(key, payload));
    return payload;
  }

  private async copyOf({ file, source, tag, notes }: Page, copy: PageCopy) {
    const { root, hasTag, attributes, audience } = copy;
    const plan = { ...tag, attributes: tag.attributes + attributes };
    const edits = hasTag ? tagEdits(plan, root, audience === 'presenter') : [];
    const all = edits.concat(hiddenFrom(audience, notes));
    const type = /\.xhtml$/i.test(file.name) ? 'application/xhtml+xml' : 'text/html';
    const bytes = this.rewrite
      ? source.encode(this.rewrite.page(applyEdits(source.text, all), root))
      : await source.edited(all);
    return Payload.of(bytes, `${type}; charset=${source.charset}`);
  }

  /** Whether to prepare a file that the deck doesn't name. */
  hasRoomFor({ name, version, size }: DeckFile): boolean {
    const key = `${version} ${name}`;
    if (!this.otherFiles.has(key) && this.otherBytes + size < OTHER_FILES_BYTES) {
      this.otherFiles.add(key);
      this.otherBytes += size + 1024;
    }
    return this.otherFiles.has(key);
  }

  /** Takes out what is a note in any of the dialects. */
  markdown(file: DeckFile, dialects: Dialect[], audience: Audience): Promise<Payload> {
    return this.once(file, [dialects, audience], async () => {
      const source = decodeText(await file.read());
      // Windows-1252 has one character for each byte, so places in the two texts agree.
      const seen = source.guessed ? source.readable(source.text) : source.text;
      const notes = dialects.flatMap((dialect) => markdownNotes(seen, dialect));
      const bytes = await source.edited(hiddenFrom(audience, notes));
      return Payload.of(bytes, `text/markdown; charset=${source.charset}`);
    });
  }

  asset(file: DeckFile, root: string): Promise<Payload> {
    const rewrite = isStylesheet(file.name) ? this.rewrite : undefined;
    return this.once(file, rewrite ? root : 0, async () => {
      let bytes = await file.read();
      if (rewrite)
        bytes = Buffer.from(rewrite.stylesheet(bytes.toString('latin1'), root), 'latin1');
      // Without a charset, the browser goes by the file's own mark, or else by the page's encoding.
      return Payload.of(bytes, `${textTypeOf(file)}${isUtf8(bytes) ? '; charset=utf-8' : ''}`);
    });
  }

  clear(): void {
    this.cache.clear();
    this.otherFiles.clear();
    this.otherBytes = 0;
  }

  private once(file: DeckFile, variant: unknown, make: () => Promise<Payload>): Promise<Payload> {
    return this.cache.get(JSON.stringify([file.name, file.version, variant]), file.size * 2, make);
  }
}
