/** Which address each of a deck's files has. Addresses here are decoded, with no leading slash. */
import { dirname, join } from 'node:path';
import { isShadowed } from './names.js';
import { isInside, nameIn } from './paths.js';

/** All paths are true and absolute. */
export interface Layout {
  /** The deck's folder, or the one given as `--root`. */
  own: string;
  /** `own` holds much else, so its files too are served only if the deck refers to them. */
  isGeneral: boolean;
  /** The page that was given. */
  start: string;
  /** The page with the slides: `start`, or where that redirects to. */
  entry: string;
  /** The entry's scripts go by its file's name, so it can't stand for its folder. */
  keepsName?: boolean;
  /** The folder at `/`. It is above `own` if the deck reaches up with `../`. */
  root: string;
  /** For a deck with absolute addresses: the folder that it expects at `address`. */
  base?: { address: string; folder: string };
}

export function addressOf({ root, base }: Layout, path: string): string {
  const isInBase = base && isInside(base.folder, path);
  return isInBase ? base.address + nameIn(base.folder, path) : nameIn(root, path);
}

export function entryAddressOf(layout: Layout): string {
  const { entry, start, base, root, keepsName } = layout;
  const address = addressOf(layout, entry);
  const folder = address.replace(/[^/]*$/, '');
  const isTop = entry === start && dirname(entry) === (base?.folder ?? root);
  const standsForFolder = !keepsName && (isTop || address === `${folder}index.html`);
  return standsForFolder && !isShadowed(folder) ? folder : address;
}

/**
 * Where to look for an address, in order. The later places are for absolute addresses that take
 * the deck's folder for the top, and for a `../` that the browser has cut short at the top.
 */
export function pathsAt({ root, base, entry }: Layout, address: string): string[] {
  const folders = [root];
  for (const part of nameIn(root, dirname(entry)).split('/')) {
    folders.push(join(folders.at(-1) ?? root, part));
  }
  const inBase = base && `${address}/`.startsWith(base.address);
  return [
    ...new Set([
      ...(inBase ? [join(base.folder, address.slice(base.address.length), '.')] : []),
      ...folders.map((folder) => join(folder, address, '.')),
    ]),
  ];
}
