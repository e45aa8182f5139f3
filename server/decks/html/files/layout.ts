/** Which address each of a deck's files has. Addresses here are decoded, with no leading slash. */
import { dirname, join } from 'node:path';
import { isShadowed } from './names.js';
import { isInside, nameIn } from './paths.js';

/** Where a deck's files are. All paths are absolute, with their links resolved. */
export interface Layout {
  /** The deck's folder, or the one given as `--root`. */
  own: string;
  /** `own` holds much else, so its files too are served only if the deck refers to them. */
  isGeneral: boolean;
  /** The page that was given. */
  start: string;
  /** The page with the slides: `start`, or where that redirects to. */
  entry: string;
  /**
   * True if the entry's scripts read its file name from the address, so that it can't be served at
   * its folder's address.
   */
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
 * Lists the paths at which to look for an address, in order. The later ones serve a deck whose
 * absolute addresses assume that its own folder is the site's root, and a `../` that the browser
 * dropped because it was already at the root.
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
