/** What is never served, even if the deck refers to it. */
import type { Stats } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { audienceTwinOf, isLeftoverCopy, isNotesFile } from './names.js';
import { isInside, versionOf, type TruePaths } from './paths.js';

const KEY = 'it looks like a private key';
const KEY_NAME = /\.(pem|p8|p12|pfx|ppk|jks|keystore|kdbx)$/i;
/** No key is larger, and no Keynote file, which also ends in `.key`, is smaller. */
const LARGEST_KEY_BYTES = 32 * 1024;
/** These may quote a key as an example. */
const IS_SLIDES = /\.(x?html?|md|m?js|css|svg|png|jpe?g|gif|webp|woff2?)$/i;
const PROGRAM_FOLDERS = ['Library', 'AppData', 'snap'];
/**
 * The private places are looked up again this often, because a data folder is made after the deck
 * is opened, and may turn out to be a link.
 */
const PLACES_LIFE_MS = 1000;

export interface PrivatePaths {
  /** Files and folders of the server's own. */
  serverFiles: string[];
  /** The document or the entry page of each other deck in the programme. */
  otherDecks(): string[];
}

interface Place {
  path: string;
  /** The versions of its files, by which they are recognised under another name, such as a hard link's. */
  versions: string[];
  why: string;
}

export class PrivateFiles {
  private places: { at: number; list: Promise<Place[]> } | undefined;
  private readonly keys = new Map<string, { version: string; isKey: boolean }>();

  constructor(
    private readonly given: PrivatePaths,
    private readonly deckFolder: string,
    private readonly paths: TruePaths,
  ) {}

  /** Takes a true path. The answer completes "It is not served, because …". */
  async reasonToWithhold(path: string, stats: Stats): Promise<string | undefined> {
    for (const place of await this.currentPlaces()) {
      if (isInside(place.path, path) || place.versions.includes(versionOf(stats))) return place.why;
    }
    if (!stats.isFile()) return undefined;
    if (await this.isKey(path, stats)) return KEY;
    if (isNotesFile(path)) return 'it holds speaker notes';
    if (isLeftoverCopy(path.replaceAll('\\', '/'))) return 'it looks like a backup';
    const twin = audienceTwinOf(path);
    return twin && (await this.paths.of(twin)) ? "it is the speaker's copy of the deck" : undefined;
  }

  private currentPlaces(): Promise<Place[]> {
    const now = performance.now();
    if (!this.places || now - this.places.at > PLACES_LIFE_MS) {
      this.places = { at: now, list: this.findPlaces() };
    }
    return this.places.list;
  }

  private async findPlaces(): Promise<Place[]> {
    const place = async (path: string, why: string) => ({
      path: await this.paths.ofPlanned(resolve(path)),
      versions: await versionsAt(path),
      why,
    });
    const { serverFiles, otherDecks } = this.given;
    // A PDF with another deck's name was exported from it, perhaps with the notes.
    const decks = otherDecks().flatMap((path) => [path, path.replace(/\.\w+$/, '.pdf')]);
    const places = await Promise.all([
      ...serverFiles.map((path) => place(path, "it is among Deckhand's own data and keys")),
      ...[...new Set(decks)].map((path) => place(path, 'it is another deck of the programme')),
      ...PROGRAM_FOLDERS.map((name) => place(join(homedir(), name), "it is other programs' data")),
    ]);
    return places.filter(({ path }) => !isInside(path, this.deckFolder));
  }

  private async isKey(path: string, stats: Stats): Promise<boolean> {
    if (KEY_NAME.test(path)) return true;
    if (stats.size > LARGEST_KEY_BYTES || IS_SLIDES.test(path)) return false;
    if (/\.key$/i.test(path)) return true;
    const version = versionOf(stats);
    const known = this.keys.get(path);
    if (known?.version === version) return known.isKey;
    const text = await readFile(path, 'latin1').catch(() => '');
    const isKey = /-----BEGIN [A-Z ]*PRIVATE KEY/.test(text);
    this.keys.set(path, { version, isKey });
    return isKey;
  }
}

/** The version of a file, or those of the files directly in a folder. */
async function versionsAt(place: string): Promise<string[]> {
  const items = await readdir(place, { withFileTypes: true }).catch(() => undefined);
  const paths = items?.filter((item) => item.isFile()).map(({ name }) => join(place, name));
  const all = await Promise.all((paths ?? [place]).map((path) => stat(path).catch(() => {})));
  return all.flatMap((stats) => (stats ? versionOf(stats) : []));
}
