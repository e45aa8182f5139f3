/** Finds every file that is part of a deck. It goes by the files alone, so no request can add one. */
import { dirname } from 'node:path';
import { ProblemError, SetupError } from '../../common/errors.js';
import { findDependencies, type Dependencies, type Load } from './dependencies.js';
import type { DeckFile } from './files/file-source.js';
import type { Folder } from './files/folder.js';
import { isGeneralFolder } from './files/general-folders.js';
import { isPage } from './files/names.js';
import { isInside } from './files/paths.js';
import { betterPlace } from './placement.js';

export interface DeckScan {
  /** The deck's folder, placed at the addresses where the deck finds its files. */
  folder: Folder;
  dependencies: Dependencies;
  /** The dependencies of the pages that the deck links to, or that its scripts fetch. */
  linked: Dependencies[];
  /** Where the given page redirects to. Its query and hash are for the entry page. */
  redirect?: URL;
}

const MOST_ROUNDS = 12;
const MOST_LINKED_PAGES = 500;
const MOST_LINKED_BYTES = 64 * 1024 * 1024;

/** The entry page and what it loads. Rejects with a `SetupError` if it can't be served. */
export async function scanDeck(folder: Folder, redirect?: URL): Promise<DeckScan> {
  const visited = new Set([folder.layout.entry]);
  for (let round = 1; ; round++) {
    const inQuery = [...(redirect?.searchParams ?? [])].flat().filter(Boolean);
    const dependencies = await findDependencies(folder, await folder.entry(), inQuery).catch(
      asSetupError,
    );
    const scan = { folder, dependencies, linked: [], redirect };
    if (round === MOST_ROUNDS) return scan;
    const better = await betterPlace(folder, [dependencies]);
    if (better) {
      folder = better;
      continue;
    }
    const load = redirectOf(dependencies);
    const entry = load && pageOf(load)?.path;
    if (!entry || visited.has(entry) || !isInside(folder.root, entry)) return scan;
    visited.add(entry);
    redirect = load.url;
    const own = dirname(entry);
    const moved = isInside(folder.layout.own, entry)
      ? {}
      : { own, isGeneral: await isGeneralFolder(own) };
    folder = folder.with({ entry, ...moved });
  }
}

function asSetupError(error: unknown): never {
  throw error instanceof ProblemError ? new SetupError(error.message, { cause: error }) : error;
}

/** The page's redirect, if redirecting is all that it does. */
export const redirectOf = ({ entry, loads }: Dependencies): Load | undefined =>
  entry.engine ? undefined : loads.find(({ isRedirect, page }) => isRedirect && page === entry);

/** Adds the linked pages, which may take long on a large site. */
export async function scanLinks(scan: DeckScan, signal?: AbortSignal): Promise<DeckScan> {
  for (let round = 1; ; round++) {
    const linked = await linkedPages(scan, signal);
    const better = await betterPlace(scan.folder, [scan.dependencies, ...linked]);
    if (!better || round === MOST_ROUNDS || signal?.aborted) return { ...scan, linked };
    scan = await scanDeck(better, scan.redirect);
  }
}

const pageOf = ({ found }: Load): DeckFile | undefined =>
  found.kind === 'file' && isPage(found.file.name) ? found.file : undefined;

async function linkedPages({ folder, dependencies }: DeckScan, signal?: AbortSignal) {
  const all = [dependencies];
  const seen = new Set(dependencies.pages.map(({ file }) => file.path));
  const isOwn = ({ path = '' }: DeckFile) => isInside(folder.layout.own, path);
  let bytes = 0;
  for (const { loads } of all) {
    for (const load of loads) {
      const file = load.use === 'mention' ? pageOf(load) : undefined;
      if (!file || seen.has(file.path) || bytes + file.size > MOST_LINKED_BYTES) continue;
      // A link to the front page of a site doesn't make the whole site part of the talk.
      const from = load.page.file;
      if (!isOwn(from) && dirname(from.name) !== dirname(file.name)) continue;
      if (all.length > MOST_LINKED_PAGES || signal?.aborted) return all.slice(1);
      seen.add(file.path);
      bytes += file.size;
      const found = await dependenciesOfLinked(folder, file, load).catch(() => undefined);
      if (found) all.push(found);
    }
  }
  return all.slice(1);
}

async function dependenciesOfLinked(folder: Folder, file: DeckFile, { page, url }: Load) {
  const inQuery = [...url.searchParams].flat().filter(Boolean);
  const found = await findDependencies(folder, file, inQuery);
  if (found.entry.isDocument) return found;
  // Addresses in a fragment of HTML are relative to the page that the fragment is put into.
  const inPlace = await findDependencies(folder, { ...file, url: page.base });
  return { ...found, loads: [...found.loads, ...inPlace.loads] };
}
