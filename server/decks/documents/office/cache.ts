/** Keeps conversions on disk. Each is a folder with the PDF, the clips and what was read of the slides. */
import {
  cp,
  mkdir,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  utimes,
  writeFile,
} from 'node:fs/promises';
import { join } from 'node:path';
import { randomText } from '../../../common/secrets.js';
import type { OfficeSlide } from './types.js';

export const PDF_NAME = 'steps.pdf';
const RECORD_NAME = 'slides.json';
/** A conversion in any other format is made again. Raise this when conversions come out differently. */
const FORMAT = 1;
const MOST = { entries: 100, bytes: 1024 ** 3 };
/** A new conversion, and the one that is still on show, stay however large they are. */
const ALWAYS_KEPT = 2;

export interface Conversion {
  folder: string;
  slides: OfficeSlide[];
  /** The fonts that LibreOffice had to replace. */
  missingFonts: string[];
  /** Tells which LibreOffice made it. */
  converter: string;
}

/** A cache that can't be read or written only costs time, so its methods don't reject. */
export class ConversionCache {
  constructor(private readonly root: string) {}

  async get(key: string): Promise<Conversion | undefined> {
    const folder = join(this.root, key);
    try {
      const { format, pdfBytes, ...record } = JSON.parse(
        await readFile(join(folder, RECORD_NAME), 'utf8'),
      );
      if (format !== FORMAT || (await stat(join(folder, PDF_NAME))).size !== pdfBytes)
        return undefined;
      // The folder's time says when it was last used.
      await utimes(folder, new Date(), new Date()).catch(() => undefined);
      return { ...record, folder };
    } catch {
      return undefined;
    }
  }

  /** Returns the conversion as it is in the cache, or nothing if it couldn't be stored. */
  async put(key: string, { folder, ...record }: Conversion): Promise<Conversion | undefined> {
    const [entry, partial] = [join(this.root, key), join(this.root, `${key}-${randomText(6)}`)];
    try {
      // The folder is private, because the record has the speaker's notes.
      await mkdir(this.root, { recursive: true, mode: 0o700 });
      await cp(folder, partial, { recursive: true });
      const pdfBytes = (await stat(join(partial, PDF_NAME))).size;
      await writeFile(
        join(partial, RECORD_NAME),
        JSON.stringify({ format: FORMAT, pdfBytes, ...record }),
      );
      await rm(entry, { recursive: true, force: true });
      await rename(partial, entry);
    } catch {
      await rm(partial, { recursive: true, force: true }).catch(() => undefined);
      return undefined;
    }
    await this.dropOldest().catch(() => undefined);
    return { ...record, folder: entry };
  }

  private async dropOldest(): Promise<void> {
    const entries = await Promise.all(
      (await readdir(this.root)).map((name) => measure(join(this.root, name))),
    );
    let total = 0;
    for (const [rank, { folder, bytes }] of entries.sort((a, b) => b.usedAt - a.usedAt).entries()) {
      total += bytes;
      if (rank >= ALWAYS_KEPT && (rank >= MOST.entries || total > MOST.bytes))
        await rm(folder, { recursive: true, force: true });
    }
  }
}

async function measure(folder: string) {
  const names = await readdir(folder).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(folder, name))));
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  return { folder, bytes, usedAt: (await stat(folder)).mtimeMs };
}
