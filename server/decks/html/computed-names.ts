/**
 * Finds the files whose names a page's scripts compute, by matching what is known of the names
 * against the files that exist.
 */
import { encodedName } from './files/folder.js';
import type { FileSource } from './files/file-source.js';
import { isMarkdown } from './files/names.js';
import type { Page } from './page/page.js';
import type { NamePattern, ScriptNames } from './scripts/names.js';

const MOST_FOLDERS = 100;
const DEEPEST = 4;

const folderOf = (name: string) => name.replace(/[^/]*$/, '');
const at = (folder: URL) => (name: string) => new URL(`./${encodedName(name)}`, folder);
const isFile = (name: string) => !name.endsWith('/');

/** The strings that may be a folder's address, each with its slash. */
export function foldersNamed({ words, patterns }: ScriptNames): string[] {
  const paths = words.filter((word) => word.includes('/') && !/\.\w+$/.test(word));
  const folders = [
    ...patterns.map(({ prefix }) => folderOf(prefix)),
    ...paths.map((path) => path.replace(/\/?$/, '/')),
  ];
  return [...new Set(folders.filter((folder) => /^(?!\/\/)[^:]*\w/.test(folder)))];
}

export interface Clues extends ScriptNames {
  /**
   * The addresses of the scripts that compute names, since a name may be relative to its script.
   */
  scriptUrls: URL[];
  /** True if a list, such as a JSON file, names the page's Markdown files. */
  isListed: boolean;
}

export async function computedFiles(files: FileSource, page: Page, clues: Clues): Promise<URL[]> {
  const list = async (folder: URL, depth: number) =>
    (await files.list?.(folder, depth)) ?? { names: [], isOwn: false };
  const here = new URL('.', page.base);
  const words = new Set(clues.words);
  const wholeNames = new Set(clues.files);
  const isKnown = (part = '\0') => /^\d+$/.test(part) || words.has(part);
  const patterns = clues.patterns.filter(
    ({ suffix }) => !(page.hints.isGenerated && isMarkdown(suffix)),
  );
  const found: URL[] = [];

  // When a pattern names a folder inside the deck's own, every file there that fits is taken.
  const inFolders = patterns.filter(({ prefix }) => /\w.*\//.test(prefix));
  for (const { prefix, suffix } of inFolders.slice(0, MOST_FOLDERS)) {
    if (!URL.canParse(prefix, here.href)) continue;
    const folder = new URL(folderOf(prefix), here);
    const rest = { prefix: prefix.slice(folderOf(prefix).length), suffix };
    const { names, isOwn } = await list(folder, 2);
    const fits = (part?: string) => (isOwn ? part !== undefined : isKnown(part));
    found.push(...names.filter((name) => fits(computedPart(rest, name))).map(at(folder)));
  }

  // For other patterns, the computed part must be a number or a string from the page's scripts.
  const loose = patterns.filter((pattern) => !inFolders.includes(pattern));
  const nearby = (await list(here, 1)).names.filter((name) => !isFile(name));
  const named = [...nearby.filter((name) => words.has(name.slice(0, -1))), ...foldersNamed(clues)];
  const folders = ['.', ...named.slice(0, MOST_FOLDERS)]
    .filter((folder) => URL.canParse(folder, here.href))
    .flatMap((folder) => [here, ...clues.scriptUrls].map((base) => new URL(folder, base).href));
  for (const href of [...new Set(folders)].slice(0, 2 * MOST_FOLDERS)) {
    const fits = (name: string) =>
      (href !== here.href && wholeNames.has(name)) ||
      loose.some((pattern) => isKnown(computedPart(pattern, name)));
    const folder = new URL(href);
    found.push(...(await list(folder, 2)).names.filter(fits).map(at(folder)));
  }

  // With no clue to its name, any Markdown in a deck's own folder may be the slides.
  const hasClue = clues.isListed || found.some(({ pathname }) => isMarkdown(pathname));
  const isAny = !hasClue || page.ownScripts.some(({ readsQuery }) => readsQuery);
  const open = loose.filter(({ prefix, suffix }) => isMarkdown(suffix) && (isAny || prefix));
  if (open.length === 0 || files.isGeneral) return found;
  const { names, isOwn } = await list(here, DEEPEST);
  const others = new Set(names.filter((name) => at(here)(name).href !== page.file.url.href));
  const isBuilt = (name: string) => others.has(name.replace(/\.\w+$/, '.html'));
  const fits = (name: string) => open.some((one) => computedPart(one, name) !== undefined);
  return found.concat(names.filter((name) => isOwn && fits(name) && !isBuilt(name)).map(at(here)));
}

function computedPart({ prefix, suffix }: NamePattern, name: string): string | undefined {
  const fits = name.startsWith(prefix) && name.endsWith(suffix) && isFile(name);
  return fits ? name.slice(prefix.length, -suffix.length) : undefined;
}
