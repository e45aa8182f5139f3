/** Works out from a deck's addresses where it expects to be on a site. */
import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Dependencies, Load } from './dependencies.js';
import { LOCAL_ORIGIN, nameInUrl, type Folder } from './files/folder.js';
import { isGeneralFolder } from './files/general-folders.js';
import { pathsAt, type Layout } from './files/layout.js';
import { isMarkdown } from './files/names.js';
import { above, isInside, nameIn } from './files/paths.js';

const HIGHEST_CLIMB = 32;
/** The site's root is looked for this many folders above the page. */
const HIGHEST_SITE = 4;
const MOST_SAMPLES = 20;

interface Climb {
  /** The folder that the address reaches up to. */
  top: string;
  path: string;
}

/**
 * Returns where on the disk an address leads, if its `../` parts take it above the root. A browser
 * would drop those parts instead.
 */
export function climbOf(
  { root, base: site }: Layout,
  { written, base }: Pick<Load, 'written' | 'base'>,
): Climb | undefined {
  if (!written.includes('..') || /^([/\\]|[a-z]+:)/i.test(written)) return undefined;
  const address = base.origin === LOCAL_ORIGIN ? nameInUrl(base.pathname) : undefined;
  if (address === undefined) return undefined;
  const isInSite = site !== undefined && address.startsWith(site.address);
  const below = base.pathname.split('/').slice(isInSite ? site.address.split('/').length : 1);
  const deep = new URL(`${LOCAL_ORIGIN}/${'*/'.repeat(HIGHEST_CLIMB)}${below.join('/')}`);
  const parts = nameInUrl(new URL(written, deep).pathname)?.split('/') ?? [];
  const rest = parts.filter((part) => part !== '*');
  const top = above(isInSite ? site.folder : root, HIGHEST_CLIMB - (parts.length - rest.length));
  return isInside(root, top) ? undefined : { top, path: join(top, ...rest, '.') };
}

/** Where on the disk an address is looked for first. Undefined if it is on another site. */
export function pathOfAddress(
  layout: Layout,
  reference: Pick<Load, 'written' | 'base'>,
): string | undefined {
  const url = URL.parse(reference.written, reference.base.href);
  const address = url?.origin === LOCAL_ORIGIN ? nameInUrl(url.pathname) : undefined;
  if (address === undefined) return undefined;
  return climbOf(layout, reference)?.path ?? pathsAt(layout, address)[0];
}

/** Returns the same deck placed at other addresses, if it would find more of its files there. */
export async function betterPlace(
  folder: Folder,
  all: Dependencies[],
): Promise<Folder | undefined> {
  const [first] = all;
  const needsName = !folder.entryName.endsWith('index.html') && !folder.layout.keepsName;
  if (needsName && first?.entry.ownScripts.some(({ readsOwnName }) => readsOwnName))
    return folder.with({ keepsName: true });
  const absolute = first?.loads.filter((load) => isAbsolute(load, first)) ?? [];
  const base = folder.layout.base ? undefined : await findBase(folder, absolute);
  if (base) {
    return folder.with({
      base,
      root: isInside(folder.root, base.folder) ? folder.root : base.folder,
    });
  }
  const root = await highestReached(folder, all);
  if (root === folder.root) return undefined;
  // An app that was built for the top of a site finds its slide from the path, and must stay there.
  const isApp = absolute.some((load) => isCode(load) && load.found.kind === 'file');
  const atTop = isApp ? { address: '', folder: folder.root } : undefined;
  return folder.with({ root, base: folder.layout.base ?? atTop });
}

const isCode = ({ use }: Load) => use === 'script' || use === 'module';

function isAbsolute(load: Load, { entry }: Dependencies): boolean {
  const { written, url, use, base, isRedirect } = load;
  if (url.origin !== LOCAL_ORIGIN || use === 'optional') return false;
  if (use === 'mention' && !isRedirect) return false;
  return written.startsWith('/') || (base === entry.base && /^\//.test(entry.hints.base ?? ''));
}

async function highestReached(folder: Folder, all: Dependencies[]): Promise<string> {
  let { root } = folder;
  for (const load of all.flatMap(({ loads }) => loads)) {
    const { page, found, url, dialect, use } = load;
    if (isMarkdown(url.pathname) && !dialect) continue;
    const isCutShort = found.kind === 'missing' && use !== 'mention';
    const ofBase = climbOf(folder.layout, { written: page.hints.base ?? '', base: page.file.url });
    if (isCutShort && ofBase && !isInside(root, ofBase.top)) root = ofBase.top;
    const climb = climbOf(folder.layout, load);
    if (!climb || isInside(root, climb.top)) continue;
    const names = [climb.path, join(climb.path, 'index.html')].map((path) =>
      nameIn(folder.root, path),
    );
    for (const name of load.isGuess ? names.slice(0, 1) : names) {
      const { kind } = name ? await folder.findName(name) : { kind: 'folder' };
      if (kind === 'file') root = climb.top;
    }
  }
  for (const address of all.flatMap(({ computedAbove }) => computedAbove)) {
    const climb = climbOf(folder.layout, address);
    if (climb && !isInside(root, climb.top) && (await isThere(climb.path))) root = climb.top;
  }
  return root;
}

const isThere = (path: string) => stat(path).then(Boolean, () => false);

/** Tries each leading part of the absolute addresses as a base path, for each folder above the page. */
async function findBase(folder: Folder, absolute: Load[]): Promise<Layout['base']> {
  const lost: { parts: string[]; weight: number }[] = [];
  for (const load of absolute.toSorted((a, b) => Number(isCode(b)) - Number(isCode(a)))) {
    const address = nameInUrl(load.url.pathname);
    if (!address || lost.length >= MOST_SAMPLES) continue;
    if (await isThere(folder.pathOf(address))) {
      if (isCode(load)) return undefined;
      continue;
    }
    const weight = isCode(load) || load.use === 'stylesheet' ? MOST_SAMPLES : 1;
    lost.push({ parts: address.split('/').filter(Boolean), weight });
  }
  if (lost.length === 0) return undefined;

  const candidates = new Map<string, { address: string; folder: string; score: number }>();
  for (const [level, top] of (await siteFolders(folder.layout)).entries()) {
    for (const { parts, weight } of lost) {
      for (let split = 0; split < parts.length; split++) {
        // Above the deck's folder, a match on the file's name alone is too likely to be a
        // coincidence.
        const isBare = split === parts.length - 1 && (split > 0 || weight === 1);
        if ((level > 0 && isBare) || !(await isThere(join(top, ...parts.slice(split))))) continue;
        const address = [...parts.slice(0, split), ''].join('/');
        const known = candidates.get(`${level} ${address}`) ?? { address, folder: top, score: 0 };
        candidates.set(`${level} ${address}`, { ...known, score: known.score + weight });
        break;
      }
    }
  }
  const [best] = [...candidates.values()].sort((a, b) => b.score - a.score);
  return best && { address: best.address, folder: best.folder };
}

async function siteFolders({ entry, own, isGeneral }: Layout): Promise<string[]> {
  const folders = [dirname(entry)];
  for (let level = 1; level <= HIGHEST_SITE; level++) {
    const folder = above(dirname(entry), level);
    if (!isInside(own, folder) && (isGeneral || (await isGeneralFolder(folder)))) break;
    folders.push(folder);
  }
  return folders;
}
