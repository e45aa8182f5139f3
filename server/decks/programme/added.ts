/** The decks that the speaker has added on the start page. They are kept in the data folder. */
import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { MOST_UPLOAD_MEGABYTES } from '../../../protocol/decks.js';
import {
  makePrivateFolder,
  renameWithRetries,
  writeAtomically,
} from '../../common/atomic-write.js';
import { errorCode, ProblemError, tooMuch } from '../../common/errors.js';
import { randomText } from '../../common/secrets.js';
import { quoted } from '../../common/text.js';
import { isDocument } from '../documents/locate.js';

const COPIES = 'decks';
const UNFINISHED = join(COPIES, 'unfinished');
const LONGEST_NAME_BYTES = 200;

const stored = z.object({
  format: z.literal(1),
  /** A copy's path is relative to the data folder. Any other is absolute. */
  added: z.array(z.object({ name: z.string(), path: z.string() })),
});
export type AddedDeck = z.infer<typeof stored>['added'][number];

export class AddedDecks {
  private added: AddedDeck[] = [];
  private isUnreadable = false;
  private writing: Promise<unknown> = Promise.resolve();
  private hasSwept: Promise<void> | undefined;
  private readonly listPath: string;

  constructor(private readonly dataFolder: string) {
    this.listPath = join(dataFolder, 'programme.json');
  }

  async read(warn: (sentence: string) => void): Promise<AddedDeck[]> {
    try {
      this.added = stored.parse(JSON.parse(await readFile(this.listPath, 'utf8'))).added;
    } catch (error) {
      this.isUnreadable = !['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '');
      if (this.isUnreadable) {
        warn(`The list of added decks in ${quoted(this.listPath)} can't be read; add them again.`);
      }
    }
    return this.added.map(({ name, path }) => ({ name, path: resolve(this.dataFolder, path) }));
  }

  keep({ name, path }: AddedDeck): Promise<void> {
    const kept = this.isCopy(path) ? path.slice(this.dataFolder.length + 1) : path;
    return this.update((added) => [
      ...added.filter((one) => one.name !== name),
      { name, path: kept },
    ]);
  }

  /** Deletes a copy, and never a file of the speaker's own. */
  async forget({ name, path }: AddedDeck): Promise<void> {
    if (this.added.some((one) => one.name === name)) {
      await this.update((added) => added.filter((one) => one.name !== name));
    }
    if (this.isCopy(path)) await rm(dirname(path), { recursive: true, force: true });
  }

  /**
   * Stores an uploaded document, and resolves to its path. Each has a folder of its own, named by
   * its content, so that two speakers' "slides.pdf" don't collide and one file sent twice is one deck.
   */
  async storeCopy(fileName: string, content: AsyncIterable<Buffer>): Promise<string> {
    const name = safeFileName(fileName);
    const folder = join(this.dataFolder, UNFINISHED);
    const unfinished = join(folder, randomText(6));
    const digest = createHash('sha256').update(name);
    async function* withinLimit() {
      let bytes = 0;
      for await (const chunk of content) {
        if ((bytes += chunk.length) > MOST_UPLOAD_MEGABYTES * 1e6) throw tooLarge(name);
        digest.update(chunk);
        yield chunk;
      }
    }
    try {
      // A crash may have left half a file.
      await (this.hasSwept ??= rm(folder, { recursive: true, force: true }));
      await makePrivateFolder(folder);
      await pipeline(withinLimit, createWriteStream(unfinished, { mode: 0o600 }));
      const path = join(this.dataFolder, COPIES, digest.digest('hex').slice(0, 16), name);
      const isNew = await mkdir(dirname(path), { recursive: true });
      if (isNew || !this.added.some((one) => resolve(this.dataFolder, one.path) === path)) {
        await renameWithRetries(unfinished, path);
      }
      return path;
    } catch (error) {
      throw notStored(error, quoted(name));
    } finally {
      await rm(unfinished, { force: true }).catch(() => undefined);
    }
  }

  private isCopy(path: string): boolean {
    return isAbsolute(path) && dirname(dirname(path)) === join(this.dataFolder, COPIES);
  }

  private update(change: (added: AddedDeck[]) => AddedDeck[]): Promise<void> {
    const written = this.writing.then(async () => {
      if (this.isUnreadable) {
        await renameWithRetries(this.listPath, `${this.listPath}.kept-${Date.now()}`);
        this.isUnreadable = false;
      }
      const added = change(this.added);
      await writeAtomically(this.listPath, JSON.stringify({ format: 1, added }));
      this.added = added;
    });
    this.writing = written.catch(() => undefined);
    return written.catch((error: unknown) => {
      throw notStored(error, 'The list of decks');
    });
  }
}

export function tooLarge(name: string): ProblemError {
  return tooMuch(
    `${quoted(name)} is over the limit of ${MOST_UPLOAD_MEGABYTES} MB for a copy; use "Browse this computer" to present it from where it is.`,
  );
}

function notStored(error: unknown, subject: string): unknown {
  const code = errorCode(error);
  if (error instanceof ProblemError || !code) return error;
  return new ProblemError('unavailable', `${subject} couldn't be stored (${code}); try again.`);
}

/** Refuses all but documents, and replaces what some system doesn't allow in a file's name. */
function safeFileName(given: string): string {
  const name = given.normalize().replace(/^[.\s]+|[\p{Cc}<>:"/\\|?*]/gu, '_');
  if (!isDocument(name)) {
    const remedy = /\.(key|gslides)$/i.test(name)
      ? 'export it as a PDF first'
      : 'for an HTML deck, use "Browse this computer"';
    const sentence = `${quoted(given)} is not a PDF, PowerPoint or OpenDocument file; ${remedy}.`;
    throw new ProblemError('invalid', sentence, 415);
  }
  if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return name;
  throw new ProblemError('invalid', "The file's name is too long; give it a shorter one.");
}
