/** Follows everything that a page loads. Serving watches the result, and a check reports on it. */
import { digestOf } from '../../common/cache.js';
import { computedFiles, foldersNamed } from './computed-names.js';
import { isList, isMarkdown, isPage, isScript, isStylesheet } from './files/names.js';
import {
  isTooLarge,
  readIfThere,
  type DeckFile,
  type Lookup,
  type FileSource,
} from './files/file-source.js';
import { markdownNotes, markdownReferences } from './notes/markdown.js';
import { hasNotesInCode } from './notes/scripts.js';
import { applyEdits } from './page/edits.js';
import { decodeText } from './page/encoding.js';
import { packageImportsIn } from './page/hints.js';
import { readPage, type Page } from './page/page.js';
import type { PageReference } from './page/script-references.js';
import { joinNames, namesInList, namesInScript, type ScriptNames } from './page/script-names.js';
import { inCss, inModule, resolved, type Found } from './page/references.js';

export interface Load extends PageReference {
  /** The file that asks for it. */
  from: DeckFile;
  /** What its address is relative to. */
  base: URL;
  /** The page that it is loaded into. */
  page: Page;
  /** A string in a script or a list, which may be no file's name at all. */
  isGuess?: boolean;
  /** It fits a name that a script puts together. */
  isComputed?: boolean;
  isRedirect?: boolean;
  found: Lookup;
}

export interface Dependencies {
  entry: Page;
  /** The entry, and the pages in its frames. */
  pages: Page[];
  loads: Load[];
  /** Addresses that begin with `../`, and that a script adds a name to. */
  computedAbove: { written: string; base: URL }[];
  /** How many notes can be taken out. */
  notes: number;
  /** The files whose notes can't. */
  compiledNotes: string[];
  /** Of the files that say what the slides are. */
  digests: string[];
}

/** Of addresses in markup, and as many again of strings in scripts. */
const MOST_LOADS = 10_000;
const LONGEST_LIST = 1024 * 1024;

type Origin = Pick<Load, 'from' | 'base' | 'page' | 'isGuess' | 'isComputed' | 'isRedirect'>;

/** `namedElsewhere` are files that the page's own address names, as in `viewer.html?talk.md`. */
export async function findDependencies(
  files: FileSource,
  entryFile: DeckFile,
  namedElsewhere: string[] = [],
): Promise<Dependencies> {
  const search = new Search(files, await readPage(files, entryFile));
  return search.run(namedElsewhere);
}

/** What the scripts of one page name. */
interface Named {
  all: ScriptNames[];
  scriptUrls: URL[];
  /** A list names its Markdown. */
  isListed?: boolean;
  /** There are new names since files were last matched to them. */
  isFresh?: boolean;
}

class Search {
  private readonly result: Dependencies;
  private readonly waiting: Omit<Load, 'found'>[] = [];
  private readonly queued = { certain: new Set<string>(), guessed: new Set<string>() };
  private readonly opened = new Set<string>();
  private readonly named = new Map<Page, Named>();

  constructor(
    private readonly files: FileSource,
    entry: Page,
  ) {
    const lists = { pages: [], loads: [], computedAbove: [], compiledNotes: [], digests: [] };
    this.result = { entry, notes: 0, ...lists };
    this.opened.add(entry.file.name);
  }

  async run(namedElsewhere: string[]): Promise<Dependencies> {
    const { entry } = this.result;
    this.addPage(entry);
    this.addNames(
      { files: namedElsewhere, patterns: [], words: namedElsewhere },
      entry,
      entry.file,
    );
    do {
      // What is certain comes first, so that a file is opened as what it really is.
      while (this.waiting.length > 0) {
        const certain = this.waiting.filter(({ use }) => use !== 'mention');
        const later = this.waiting.splice(0).filter(({ use }) => use === 'mention');
        if (certain.length > 0) this.waiting.push(...later);
        for (const reference of certain.length > 0 ? certain : later) await this.follow(reference);
      }
      await this.addComputed();
    } while (this.waiting.length > 0);
    for (const [{ base }, { all }] of this.named) {
      const folders = foldersNamed(joinNames(all)).filter((folder) => folder.startsWith('../'));
      this.result.computedAbove.push(...folders.map((written) => ({ written, base })));
    }
    return this.result;
  }

