import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

export const UNFINISHED = '.unfinished';

/** Afterwards the file is whole, old or new, whenever the process dies. Only its owner can read it. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const unfinished = path + UNFINISHED;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  try {
    const file = await open(unfinished, 'w', 0o600);
    try {
      await file.writeFile(text);
      await file.datasync();
    } finally {
      await file.close();
    }
    await rename(unfinished, path);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    throw error;
  }
}
