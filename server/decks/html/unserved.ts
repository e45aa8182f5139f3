/** Why a file that the deck asks for won't arrive, and what to do about it. */
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { quoted } from '../../common/text.js';
import type { Advice } from '../../common/advice.js';
import type { Load } from './dependencies.js';
import { nameInUrl, type Folder } from './files/folder.js';
import { isTooLarge, tooLarge } from './files/file-source.js';
import { isGeneralFolder } from './files/general-folders.js';
import { pathsAt } from './files/layout.js';
import { isPage, isShadowed } from './files/names.js';
import { isInside, nameIn } from './files/paths.js';
import { climbOf } from './placement.js';

export const describeLoad = ({ written, from }: Load): string =>
  `${quoted(written.length > 200 ? `${written.slice(0, 200)}…` : written)} (in ${quoted(from.name)})`;

const COPY_IT = "copy it into the deck's folder, and change its address in the deck";

/**
 * Explains why a file won't arrive. The list is empty if it will, or if it is on another site.
 * `folder` is left out for a deck that is hosted elsewhere.
 */
export async function whyUnserved(load: Load, folder?: Folder): Promise<Advice[]> {
  const { found, url, use } = load;
  const subject = describeLoad(load);
  if (!url.protocol.startsWith('http')) {
    const fix = "copy it into the deck's folder, and give it a relative address";
    return [{ what: `${subject} is a path on your own disk, which browsers won't load`, fix }];
  }
  if (found.kind === 'withheld') return [withheld(subject, found.why)];
  if (found.kind === 'file' && folder) {
    const isRewritten = use === 'markdown' || (use === 'frame' && isPage(found.file.name));
    return isRewritten && isTooLarge(found.file) ? [tooLarge(subject)] : shadowed(load);
  }
  if (found.kind !== 'missing') return [];
  const what = `${subject} is missing`;
  if (!folder) return [{ what, fix: 'upload it, or correct its address' }];
  const climb = climbOf(folder.layout, load);
  if (!climb) return [{ what, fix: await remedyFor(load, folder) }];
  const there = await folder.findName(nameIn(folder.root, climb.path));
  if (there.kind === 'withheld') return [withheld(subject, there.why)];
  const fix = installFix(climb.path) ?? `put it at ${quoted(climb.path)}, or correct the address`;
  return [
    { what: `${quoted(load.written)} is outside the deck's folder, and is missing there`, fix },
  ];
}

const withheld = (subject: string, why: string): Advice => ({
  what: `${subject} is not served, because ${why}`,
  fix: "put a copy under an ordinary name in the deck's folder, and use that",
});

export function shadowed({ found, url, use }: Load): Advice[] {
  const address = nameInUrl(url.pathname) ?? '';
  if (found.kind !== 'file' || use === 'mention' || !isShadowed(address)) return [];
  const what = `The deck's ${quoted(address)} has the address of one of Deckhand's own routes, so it is not served`;
  return [{ what, fix: 'rename it' }];
}

/** Says how to get a file served whose name only a running script knows. */
export async function rootFix({ layout: { own, isGeneral } }: Folder, path: string) {
  if (isGeneral && isInside(own, path))
    return 'move the deck and its files into a folder of their own';
  let root = own;
  while (!isInside(root, path) && dirname(root) !== root) root = dirname(root);
  return (await isGeneralFolder(root)) ? COPY_IT : `start with --root ${quoted(root)}`;
}

function installFix(path: string): string | undefined {
  const [, project] = /^(.*?)[\\/]node_modules[\\/]/.exec(path) ?? [];
  return project && `run "npm install" in ${quoted(project)}`;
}

async function remedyFor({ url }: Load, folder: Folder): Promise<string> {
  const address = nameInUrl(url.pathname);
  if (address === undefined) return 'write a % in its name as %25';
  const [path = address] = pathsAt(folder.layout, address);
  const respelled = await inAnyCase(folder.root, nameIn(folder.root, path));
  if (respelled) return `match the upper and lower case of the file's name, ${quoted(respelled)}`;
  return installFix(path) ?? `put the file at ${quoted(path)}, or correct the address`;
}

async function inAnyCase(root: string, name: string): Promise<string | undefined> {
  const parts: string[] = [];
  for (const part of name.toLowerCase().split('/')) {
    const names = await readdir(join(root, ...parts)).catch(() => []);
    const match = names.find((other) => other.toLowerCase() === part);
    if (!match) return undefined;
    parts.push(match);
  }
  return parts.join('/') === name ? undefined : parts.join('/');
}
