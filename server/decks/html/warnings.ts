import { LIMITS } from '../../../protocol/limits.js';
import { quoted } from '../../common/text.js';
import type { Advice } from '../../common/advice.js';
import { roomOf, type Load, type Dependencies } from './dependencies.js';
import { LOCAL_ORIGIN, type Folder } from './files/folder.js';
import { isGeneralFolder } from './files/general-folders.js';
import { isInside, nameIn } from './files/paths.js';
import { doubtfulNotes } from './notes/advice.js';
import { pathOfAddress } from './placement.js';
import { redirectOf, type DeckScan } from './scan.js';
import { describeLoad, rootFix, shadowed, whyUnserved } from './unserved.js';

/** Naming more files would push the pairing code off the terminal's screen. */
const MOST_FILES_NAMED = 4;

export function compiledNotes({ compiledNotes: [file], entry }: Dependencies): Advice[] {
  if (!file) return [];
  const what = `Speaker notes are compiled into a script (${quoted(file)}), so they can't be hidden from viewers`;
  const command = entry.facts?.buildWithoutNotes;
  const fix = command
    ? `if they are private, build with "${command}"`
    : 'if they are private, move them into <aside class="notes"> elements or a Markdown file';
  return [{ what, fix }];
}

export function badRoom(dependencies: Dependencies): Advice[] {
  if ((roomOf(dependencies) ?? '').length <= LIMITS.roomNameLength) return [];
  const what = "The data-room of the deck's own tag is not a room's name, so the deck can't follow";
  return [{ what, fix: `keep it to ${LIMITS.roomNameLength} characters` }];
}

export async function folderAdvice({ layout: { own, isGeneral } }: Folder): Promise<Advice[]> {
  if (isGeneral) {
    const what = `The deck shares ${quoted(own)} with your other files, so only the files that it names are served`;
    return [{ what, fix: 'if one is missing, give the deck a folder of its own' }];
  }
  if (!(await isGeneralFolder(own))) return [];
  const what = `Viewers can fetch other files in ${quoted(own)} if they guess the names`;
  return [{ what, fix: 'give a smaller --root' }];
}

/** Warns of files above the deck's folder whose names only a running script can work out. */
export async function computedOutside({ folder, dependencies }: DeckScan): Promise<Advice[]> {
  for (const address of dependencies.computedAbove) {
    const path = pathOfAddress(folder.layout, address);
    if (!path || isInside(folder.layout.own, path) || isInside(path, folder.layout.own)) continue;
    if ((await folder.findName(nameIn(folder.root, path))).kind !== 'folder') continue;
    const isIn = ({ found, isComputed }: Load) =>
      isComputed && found.kind === 'file' && isInside(path, folder.pathOf(found.file.name));
    if (dependencies.loads.some(isIn)) continue;
    const what = `A script works out the names of files in ${quoted(address.written)}, which is outside the deck's folder, so they are not served`;
    return [{ what, fix: await rootFix(folder, path) }];
  }
  return [];
}

export async function lostRedirect({ folder, dependencies }: DeckScan): Promise<Advice[]> {
  const load = redirectOf(dependencies);
  if (!load || load.found.kind === 'file') return [];
  const [advice] = await whyUnserved(load, folder);
  const what = `The page only redirects to ${describeLoad(load)}, which is not served from here`;
  return [advice ?? { what, fix: "give the deck's own file or address instead" }];
}

/** `rootPath` is the server's own sub-path, which an absolute address leads out of. */
export function outsideMount({ loads }: Dependencies, rootPath: string): Advice[] {
  const load = loads.find(
    ({ written, url, found, use }) =>
      written.startsWith('/') &&
      found.kind === 'file' &&
      use !== 'mention' &&
      use !== 'optional' &&
      !url.pathname.startsWith(rootPath),
  );
  if (!load) return [];
  const what = `${describeLoad(load)} leads out of this server's path ${quoted(rootPath)}`;
  return [{ what, fix: `build the deck with the base path ${quoted(rootPath)} or "./"` }];
}

const THEME = /(^|\/)(node_modules|libs?|vendor|dist|static|assets|themes?)\/.*\.css$/;
const ORDER: Load['use'][] = ['script', 'module', 'markdown', 'stylesheet', 'frame', 'media'];

/** Lists the pages that may be slides. If the entry page has no engine, its linked pages may be. */
const possibleSlides = ({ dependencies, linked }: DeckScan) => [
  dependencies,
  ...(dependencies.entry.facts ? [] : linked),
];

async function unservedFiles(scan: DeckScan): Promise<Advice[]> {
  const { folder } = scan;
  const loads = possibleSlides(scan)
    .flatMap((one) => one.loads)
    .filter((load) => ORDER.includes(load.use) || load.found.kind === 'withheld')
    .filter((load) => load.use !== 'mention' && load.use !== 'optional')
    .filter(({ url }) => url.origin === LOCAL_ORIGIN || !url.protocol.startsWith('http'))
    .filter((load) => load.found.kind !== 'file' || shadowed(load).length > 0)
    // A theme names pictures for parts that this deck may not have.
    .filter(({ use, from }) => use !== 'media' || !THEME.test(from.name))
    .sort((a, b) => ORDER.indexOf(a.use) - ORDER.indexOf(b.use));
  const distinct = [...new Map(loads.map((load) => [load.url.pathname, load])).values()];
  const named = distinct.slice(0, MOST_FILES_NAMED - (distinct.length > MOST_FILES_NAMED ? 1 : 0));
  const advice = await Promise.all(named.map((load) => whyUnserved(load, folder)));
  const what = `${distinct.length - named.length} more of the deck's files won't arrive`;
  const more = { what, fix: 'run "deckhand check" on it for the list' };
  return [...advice.flat(), ...(named.length < distinct.length ? [more] : [])];
}

/** The warnings that are too important to be left to `deckhand check`. */
export async function bannerAdvice(scan: DeckScan, keepNotes: boolean): Promise<Advice[]> {
  const { dependencies, folder } = scan;
  const doubtful = possibleSlides(scan).flatMap((one) => [
    ...one.doubtfulNotes,
    ...one.doubtfulMarkdown,
  ]);
  return [
    ...(keepNotes ? [] : [...compiledNotes(dependencies), ...doubtfulNotes(doubtful)]),
    ...(await lostRedirect(scan)),
    ...(await unservedFiles(scan)),
    ...(await computedOutside(scan)),
    ...badRoom(dependencies),
    ...(await folderAdvice(folder)),
  ];
}
