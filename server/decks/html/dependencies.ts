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
import { possibleNotesIn } from '../../../protocol/note-markers.js';
import { inCss } from './page/css.js';
import { applyEdits, notesOf, type Note } from './page/edits.js';
import { decodeText } from './page/encoding.js';
import { readPage, type Page } from './page/page.js';
import type { PageReference } from './page/loaded-markdown.js';
import { inImports, resolved, type Found } from './page/references.js';
import { joinNames, namesInList, valuesInLines, type ScriptNames } from './scripts/names.js';
import { hasNotes, readScriptFile, type Import } from './scripts/script.js';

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
  /** Of those, how many are in each Markdown file, by its name. */
  notesInMarkdown: Map<string, number>;
  /** What the notes say, as far as that can be read without running the deck. */
  noteTexts: Note[];
  /** The files whose notes can't be taken out. */
  compiledNotes: string[];
  /** What was left in although it may be a note, each as a label such as `p.note`. */
  doubtfulNotes: string[];
  /** The same for Markdown, such as a line of `@notes` that nothing ends. */
  doubtfulMarkdown: string[];
  /** The digests of the files that decide what the slides are. */
  digests: string[];
}

/** The limit for addresses in markup. Strings in scripts have a second one of the same size. */
const MOST_LOADS = 10_000;
/** From one script or list. */
const MOST_NAMES = 5000;
const LONGEST_LIST = 1024 * 1024;

type Origin = Pick<Load, 'from' | 'base' | 'page' | 'isGuess' | 'isComputed' | 'isRedirect'>;

/** `namedElsewhere` are files that the page's own address names, as in `viewer.html?talk.md`. */
export async function findDependencies(
  files: FileSource,
  entryFile: DeckFile,
  namedElsewhere: string[] = [],
): Promise<Dependencies> {
  const search = new DependencySearch(files, await readPage(files, entryFile));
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

class DependencySearch {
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
    this.result = {
      entry,
      notes: 0,
      notesInMarkdown: new Map(),
      noteTexts: [],
      doubtfulNotes: [],
      doubtfulMarkdown: [],
      ...lists,
    };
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
      // Certain loads are followed before mere mentions, so that each file is read as the right
      // kind.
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
      // A URL drops each `../` above the top, so two files can have one URL. The written form tells them apart.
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
    for (const { text, format } of notesOf(page.notes)) {
      this.result.noteTexts.push({ text: page.source.readable(text), format });
    }
    this.result.digests.push(page.digest);
    this.result.doubtfulNotes.push(...page.doubtfulNotes);
    this.result.doubtfulMarkdown.push(...page.doubtfulMarkdown);
    if (page.hasNotesInScript) this.result.compiledNotes.push(file.name);
    this.queue(page.references, origin);
    this.queue(resolved([[hints.redirect, 'mention']], base), { ...origin, isRedirect: true });
    this.queue(resolved(mapped(hints.imports, page), base), origin);
    this.addNames(hints.names, page, file);
  }

  private async open(load: Load, file: DeckFile): Promise<void> {
    const { use, dialect, url, page } = load;
    if (use === 'frame') return this.addPage(await readPage(this.files, file));
    const bytes = await readIfThere(load.found);
    if (!bytes) return;
    /** If this file is only mentioned, then what it loads also counts as only mentioned. */
    const queue = (found: Found[], base: URL, isCertain = use !== 'mention') => {
      const uses = found.map(([address, as]): Found => [address, isCertain ? as : 'mention']);
      this.queue(resolved(uses, base), { from: file, base, page });
    };

    if (!dialect && (use === 'stylesheet' || isStylesheet(file.name)))
      return queue(inCss(textOf(bytes)), url);
    this.result.digests.push(await digestOf(bytes));
    if (dialect) {
      const text = textOf(bytes);
      const notes = markdownNotes(text, dialect);
      const shown = applyEdits(text, notes);
      const found = markdownReferences(shown);
      this.result.doubtfulMarkdown.push(...possibleNotesIn(shown));
      // A file may be opened twice, when a script names it in two ways.
      if (!this.result.notesInMarkdown.get(file.name)) {
        const texts = notesOf(notes);
        this.result.notesInMarkdown.set(file.name, texts.length);
        this.result.notes += texts.length;
        for (const note of texts) this.result.noteTexts.push(note);
      }
      queue(found, page.base, true);
      // Some engines take its addresses from where the Markdown is.
      const beside = found.filter(([address]) => !address?.startsWith('/'));
      const guesses = beside.map(([address]): Found => [address, 'mention']);
      return this.queue(resolved(guesses, url), { from: file, base: url, page, isGuess: true });
    }
    const isCode = use === 'script' || use === 'module' || isScript(file.name);
    const isJson = !isCode && file.name.endsWith('.json');
    const scripts =
      isCode || isJson ? await readScriptFile(bytes, isJson ? 'json' : 'javascript') : [];
    if ((isJson || use !== 'mention') && hasNotes(scripts, page.facts)) {
      this.result.compiledNotes.push(file.name);
    }
    for (const text of scripts.flatMap(({ builtNotes }) => builtNotes)) {
      this.result.noteTexts.push({ text, format: 'html' });
    }
    const inScripts = joinNames(scripts.map(({ names }) => names));
    if (isCode) {
      const isModule = use === 'module' || use === 'optional';
      const imports = scripts.flatMap((script) => script.imports);
      queue(inImports(imports), url, isModule);
      if (isModule) queue(mapped(imports, page), page.base);
      this.addNames(inScripts, page, file, url);
    } else if (bytes.length <= LONGEST_LIST) {
      const names = isJson ? inScripts : namesInList(valuesInLines(textOf(bytes)));
      const named = this.addNames(names, page, file, url);
      named.isListed ||= names.files.some(isMarkdown);
    }
  }

  /** A name may be relative to the page, or to the file that has it. */
  private addNames(names: ScriptNames, page: Page, from: DeckFile, url?: URL): Named {
    for (const base of url && this.files.followsLinks ? [page.base, url] : [page.base]) {
      const found = names.files.slice(0, MOST_NAMES).map((name): Found => [name, 'mention']);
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

function textOf(bytes: Buffer): string {
  const decoded = decodeText(bytes);
  return decoded.readable(decoded.text);
}

/** Where the page's import map sends packages that are imported by name. */
function mapped(imports: Import[], { hints: { importMap } }: Page): Found[] {
  const longestFirst = Object.entries(importMap).sort(([a], [b]) => b.length - a.length);
  return imports.flatMap(({ from: name }): Found[] => {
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
