/**
 * Gives each file one true path, so that no rule about it can be avoided by spelling it
 * differently.
 */
import type { Stats } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, parse, relative, sep } from 'node:path';

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

/** A path below a folder, with forward slashes. */
export const nameIn = (folder: string, path: string): string =>
  relative(folder, path).split(sep).join('/');

export const above = (folder: string, levels: number): string =>
  join(folder, '../'.repeat(levels), '.');

export const versionOf = (stats: Stats): string => `${stats.ino}-${stats.size}-${stats.mtimeMs}`;

const folded = (name: string) => name.normalize('NFC').toUpperCase().toLowerCase();

/**
 * On a disk that ignores case, Linux's `realpath` keeps the spelling that it was given. Only the
 * folder's listing tells the real one.
 */
export class TruePaths {
  private readonly listings = new Map<string, Promise<Set<string> | undefined>>();

  /** Without links, and spelled as on the disk. Undefined if nothing is there. */
  async of(path: string): Promise<string | undefined> {
    // macOS may store an accent apart from its letter, where the page has them as one character.
    for (const spelling of new Set([path, path.normalize('NFC'), path.normalize('NFD')])) {
      const real = await realpath(spelling).catch(() => undefined);
      if (real) return this.respell(real);
    }
    return undefined;
  }

  /** The same, for a path that may not exist yet. */
  async ofPlanned(path: string): Promise<string> {
    const isTop = dirname(path) === path;
    const real = await this.of(path);
    return real ?? (isTop ? path : join(await this.ofPlanned(dirname(path)), basename(path)));
  }

  private async respell(path: string): Promise<string | undefined> {
    let { root: folder } = parse(path);
    for (const part of path.slice(folder.length).split(sep).filter(Boolean)) {
      const name = await this.listedName(folder, part);
      if (name === undefined) return undefined;
      folder = join(folder, name);
    }
    return folder;
  }

  /** Returns the name as its folder lists it. An alias such as `SLIDES~1.MD` gives undefined. */
  private async listedName(folder: string, name: string): Promise<string | undefined> {
    const known = this.listings.get(folder);
    if (known && ((await known)?.has(name) ?? true)) return name;
    const listing = readdir(folder).then(
      (names) => new Set(names),
      () => undefined,
    );
    this.listings.set(folder, listing);
    const names = await listing;
    if (!names || names.has(name)) return name;
    const wanted = folded(name);
    return [...names].find((other) => folded(other) === wanted);
  }
}
