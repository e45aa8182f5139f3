/** Which decks a programme has, in their order and under their names. None is opened here. */
import { existsSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import type { DeckListing } from '../../../protocol/decks.js';
import { SetupError } from '../../common/errors.js';
import { isUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import { documentsIn } from '../documents/locate.js';
import type { AddedDeck } from './added.js';
import { decksAt, inNaturalOrder, mainFileOf, titleOf } from './find.js';

export interface Entry extends DeckListing {
  /** As it was given, so that a sentence about it names it in the speaker's words. */
  path: string;
  /** The absolute path of the document, or of the entry page. */
  mainFile: string;
  /** The index of the argument that it came from. It is Infinity for one added on the start page. */
  argument: number;
}

interface Inbox {
  folder: string;
  argument: number;
  /** The documents that were there at the start, and are not decks. */
  ignored: string[];
}

export class Lineup {
  /** It has every deck seen in this run, so that one whose USB stick comes back keeps its name. */
  private readonly entries: Entry[] = [];
  private readonly inboxes: Inbox[] = [];

  static async of(given: string[], added: AddedDeck[]): Promise<Lineup> {
    if (given.length > 1) given.forEach(requireLocal);
    const lineup = new Lineup();
    const found = await Promise.all(given.map(decksAt));
    const all = found.flatMap(({ paths }) => paths.map((path) => resolve(path)));
    const reserved = added.filter(({ path }) => !all.includes(path));
    for (const { name, path } of reserved) await lineup.add(path, Infinity, name);
    for (const [argument, { paths, takesDocuments }] of found.entries()) {
      for (const path of paths) await lineup.add(path, argument, nameAmong(resolve(path), all));
      const folder = given[argument];
      if (!takesDocuments || folder === undefined) continue;
      const ignored = (await documentsIn(folder)).filter(
        (name) => !paths.includes(join(folder, name)),
      );
      lineup.inboxes.push({ folder, argument, ignored });
    }
    return lineup;
  }

  /**
   * The decks from the command line come first, then those added on the start page, oldest first.
   */
  get all(): Entry[] {
    return this.entries.toSorted((a, b) => {
      if (a.argument !== b.argument) return a.argument - b.argument;
      return a.argument === Infinity ? 0 : inNaturalOrder(a.path, b.path);
    });
  }

  get present(): Entry[] {
    return this.all.filter(({ path }) => existsSync(path));
  }

  named(name: string): Entry | undefined {
    return this.entries.find((entry) => entry.name.normalize() === name.normalize());
  }

  /** Takes in the documents that have been copied into a folder of the programme. */
  async refresh(): Promise<void> {
    for (const { folder, argument, ignored } of this.inboxes) {
      for (const name of await documentsIn(folder)) {
        if (!ignored.includes(name)) await this.add(join(folder, name), argument);
      }
    }
  }

  /** Resolves to the entry that it already has, if the deck is listed. */
  async add(path: string, argument: number, wanted = basename(resolve(path))): Promise<Entry> {
    const mainFile = resolve(await mainFileOf(path));
    const known = () => this.entries.find((entry) => entry.mainFile === mainFile);
    const title = known()?.title ?? (await titleOf(resolve(path), mainFile));
    // The same deck may have been added while its title was being read.
    const entry = known() ?? { name: this.freeName(wanted), title, path, mainFile, argument };
    if (!known()) this.entries.push(entry);
    return entry;
  }

  remove(entry: Entry): void {
    const index = this.entries.indexOf(entry);
    if (index !== -1) this.entries.splice(index, 1);
  }

  private freeName(wanted: string): string {
    const { name: stem, ext } = parse(wanted);
    let name = wanted;
    for (let count = 2; this.named(name); count++) name = `${stem} (${count})${ext}`;
    return name;
  }
}

/** Each week's "slides.pdf" is told from the others by its folder. */
function nameAmong(path: string, all: string[]): string {
  const name = basename(path);
  const isShared = all.some((other) => other !== path && basename(other) === name);
  return isShared ? `${basename(dirname(path))}/${name}` : name;
}

function requireLocal(path: string): void {
  if (isUrl(path)) {
    throw new SetupError(
      `${quoted(path)} is hosted elsewhere, so it can't be one of several decks: present it alone, or download it.`,
    );
  }
  if (!existsSync(path)) {
    throw new SetupError(
      `The deck ${quoted(path)} was not found: check its path, and put a name that has spaces in quotes.`,
    );
  }
}
