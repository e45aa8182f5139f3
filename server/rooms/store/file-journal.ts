import { open, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from '../../common/errors.js';
import { makePrivateFolder, writeAtomically } from '../../common/atomic-write.js';
import type { Journal, JournalNews } from './journal.js';

export interface Disk {
  /** Resolves to whether `write` succeeded. A failure has been reported. */
  attempt(write: () => Promise<void>): Promise<boolean>;
  setAside(cause: unknown): Promise<void>;
}

/** A journal in a file. One server owns the folder, so only the first read can bring new lines. */
export class FileJournal implements Journal {
  incomplete = false;
  private opened = false;

  constructor(
    private readonly path: string,
    private readonly disk: Disk,
  ) {}

  async sync(line?: string): Promise<JournalNews> {
    const lines = this.opened ? [] : await this.read();
    this.opened = true;
    // A failed write may have left half a line, so nothing is added until the file is rewritten.
    if (line !== undefined && !this.incomplete) {
      this.incomplete = !(await this.disk.attempt(() => this.append(line)));
    }
    return { lines, whole: false };
  }

  async rewrite(line: string): Promise<boolean> {
    const written = await this.disk.attempt(() => writeAtomically(this.path, `${line}\n`));
    if (written) this.incomplete = false;
    return written;
  }

  async setAside(cause: unknown): Promise<void> {
    this.incomplete = true;
    await this.disk.setAside(cause);
  }

  private async read(): Promise<string[]> {
    try {
      const lines = (await readFile(this.path, 'utf8')).split('\n');
      // A line that a crash cut short was never acknowledged.
      this.incomplete = lines.pop() !== '';
      return lines;
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) await this.setAside(error);
      return [];
    }
  }

  private async append(line: string): Promise<void> {
    await makePrivateFolder(dirname(this.path));
    const file = await open(this.path, 'a', 0o600);
    try {
      await file.writeFile(`${line}\n`);
      await file.datasync();
    } finally {
      await file.close();
    }
  }
}
