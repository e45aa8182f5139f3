/** The offline copy on disk: `offline/index.json`, and each file under the digest of its bytes. */
import { createHash } from 'node:crypto';
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { errorCode, SetupError } from '../../common/errors.js';
import { writeAtomically } from '../../common/atomic-write.js';
import { quoted } from '../../common/text.js';

const FORMAT = 1;

const webAddress = z.url({ protocol: /^https?$/ });

const savedFile = z.object({
  url: webAddress,
  /** Its `Content-Type`. */
  type: z.string().regex(/^[ -~]*$/),
  size: z.number(),
  digest: z.string().regex(/^[\da-f]{64}$/),
  /** For a stylesheet, the `integrity` values that match it before its addresses are rewritten. */
  integrity: z.array(z.string()).optional(),
});

const index = z.object({
  savedAt: z.number(),
  files: z.array(savedFile),
  redirects: z.array(z.object({ url: webAddress, to: webAddress })),
  /** What the deck asked for and did not get, so that a dead address doesn't fail every refresh. */
  failed: z.array(z.string()),
});

export type SavedFile = z.infer<typeof savedFile>;
export type CopyIndex = z.infer<typeof index>;

export const isStylesheet = (type: string): boolean => /^text\/css\b/i.test(type);

export class CopyStore {
  readonly folder: string;
  readonly filesFolder: string;
  private readonly indexPath: string;
  /** Two addresses can have the same bytes, and two writes of one file at once would collide. */
  private readonly writing = new Map<string, Promise<void>>();

  constructor(dataFolder: string) {
    this.folder = join(dataFolder, 'offline');
    this.filesFolder = join(this.folder, 'files');
    this.indexPath = join(this.folder, 'index.json');
  }

  /** `newer` is a later release's copy, which this one must neither serve nor replace. */
  async read(): Promise<CopyIndex | 'none' | 'damaged' | 'newer'> {
    try {
      const stored = JSON.parse(await readFile(this.indexPath, 'utf8'));
      if (stored.format > FORMAT) return 'newer';
      return stored.format === FORMAT ? index.parse(stored) : 'damaged';
    } catch (error) {
      return ['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '') ? 'none' : 'damaged';
    }
  }

  async isWhole({ digest, size }: SavedFile): Promise<boolean> {
    return (await stat(join(this.filesFolder, digest)).catch(() => undefined))?.size === size;
  }

  /** The file is no part of the copy until an index that names it is written. */
  async add(url: string, type: string, bytes: Buffer): Promise<SavedFile> {
    const digest = createHash('sha256').update(bytes).digest('hex');
    const write =
      this.writing.get(digest) ??
      this.write(join(this.filesFolder, digest), bytes).finally(() => this.writing.delete(digest));
    this.writing.set(digest, write);
    await write;
    const file = { url, type, size: bytes.length, digest };
    if (!isStylesheet(type)) return file;
    const integrity = ['sha256', 'sha384', 'sha512'].map(
      (algorithm) => `${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}`,
    );
    return { ...file, integrity };
  }

  commit(copy: CopyIndex): Promise<void> {
    return this.write(this.indexPath, JSON.stringify({ format: FORMAT, ...copy }, null, 1));
  }

  async removeFilesExcept(kept: SavedFile[]): Promise<void> {
    await Promise.allSettled(this.writing.values());
    const digests = new Set(kept.map(({ digest }) => digest));
    for (const name of await readdir(this.filesFolder).catch(() => [])) {
      if (!digests.has(name)) await rm(join(this.filesFolder, name), { force: true });
    }
  }

  private async write(path: string, content: string | Buffer): Promise<void> {
    await writeAtomically(path, content).catch((error: unknown) => {
      throw new SetupError(
        `The offline copy can't be written to ${quoted(this.folder)} (${errorCode(error)}): make room there, or choose another folder with --data.`,
      );
    });
  }
}
