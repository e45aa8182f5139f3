import { constants } from 'node:fs';
import { access, readdir, stat } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import { errorCode, SetupError } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { Folder } from './folder.js';
import { isGeneralFolder } from './general-folders.js';
import { audienceTwinOf, isMarkdown, isPage, isSource } from './names.js';
import { isInside, TruePaths } from './paths.js';

export const BUILD_FOLDERS = ['dist', 'build', '_site', 'public', 'out'];

/** Turns DECK into a folder and its entry page, or says in one sentence why it can't. */
export async function locateDeck(
  given: string,
  privatePaths: string[] = [],
  givenRoot?: string,
  otherDecks: () => string[] = () => [],
): Promise<Folder> {
  try {
    const isFolder = (await stat(given)).isDirectory();
    const path = await truePathOf(given);
    if (!isFolder && !isPage(path)) throw notAPage(given);
    const entry = isFolder ? join(path, await chooseEntry(given)) : path;
    const own = givenRoot === undefined ? dirname(entry) : await locateRoot(givenRoot, entry);
    await refuseDataFolder([own, dirname(entry)], privatePaths);
    // A folder that holds other decks of the programme also holds their pictures and scripts.
    const others = await Promise.all(otherDecks().map(truePathOf));
    const isShared = others.some((other) => isInside(own, other));
    const isGeneral = givenRoot === undefined && (isShared || (await isGeneralFolder(own)));
    const layout = { own, isGeneral, start: entry, entry, root: own };
    const folder = new Folder(layout, { serverFiles: privatePaths, otherDecks });
    await access(entry, constants.R_OK);
    await folder.entry();
    return folder;
  } catch (error) {
    throw explained(error, given);
  }
}

async function truePathOf(path: string): Promise<string> {
  const paths = new TruePaths();
  return (await paths.of(path)) ?? paths.ofPlanned(resolve(path));
}

async function locateRoot(given: string, entry: string): Promise<string> {
  const remedy = 'give a folder that holds the deck and all that it loads';
  if (!(await stat(given).catch(() => undefined))?.isDirectory()) {
    throw new SetupError(`The root ${quoted(given)} is not a folder: ${remedy}.`);
  }
  const root = await truePathOf(given);
  if (isInside(root, entry)) return root;
  throw new SetupError(
    `The deck ${quoted(entry)} is not inside the root ${quoted(root)}: ${remedy}.`,
  );
}

function explained(error: unknown, given: string): unknown {
  const code = errorCode(error);
  if (!code) return error;
  return new SetupError(
    code === 'ENOENT' || code === 'ENOTDIR'
      ? `The deck ${quoted(given)} was not found: give the path of an HTML file or of its folder.`
      : `The deck ${quoted(given)} can't be read (${code}): check its path and its permissions.`,
  );
}

function notAPage(given: string): SetupError {
  const remedy =
    isMarkdown(given) || isSource(given)
      ? 'build it into HTML first (with Marp, Slidev, Quarto or pandoc), and give the result'
      : /^\.(ppt|key)$/i.test(extname(given))
        ? 'export the slides as a PDF, and give the result'
        : 'give an HTML, PDF, .pptx or .odp file, or its folder';
  return new SetupError(`${quoted(given)} is not an HTML page: ${remedy}.`);
}

export async function pagesIn(folder: string): Promise<string[]> {
  const names = (await readdir(folder, { withFileTypes: true }))
    .filter((item) => !item.isDirectory() && !item.name.startsWith('.') && isPage(item.name))
    .map(({ name }) => name)
    .sort();
  return names.filter((name) => !names.includes(audienceTwinOf(name) ?? ''));
}

export async function chooseEntry(folder: string): Promise<string> {
  const pages = await pagesIn(folder);
  const [first] = pages;
  if (!first) throw await noPage(folder);
  if (pages.length === 1) return first;
  if (pages.includes('index.html')) return 'index.html';
  const index = pages.find((name) => /^index\.\w+$/i.test(name));
  if (index) return index;
  const isOneFileASlide = pages.every((name) => /^(slide|page)?[-_ ]?\d+\.html?$/i.test(name));
  if (isOneFileASlide)
    return pages.toSorted(new Intl.Collator('en', { numeric: true }).compare)[0] ?? first;
  const listed = pages.slice(0, 3).map(quoted).join(', ') + (pages.length > 3 ? ' and more' : '');
  throw new SetupError(
    `${quoted(folder)} has several pages (${listed}) and no index.html: name the one to present, as in deckhand ${quoted(join(folder, first))}.`,
  );
}

async function noPage(folder: string): Promise<SetupError> {
  let remedy = 'build the deck, and give its HTML file or the folder that holds it';
  for (const built of BUILD_FOLDERS.map((name) => join(folder, name))) {
    if ((await pagesIn(built).catch(() => [])).length > 0) remedy = `try deckhand ${quoted(built)}`;
  }
  return new SetupError(`${quoted(folder)} has no HTML page: ${remedy}.`);
}

async function refuseDataFolder(folders: string[], privatePaths: string[]): Promise<void> {
  for (const path of await Promise.all(privatePaths.map(truePathOf))) {
    if (!folders.includes(path)) continue;
    throw new SetupError(
      `The deck's folder ${quoted(path)} is also the data folder, which must stay private: choose another with --data.`,
    );
  }
}