  private queue(references: PageReference[], origin: Origin): void {
    const queued = origin.isGuess ? this.queued.guessed : this.queued.certain;
    for (const reference of references) {
      const { use, dialect, url, written } = reference;
      if (use === 'mention' && !dialect && !this.files.followsLinks) continue;
      // Two addresses that the top of the site makes one may be two files.
      const climbs = /^[./]*/.exec(written)?.[0].replace(/^\.?\//, '');
      const key = [use, !dialect, origin.isRedirect, climbs, url.href.split('#')[0]].join(' ');
      if (queued.has(key) || queued.size >= MOST_LOADS) continue;
      queued.add(key);
      this.waiting.push({ ...reference, ...origin });
    }
  }

  private async follow(reference: Omit<Load, 'found'>): Promise<void> {
    const load = { ...reference, found: await findPageOrFile(this.files, reference) };
    const file = load.found.kind === 'file' ? load.found.file : undefined;
    if (file || !load.isGuess || load.dialect || load.written.startsWith('../')) {
      this.result.loads.push(load);
    }
    if (!file || isTooLarge(file) || this.opened.has(file.name) || !leadsFurther(load, file))
      return;
    this.opened.add(file.name);
    // A file may vanish in the middle of a build. The watcher sees that, and it is read again.
    await this.open(load, file).catch(() => undefined);
  }

  private addPage(page: Page): void {
    const { file, base, hints } = page;
    const origin = { from: file, base, page };
    this.result.pages.push(page);
    this.result.notes += page.notes.length;
    this.result.digests.push(page.digest);
    if (page.hasNotesInScript) this.result.compiledNotes.push(file.name);
    this.queue(page.references, origin);
    this.queue(resolved([[hints.redirect, 'mention']], base), { ...origin, isRedirect: true });
    this.queue(resolved(mapped(hints.packageImports, page), base), origin);
    this.addNames(hints.names, page, file);
  }

  private async open(load: Load, file: DeckFile): Promise<void> {
    const { use, dialect, url, page } = load;
    if (use === 'frame') return this.addPage(await readPage(this.files, file));
    const bytes = await readIfThere(load.found);
    if (!bytes) return;
    const decoded = decodeText(bytes);
    const text = decoded.readable(decoded.text);
    /** What a file asks for is no more certain than that the file is loaded. */
    const queue = (found: Found[], base: URL, isCertain = use !== 'mention') => {
      const uses = found.map(([address, as]): Found => [address, isCertain ? as : 'mention']);
      this.queue(resolved(uses, base), { from: file, base, page });
    };

    if (!dialect && (use === 'stylesheet' || isStylesheet(file.name)))
      return queue(inCss(text), url);
    this.result.digests.push(await digestOf(bytes));
    if (dialect) {
      const notes = markdownNotes(text, dialect);
      const found = markdownReferences(applyEdits(text, notes));
      this.result.notes += notes.length;
      queue(found, page.base, true);
      // Some engines take its addresses from where the Markdown is.
      const beside = found.filter(([address]) => !address?.startsWith('/'));
      const guesses = beside.map(([address]): Found => [address, 'mention']);
      return this.queue(resolved(guesses, url), { from: file, base: url, page, isGuess: true });
    }
    const isCode = use === 'script' || use === 'module' || isScript(file.name);
    const isRead = isCode ? use !== 'mention' : file.name.endsWith('.json');
    if (isRead && hasNotesInCode(text, page.facts)) {
      this.result.compiledNotes.push(file.name);
    }
    if (isCode) {
      const isModule = use === 'module' || use === 'optional';
      queue(inModule(text), url, isModule);
      if (isModule) queue(mapped(packageImportsIn(text), page), page.base);
      this.addNames(namesInScript(text), page, file, url);
    } else if (text.length <= LONGEST_LIST) {
      const names = namesInList(text);
      const named = this.addNames(names, page, file, url);
      named.isListed ||= names.files.some(isMarkdown);
    }
  }

  /** A name may be relative to the page, or to the file that has it. */
  private addNames(names: ScriptNames, page: Page, from: DeckFile, url?: URL): Named {
    for (const base of url && this.files.followsLinks ? [page.base, url] : [page.base]) {
      const found = names.files.map((name): Found => [name, 'mention']);
      this.guess(resolved(found, base), { from, base, page });
    }
    const named: Named = this.named.get(page) ?? { all: [], scriptUrls: [] };
    named.all.push(names);
    if (url && names.patterns.length > 0) named.scriptUrls.push(url);
    named.isFresh = true;
    this.named.set(page, named);
    return named;
  }

  private guess(references: PageReference[], origin: Origin): void {
    const { scriptDialect: dialect, hints, file } = origin.page;
    const stemOf = ({ pathname }: URL) => pathname.replace(/\.\w+$/, '');
    const guesses = references.flatMap((reference) => {
      if (!isMarkdown(reference.url.pathname)) return reference;
      const isItsSource = hints.isGenerated && stemOf(reference.url) === stemOf(file.url);
      return dialect && !isItsSource ? { ...reference, dialect } : [];
    });
    this.queue(guesses, { ...origin, isGuess: true });
  }

  private async addComputed(): Promise<void> {
    for (const [page, named] of this.named) {
      if (!named.isFresh) continue;
      named.isFresh = false;
      const { all, scriptUrls, isListed = false } = named;
      const urls = await computedFiles(this.files, page, {
        ...joinNames(all),
        scriptUrls,
        isListed,
      });
      const references = urls.map((url) => ({
        written: url.pathname,
        url,
        use: 'mention' as const,
      }));
      this.guess(references, { from: page.file, base: page.base, page, isComputed: true });
    }
  }
}

/** Where the page's import map sends packages that are imported by name. */
function mapped(packages: string[], { hints: { importMap } }: Page): Found[] {
  const longestFirst = Object.entries(importMap).sort(([a], [b]) => b.length - a.length);
  return packages.flatMap((name): Found[] => {
    const entry = longestFirst.find(
      ([key]) => key === name || (key.endsWith('/') && name.startsWith(key)),
    );
    return entry ? [[entry[1] + name.slice(entry[0].length), 'module']] : [];
  });
}

async function findPageOrFile(files: FileSource, load: Omit<Load, 'found'>): Promise<Lookup> {
  const { url, use, isGuess, isRedirect } = load;
  const found = await files.find(url);
  const beside = (ending: string) => files.find(new URL(url.pathname.replace(/\/?$/, ending), url));
  // Static hosts add the ending by themselves.
  if (found.kind === 'missing' && isRedirect) return beside('.html');
  const mayBePage = use === 'frame' || (use === 'mention' && !isGuess);
  return found.kind === 'folder' && mayBePage ? beside('/index.html') : found;
}

function leadsFurther({ use, dialect, isGuess }: Load, { name }: DeckFile): boolean {
  if (dialect) return true;
  if (use === 'frame') return isPage(name);
  if (use === 'optional') return isScript(name) || isStylesheet(name);
  if (use !== 'mention') return use === 'stylesheet' || use === 'script' || use === 'module';
  return isScript(name) || isStylesheet(name) || (isGuess ? isList(name) : name.endsWith('.json'));
}

/** The room that the deck's own tag names, if any. */
export const roomOf = ({ entry }: Dependencies) => entry.ownTags.find((tag) => tag.room)?.room;
