import { constants } from 'node:fs';
import { access, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { errorCode, SetupError } from '../../errors.js';
import { quoted } from '../../text.js';
import { Folder } from './folder.js';
import { audienceTwinOf, isMarkdown, isPage, isSource } from './names.js';

const BUILD_FOLDERS = ['dist', 'build', '_site', 'public', 'out'];

/** Turns DECK into a folder and its entry page, or says in one sentence why it can't. */
export async function locateDeck(given: string, privateFolders: string[] = []): Promise<Folder> {
  try {
    const path = await realpath(given);
    const isFolder = (await stat(path)).isDirectory();
    if (!isFolder && !isPage(path)) throw notAPage(given);
    const root = isFolder ? path : dirname(path);
    const entry = isFolder ? await chooseEntry(given) : basename(path);
    await refuseDataFolder(root, privateFolders);
    const folder = new Folder(root, entry, privateFolders);
    await access(folder.pathOf(entry), constants.R_OK);
    await folder.entry();
    return folder;
  } catch (error) {
    throw explained(error, given);
  }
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
      : /^\.(pptx?|key|odp|pdf)$/i.test(extname(given))
        ? 'export the slides as HTML, and give the result'
        : 'give a file whose name ends in .html, or its folder';
  return new SetupError(`${quoted(given)} is not an HTML page: ${remedy}.`);
}

async function pagesIn(folder: string): Promise<string[]> {
  const names = (await readdir(folder, { withFileTypes: true }))
    .filter((item) => !item.isDirectory() && !item.name.startsWith('.') && isPage(item.name))
    .map(({ name }) => name)
    .sort();
  return names.filter((name) => !names.includes(audienceTwinOf(name) ?? ''));
}

async function chooseEntry(folder: string): Promise<string> {
  const pages = await pagesIn(folder);
  const [first] = pages;
  if (!first) throw await noPage(folder);
  if (pages.length === 1) return first;
  if (pages.includes('index.html')) return 'index.html';
  const index = pages.find((name) => /^index\.\w+$/i.test(name));
  if (index) return index;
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

async function refuseDataFolder(root: string, privateFolders: string[]): Promise<void> {
  for (const folder of privateFolders) {
    if ((await realpath(folder).catch(() => undefined)) !== root) continue;
    throw new SetupError(
      `The deck's folder ${quoted(root)} is also the data folder, which must stay private: choose another with --data.`,
    );
  }
}
