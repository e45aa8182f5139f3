import type { Stats } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { SetupError } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { asSentence } from '../../../common/advice.js';
import {
  isTooLarge,
  tooLarge,
  type DeckFile,
  type Listing,
  type Lookup,
  type FileSource,
} from './file-source.js';
import { addressOf, entryAddressOf, pathsAt, type Layout } from './layout.js';
import { isInside, nameIn, TruePaths, versionOf } from './paths.js';
import { PrivateFiles, type PrivatePaths } from './private-files.js';

/** Stands for the folder in addresses, so that references resolve as they do in a browser. */
export const LOCAL_ORIGIN = 'http://deck.invalid';

const HIDDEN = 'its name or the name of its folder starts with a dot';
const MOST_LISTED = 5000;

/** The file name that a URL's path spells; undefined if no file can have it. */
export function nameInUrl(pathname: string): string | undefined {
  try {
    const name = decodeURIComponent(pathname).replace(/^\/+/, '');
    return /[\0\\]/.test(name) ? undefined : name;
  } catch {
    return undefined;
  }
}

export const encodedName = (name: string): string =>
  name.split('/').map(encodeURIComponent).join('/');

/** The only way to a deck's files. It judges each by its true path, not by how that was spelled. */
export class Folder implements FileSource {
  readonly followsLinks = true;
  /** Names are relative to it. It may be above the deck's own folder. */
  readonly root: string;
  readonly entryName: string;
  /** Where browsers are to have the entry page, without the leading slash. */
  readonly entryAddress: string;
  readonly isGeneral: boolean;
  private readonly paths = new TruePaths();
  private readonly privateFiles: PrivateFiles;

  constructor(
    readonly layout: Layout,
    private readonly privatePaths: PrivatePaths,
  ) {
    this.root = layout.root;
    this.entryName = nameIn(layout.root, layout.entry);
    this.entryAddress = entryAddressOf(layout);
    this.isGeneral = layout.isGeneral;
    this.privateFiles = new PrivateFiles(privatePaths, layout.own, this.paths);
  }

  with(changes: Partial<Layout>): Folder {
    return new Folder({ ...this.layout, ...changes }, this.privatePaths);
  }

  pathOf(name: string): string {
    return join(this.root, name);
  }

  /** Rejects with a `SetupError` unless the entry page can be served. */
  async entry(): Promise<DeckFile> {
    const found = await this.findName('');
    const subject = quoted(this.layout.entry);
    if (found.kind === 'withheld') {
      throw new SetupError(`${subject} can't be served, as ${found.why}: give the page itself.`);
    }
    if (found.kind !== 'file' || found.file.size === 0) {
      throw new SetupError(`${subject} is empty or gone: save or build the deck again.`);
    }
    if (isTooLarge(found.file)) throw new SetupError(asSentence(tooLarge(subject)));
    return found.file;
  }

  async find(url: URL): Promise<Lookup> {
    if (url.origin !== LOCAL_ORIGIN) return { kind: 'elsewhere' };
    const address = nameInUrl(url.pathname);
    return address === undefined ? { kind: 'missing' } : this.findAddress(address);
  }

  /** Takes a URL's path, decoded and without the leading slash. */
  async findAddress(address: string): Promise<Lookup> {
    if (address === '' || address === this.entryAddress) return this.findName('');
    if (/(^|\/)\.\.?(\/|$)/.test(address)) return { kind: 'withheld', why: HIDDEN };
    for (const path of pathsAt(this.layout, address)) {
      const found = await this.findPath(path);
      if (found.kind === 'file' && address.endsWith('/')) continue;
      if (found.kind !== 'missing') return found;
    }
    return { kind: 'missing' };
  }

  /** The empty name is the entry page. */
  findName(name: string): Promise<Lookup> {
    return this.findPath(this.pathOf(name || this.entryName));
  }

  async list(url: URL, depth: number): Promise<Listing> {
    const address = url.origin === LOCAL_ORIGIN ? nameInUrl(url.pathname) : undefined;
    for (const asked of address === undefined ? [] : pathsAt(this.layout, address)) {
      const path = await this.paths.of(asked);
      if (!path) continue;
      const isOwn = isInside(this.layout.own, path);
      return { names: await listed(path, isOwn ? depth : 1), isOwn };
    }
    return { names: [], isOwn: false };
  }

  private async findPath(asked: string): Promise<Lookup> {
    const isEntry = asked === this.layout.entry;
    if (!isEntry && this.isHidden(asked)) return { kind: 'withheld', why: HIDDEN };
    const path = await this.paths.of(asked);
    const stats = path && (await stat(path).catch(() => undefined));
    if (!path || !stats) return { kind: 'missing' };
    if (isEntry && !isInside(this.root, path)) {
      return { kind: 'withheld', why: "it is a link to something outside the deck's folder" };
    }
    const why = isEntry ? undefined : await this.reasonToWithhold(path, stats);
    if (why) return { kind: 'withheld', why };
    if (stats.isDirectory()) return { kind: 'folder' };
    if (!stats.isFile()) return { kind: 'missing' };
    return { kind: 'file', file: this.describe(asked, path, stats) };
  }

  private async reasonToWithhold(path: string, stats: Stats): Promise<string | undefined> {
    // Package managers link to packages in hidden folders, such as node_modules/.pnpm.
    if (this.isHidden(path, /^.*node_modules\/(\.[^/]+\/)?/)) return HIDDEN;
    // A deck from a stranger must not publish this machine's /etc/passwd.
    if (stats.isFile() && !extname(path) && !isInside(this.layout.own, path)) {
      return "it is outside the deck's folder, and is no kind of file that a page loads";
    }
    return this.privateFiles.reasonToWithhold(path, stats);
  }

  /** The deck itself may be in a hidden folder. */
  private isHidden(path: string, exempt = /^/): boolean {
    const name = nameIn(dirname(this.layout.entry), path).replace(/^(\.\.(\/|$))+/, '');
    return /(^|\/)\./.test(name.replace(exempt, ''));
  }

  private isOpen(path: string): boolean {
    const { own, entry, isGeneral } = this.layout;
    if (!isGeneral) return isInside(own, path);
    // Quarto, R Markdown and a browser's "Save as" put a page's files here.
    return isInside(join(dirname(entry), `${basename(entry, extname(entry))}_files`), path);
  }

  private describe(asked: string, path: string, stats: Stats): DeckFile {
    // A file that a symbolic link leads to outside the folder is served at the link's address.
    const isLinkedOut = !isInside(this.layout.own, path) && isInside(this.layout.own, asked);
    const named = isLinkedOut || !isInside(this.root, path) ? asked : path;
    return {
      url: new URL(`/${encodedName(addressOf(this.layout, named))}`, LOCAL_ORIGIN),
      name: nameIn(this.root, named),
      path,
      size: stats.size,
      version: versionOf(stats),
      changedAt: stats.ctimeMs,
      needsReference: !this.isOpen(path),
      read: () => readFile(path),
    };
  }
}

async function listed(top: string, depth: number): Promise<string[]> {
  const names: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    const items = await readdir(join(top, folder), { withFileTypes: true }).catch(() => []);
    for (const item of items) {
      if (item.name.startsWith('.') || item.name === 'node_modules') continue;
      const name = folder + item.name + (item.isDirectory() ? '/' : '');
      if (names.push(name) >= MOST_LISTED) return names;
      if (item.isDirectory() && name.split('/').length <= depth) folders.push(name);
    }
  }
  return names;
}
