import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from './errors.js';

/** Not `recursive: true`, which never returns on some read-only file systems, such as /proc. */
export async function makePrivateFolder(path: string, parentExists = false): Promise<void> {
  try {
    await mkdir(path, { mode: 0o700 });
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    if (errorCode(error) !== 'ENOENT' || parentExists || dirname(path) === path) throw error;
    await makePrivateFolder(dirname(path));
    await makePrivateFolder(path, true);
  }
}

/** Afterwards the file is whole, old or new, whenever the process dies. Only its owner can read it. */
export async function writeAtomically(path: string, text: string | Buffer): Promise<void> {
  const unfinished = `${path}.unfinished`;
  await makePrivateFolder(dirname(path));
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
