/** Lists this machine's folders, so that the speaker can pick a deck without typing its path. */
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { FolderListing, NamedPath } from '../../../protocol/start.js';
import { errorCode, ProblemError } from '../../common/errors.js';
import { quoted } from '../../common/text.js';
import { isDocument } from '../../decks/documents/locate.js';
import { isPage } from '../../decks/html/files/names.js';
import { inNaturalOrder, isFolder } from '../../decks/programme/find.js';

const USUAL = ['Desktop', 'Documents', 'Downloads', 'OneDrive'];
/** Hidden files, PowerPoint's lock files, and what Windows and npm keep for themselves. */
const UNLISTED = /^(\.|~\$|\$|node_modules$)/;

const named = (path: string): NamedPath => ({ name: basename(path) || path, path });

/** It names folders and decks only, and reads no file. */
export async function listFolder(given = homedir()): Promise<FolderListing> {
  const path = resolve(given);
  const items = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    const sentence = `The folder ${quoted(path)} can't be read (${errorCode(error)}).`;
    throw new ProblemError('not-found', sentence);
  });
  const folders: NamedPath[] = [];
  const decks: NamedPath[] = [];
  for (const item of items.sort((a, b) => inNaturalOrder(a.name, b.name))) {
    if (UNLISTED.test(item.name)) continue;
    const found = named(join(path, item.name));
    if (item.isDirectory() || (item.isSymbolicLink() && (await isFolder(found.path)))) {
      folders.push(found);
    } else if (isDocument(item.name) || isPage(item.name)) decks.push(found);
  }
  const parent = dirname(path) === path ? null : dirname(path);
  return { path, parent, folders, decks, shortcuts: await shortcuts() };
}

async function shortcuts(): Promise<NamedPath[]> {
  const home = homedir();
  const usual = USUAL.map((name) => join(home, name)).filter((path) => existsSync(path));
  return [{ name: 'Home', path: home }, ...[...usual, ...(await drives())].map(named)];
}

/** Where a USB stick appears. */
async function drives(): Promise<string[]> {
  if (process.platform === 'win32') {
    return [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`).filter(existsSync);
  }
  const user = basename(homedir());
  const mounts = ['/Volumes', `/media/${user}`, `/run/media/${user}`].map(async (folder) =>
    (await readdir(folder).catch(() => [])).map((name) => join(folder, name)),
  );
  return (await Promise.all(mounts)).flat().filter((path) => !UNLISTED.test(basename(path)));
}
