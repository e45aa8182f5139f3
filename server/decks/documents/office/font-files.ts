/** Reads the names of the fonts in TrueType and OpenType files, where there is no fontconfig to ask. */
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';

/** In a font's name table: the family, the full name and the typographic family. */
const NAME_IDS = [1, 4, 16];
const MAC_PLATFORM = 1;
const MOST_BYTES = 256 * 1024;

export async function familiesInFolders(folders: string[]): Promise<string[]> {
  const families: string[] = [];
  for (const folder of folders) {
    const names = await readdir(folder, { recursive: true }).catch(() => []);
    for (const name of names.filter((other) => /\.[ot]t[fc]$/i.test(other)))
      families.push(...(await familiesInFile(join(folder, name)).catch(() => [])));
  }
  return families;
}

async function familiesInFile(path: string): Promise<string[]> {
  const file = await open(path);
  const read = async (position: number, length: number) =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  try {
    // A collection starts with the positions of its fonts.
    const head = await read(0, 1024);
    const isCollection = head.toString('latin1', 0, 4) === 'ttcf';
    const count = isCollection ? Math.min(head.readUInt32BE(8), 250) : 1;
    const families: string[] = [];
    for (let index = 0; index < count; index++) {
      const tables = await read(isCollection ? head.readUInt32BE(12 + 4 * index) : 0, 1024);
      const entry = tables.indexOf('name');
      if (entry < 0) continue;
      const length = Math.min(tables.readUInt32BE(entry + 12), MOST_BYTES);
      families.push(...namesIn(await read(tables.readUInt32BE(entry + 8), length)));
    }
    return families;
  } finally {
    await file.close();
  }
}

function namesIn(table: Buffer): string[] {
  return Array.from({ length: table.readUInt16BE(2) }).flatMap((_, index) => {
    const field = (offset: number) => table.readUInt16BE(6 + 12 * index + offset);
    if (!NAME_IDS.includes(field(6))) return [];
    const start = table.readUInt16BE(4) + field(10);
    const encoding = field(0) === MAC_PLATFORM ? 'macintosh' : 'utf-16be';
    return new TextDecoder(encoding).decode(table.subarray(start, start + field(8)));
  });
}
