import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from './errors.js';

/** What Windows answers while an antivirus, an indexer or a backup program has the file open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_AFTER_MS = [10, 20, 40, 80, 150, 300, 400, 500, 500, 500, 500];

/** A rename that waits up to three seconds for another program to let go of the file. */
export async function renameWithRetries(from: string, to: string): Promise<void> {
  for (const ms of RETRY_AFTER_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!IN_USE.includes(errorCode(error) ?? '')) throw error;
      await sleep(ms);
    }
  }
  await rename(from, to);
}

/** This avoids `recursive: true`, which never returns on some read-only file systems, such as /proc. */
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
    await renameWithRetries(unfinished, path);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    throw error;
  }
}
