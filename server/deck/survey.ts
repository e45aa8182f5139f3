/** Follows everything that a deck loads. Serving watches the result, and a check reports on it. */
import { digestOf } from './cache.js';
import { isPage } from './files/names.js';
import { isTooLarge, readIfThere, type DeckFile, type Lookup, type Site } from './files/site.js';
import { markdownNotes, markdownReferences } from './notes/markdown.js';
import { hasNotesInCode } from './notes/scripts.js';
import { applyEdits } from './page/edits.js';
import { decodeText } from './page/encoding.js';
import { readPage, type Page, type PageReference } from './page/page.js';
import { inCss, inModule, resolved } from './page/references.js';

export interface Load extends PageReference {
  /** The file that asks for it. */
  from: DeckFile;
  /** What its address is relative to. */
  base: URL;
  found: Lookup;
}

export interface Survey {
  entry: Page;
  loads: Load[];
  /** How many notes can be taken out. */
  notes: number;
  /** The files whose notes can't. */
  compiledNotes: string[];
  /** Of the files that say what the slides are. */
  digests: string[];
}

const MOST_LOADS = 10_000;

export async function surveyDeck(site: Site, entryFile: DeckFile): Promise<Survey> {
  const entry = await readPage(site, entryFile);
  const survey: Survey = { entry, loads: [], notes: 0, compiledNotes: [], digests: [] };
  const waiting = new Map<string, Omit<Load, 'found'>>();
  const opened = new Set([entry.file.name]);

  const queue = (references: PageReference[], from: DeckFile, base: URL) => {
    for (const reference of references) {
      if (reference.use === 'mention' && !reference.dialect && !site.followsLinks) continue;
      const key = `${reference.use} ${!reference.dialect} ${reference.url.href.split('#')[0]}`;
      if (waiting.has(key) || waiting.size >= MOST_LOADS) continue;
      waiting.set(key, { ...reference, from, base });
    }
  };

  const addPage = (page: Page) => {
    survey.notes += page.notes.length;
    survey.digests.push(page.digest);
    if (page.hasNotesInScript) survey.compiledNotes.push(page.file.name);
    queue(page.references, page.file, page.base);
  };

  const open = async ({ use, dialect, url, base, found }: Load, file: DeckFile) => {
    if (use === 'frame') return addPage(await readPage(site, file));
    const bytes = await readIfThere(found);
    if (!bytes) return;
    const decoded = decodeText(bytes);
    const text = decoded.readable(decoded.text);
    if (use === 'stylesheet') return queue(resolved(inCss(text), url), file, url);
    survey.digests.push(await digestOf(bytes));
    if (dialect) {
      const notes = markdownNotes(text, dialect);
      survey.notes += notes.length;
      return queue(resolved(markdownReferences(applyEdits(text, notes)), base), file, base);
    }
    if (hasNotesInCode(text, entry.engine)) survey.compiledNotes.push(file.name);
    if (use === 'module' || use === 'optional') queue(resolved(inModule(text), url), file, url);
  };

  addPage(entry);
  for (const reference of waiting.values()) {
    const load = { ...reference, found: await findPageOrFile(site, reference) };
    survey.loads.push(load);
    const file = load.found.kind === 'file' ? load.found.file : undefined;
    if (!file || isTooLarge(file) || opened.has(file.name) || !leadsFurther(load, file)) continue;
    opened.add(file.name);
    // A file may vanish in the middle of a build. The watcher sees that, and it is read again.
    await open(load, file).catch(() => undefined);
  }
  return survey;
}

async function findPageOrFile(site: Site, { url, use }: PageReference): Promise<Lookup> {
  const found = await site.find(url);
  if (found.kind !== 'folder' || use !== 'frame') return found;
  return site.find(new URL(`${url.pathname.replace(/\/$/, '')}/index.html`, url));
}

function leadsFurther({ use, dialect }: Load, { name }: DeckFile): boolean {
  if (dialect) return true;
  if (use === 'frame') return isPage(name);
  if (use === 'optional') return /\.m?js$/.test(name);
  if (use === 'mention') return name.endsWith('.json');
  return use === 'stylesheet' || use === 'script' || use === 'module';
}

/** The room that the deck's own tag names, if any. */
export const roomOf = ({ entry }: Survey) => entry.ownTags.find((tag) => tag.room)?.room;

/** Whether its address climbs out of the folder, where a browser can't follow. */
export function climbsOut({ written, base }: Load): boolean {
  const deeper = new URL(`/above${base.pathname}`, base);
  return !written.startsWith('/') && !new URL(written, deeper).pathname.startsWith('/above/');
}
