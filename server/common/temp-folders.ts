/**
 * Makes all of Deckhand's temporary folders, which may hold a deck with its notes. They are removed
 * when the process exits. Each has the process's id in its name, so that the next start can remove
 * those that a kill left behind.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from './errors.js';

export interface TempFolder {
  path: string;
  /** Never rejects. A folder that can't be removed now is tried again at exit. */
  remove(): Promise<void>;
}

const FOLDER_NAME = /^deckhand-pid(\d+)-\w{6}$/;
const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

const folders = new Set<string>();
let isFirstUse = true;

/** Only this user can read it. It is made synchronously, so that no exit can miss it. */
export function makeTempFolder(): TempFolder {
  if (isFirstUse) {
    isFirstUse = false;
    process.on('exit', removeTempFolders);
    void sweepTempFolders();
  }
  const path = mkdtempSync(join(tmpdir(), `deckhand-pid${process.pid}-`));
  folders.add(path);
  const forget = () => void folders.delete(path);
  return { path, remove: () => rm(path, REMOVAL).then(forget, () => undefined) };
}

function removeTempFolders(): void {
  for (const path of folders) {
    try {
      rmSync(path, REMOVAL);
    } catch {
      // The next start will try again.
    }
  }
}

/** Removes this user's folders whose process no longer runs. Never rejects. */
export async function sweepTempFolders(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const pid = FOLDER_NAME.exec(name)?.[1];
    if (!pid) continue;
    const path = join(tmpdir(), name);
    try {
      if (await isAbandoned(path, Number(pid))) await rm(path, REMOVAL);
    } catch {
      // Another Deckhand may be removing the same folder.
    }
  }
}

async function isAbandoned(path: string, pid: number): Promise<boolean> {
  const stats = await lstat(path);
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
  // In a container, each start gets the same process id as the one before.
  if (pid === process.pid) return !folders.has(path) && stats.mtimeMs < performance.timeOrigin;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    // EPERM means that another user's process has the id now, so the folder's maker is gone too.
    return errorCode(error) === 'ESRCH' || process.platform !== 'win32';
  }
}
