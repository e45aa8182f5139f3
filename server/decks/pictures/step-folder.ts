/** The pictures of one version of an HTML deck, as they are kept in the data folder. */
import { readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makePrivateFolder, renameWithRetries } from '../../common/atomic-write.js';
import { randomText } from '../../common/secrets.js';

const FORMAT = 1;
const MANIFEST = 'manifest.json';
/** One version may take this much. The others that are kept may take as much between them. */
export const MOST_MEGABYTES = 100;
const MOST_OTHER_VERSIONS = 20;

/** It is written last, and only if every step was taken. A folder without one is filled again. */
export interface Manifest {
  stepCount: number;
  slides: number[] | null;
  expiresAt?: number;
}

export class StepFolder {
  private bytes = 0;
  private readonly path: string;

  constructor(
    private readonly parent: string,
    readonly key: string,
    private readonly mostBytes = MOST_MEGABYTES * 1024 * 1024,
  ) {
    this.path = join(parent, key);
  }

  get isFull(): boolean {
    return this.bytes >= this.mostBytes;
  }

  read(name: string): Promise<Buffer> {
    return readFile(join(this.path, name));
  }

  /**
   * Two servers of a cluster may share the folder, so each writes under a name of its own first.
   * Nothing is flushed, since a swipe's own write would have to wait for that.
   */
  async write(name: string, bytes: Buffer): Promise<void> {
    const unfinished = join(this.path, `${randomText(9)}.unfinished`);
    await makePrivateFolder(this.path);
    await writeFile(unfinished, bytes);
    await renameWithRetries(unfinished, join(this.path, name));
    this.bytes += bytes.length;
  }

  /** Undefined if there is none, if it has expired or is of another format, or if files have been lost since. */
  async readManifest(): Promise<Manifest | undefined> {
    try {
      const { format, bytes, stepCount, slides, expiresAt } = JSON.parse(
        (await this.read(MANIFEST)).toString(),
      );
      if (format !== FORMAT || bytes !== (await measure(this.path)).bytes) return undefined;
      if (expiresAt < Date.now()) return undefined;
      // The versions that were used longest ago are the first to be removed.
      await utimes(this.path, new Date(), new Date()).catch(() => undefined);
      return { stepCount, slides };
    } catch {
      return undefined;
    }
  }

  async writeManifest(manifest: Manifest): Promise<void> {
    const { bytes } = await measure(this.path);
    await this.write(MANIFEST, Buffer.from(JSON.stringify({ format: FORMAT, bytes, ...manifest })));
  }

  /**
   * Removes the folders of old versions. It keeps the most recent, which may be those of other
   * decks or of an edit that will be undone.
   */
  async removeOldVersions(): Promise<void> {
    const names = await readdir(this.parent).catch(() => []);
    const others = names.filter((name) => name !== this.key).map((name) => join(this.parent, name));
    const newestFirst = (await Promise.all(others.map(measure))).sort((a, b) => b.time - a.time);
    let total = 0;
    for (const [rank, { path, bytes }] of newestFirst.entries()) {
      total += bytes;
      if (rank < MOST_OTHER_VERSIONS && total <= this.mostBytes) continue;
      await rm(path, { recursive: true, force: true }).catch(() => undefined);
    }
  }
}

async function measure(path: string): Promise<{ path: string; time: number; bytes: number }> {
  const statOf = (path: string) => stat(path).catch(() => ({ size: 0, mtimeMs: 0 }));
  const names = (await readdir(path).catch(() => [])).filter((name) => name !== MANIFEST);
  const files = await Promise.all(names.map((name) => statOf(join(path, name))));
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  return { path, time: (await statOf(path)).mtimeMs, bytes };
}
