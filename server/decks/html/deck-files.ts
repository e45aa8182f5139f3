import type { Dependencies } from './dependencies.js';
import type { DeckFile } from './files/file-source.js';
import { nameInUrl, LOCAL_ORIGIN } from './files/folder.js';
import { isMarkdown, isPossibleSource, isSource } from './files/names.js';
import { isInside } from './files/paths.js';
import type { Dialect } from './notes/markdown.js';
import type { Page } from './page/page.js';
import type { DeckScan } from './scan.js';

/** What the deck uses each file for, as a scan found. Files are known by their true paths. */
export class DeckFiles {
  private readonly referenced = new Set<string | undefined>();
  private readonly pages = new Map<string | undefined, Page>();
  private readonly dialects = new Map<string | undefined, Dialect[]>();
  private readonly framedBy = new Map<string | undefined, Page['engine']>();
  /** The files that may have notes, by version. */
  private readonly originals = new Map<string, DeckFile>();
  /** Pages with a `<base>`, by its address. */
  private readonly bases = new Map<string | undefined, Page>();

  constructor(
    readonly scan: DeckScan,
    earlier?: DeckFiles,
  ) {
    for (const dependencies of [scan.dependencies, ...scan.linked]) this.add(dependencies);
    // A file stays Markdown once any scan has found it to be. Otherwise a half-saved page, which
    // doesn't mention the file yet, would let it be served as a plain file with its notes.
    for (const [path, dialects] of earlier?.dialects ?? []) {
      if (!this.dialects.has(path)) this.dialects.set(path, dialects);
    }
  }

  /** Whether the deck refers to it. */
  has({ path }: DeckFile): boolean {
    return this.referenced.has(path);
  }

  /** A page or Markdown file that has a second name, such as a hard link, is still that file. */
  originalOf(file: DeckFile): DeckFile {
    return this.has(file) ? file : (this.originals.get(file.version) ?? file);
  }

  /** Undefined if it is not one of the deck's pages, or has been saved since. */
  pageOf({ path, version }: DeckFile): Page | undefined {
    const page = this.pages.get(path);
    return page?.file.version === version ? page : undefined;
  }

  pageWithBaseAt(address: string): Page | undefined {
    return this.bases.get(address);
  }

  /** By which rules the deck reads this file as Markdown; none if it doesn't. */
  dialectsOf({ path }: DeckFile): Dialect[] {
    return this.dialects.get(path) ?? [];
  }

  mayServe(file: DeckFile, keepNotes: boolean): boolean {
    if (file.needsReference && !this.has(file)) return false;
    if (keepNotes || this.dialectsOf(file).length > 0) return true;
    // A deck's sources may hold the notes in a form that can't be taken out, so they are withheld.
    const { name } = file;
    return !isSource(name) && !isMarkdown(name) && (!isPossibleSource(name) || this.has(file));
  }

  /** The paths of all that is served although it lies outside the deck's folder. */
  outsideFiles(keepNotes: boolean): string[] {
    const { folder, dependencies, linked } = this.scan;
    const paths = [dependencies, ...linked]
      .flatMap(({ loads }) => loads)
      .flatMap(({ found }) =>
        found.kind === 'file' && this.mayServe(found.file, keepNotes)
          ? (found.file.path ?? [])
          : [],
      );
    return [...new Set(paths)].filter((path) => !isInside(folder.layout.own, path)).sort();
  }

  /** A page inside a slide is no deck, unless all that the outer page does is to frame one. */
  isEmbedded({ file, engine }: Page): boolean {
    if (/(^|\/)(node_modules|plugin\/notes[\w-]*)\//.test(file.name)) return true;
    return this.framedBy.has(file.path) && !(engine && !this.framedBy.get(file.path));
  }

  private add({ entry, pages, loads }: Dependencies): void {
    for (const page of pages) {
      const { file, base } = page;
      if (this.pages.has(file.path)) continue;
      this.referenced.add(file.path);
      this.pages.set(file.path, page);
      this.originals.set(file.version, file);
      const address = base.origin === LOCAL_ORIGIN ? nameInUrl(base.pathname) : undefined;
      if (page === entry && page.hasBaseTag && !this.bases.has(address)) {
        this.bases.set(address, page);
      }
    }
    // Where an engine is told to load a Markdown file, its dialect counts, and not a guess from a script.
    const told = new Set<string | undefined>();
    for (const { found, use, dialect, isGuess } of loads) {
      if (found.kind !== 'file') continue;
      const { file } = found;
      this.referenced.add(file.path);
      if (use === 'frame' && !this.framedBy.has(file.path)) {
        this.framedBy.set(file.path, entry.engine);
      }
      if (!dialect || (isGuess && told.has(file.path))) continue;
      if (!isGuess) told.add(file.path);
      const known = this.dialectsOf(file);
      const isNew = !known.some((other) => JSON.stringify(other) === JSON.stringify(dialect));
      if (isNew) this.dialects.set(file.path, [...known, dialect]);
      this.originals.set(file.version, file);
    }
  }
}
