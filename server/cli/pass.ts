/**
 * A running server leaves a pass in its data folder: HTTP headers that make a local `curl`, or
 * `deckhand invite`, the owner. So the banner, which ends up on projectors, needs no key in it.
 */
import { rmSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../common/atomic-write.js';
import { makeTempFolder } from '../common/temp-folders.js';

export interface Pass {
  /** The server's root, as reached from this machine. */
  url: string;
  token: string;
}

const PASS_FILE = /^pass-(\d+)$/;

/** Writes the pass. Resolves to its path, or to undefined if it could not be written anywhere. */
export async function leavePass(dataFolder: string, port: number, { url, token }: Pass) {
  const writeIn = async (folder: string) => {
    const path = join(folder, `pass-${port}`);
    await writeAtomically(path, `Authorization: Bearer ${token}\nDeckhand-Server: ${url}\n`);
    process.once('exit', () => removeQuietly(path));
    return path;
  };
  return writeIn(dataFolder)
    .catch(() => writeIn(makeTempFolder().path))
    .catch(() => undefined);
}

function removeQuietly(path: string): void {
  try {
    rmSync(path);
  } catch {
    // The disk may have become read-only.
  }
}

/** The newest first. A killed server leaves its pass behind, so some may be of no use. */
export async function findPasses(folders: string[], port: number | undefined): Promise<Pass[]> {
  const found: (Pass & { leftAt: number })[] = [];
  for (const folder of folders) {
    for (const name of await readdir(folder).catch(() => [])) {
      const itsPort = PASS_FILE.exec(name)?.[1];
      if (!itsPort || (port && Number(itsPort) !== port)) continue;
      const text = await readFile(join(folder, name), 'utf8').catch(() => '');
      const [, token, url] = /Bearer (\S+)\nDeckhand-Server: (\S+)/.exec(text) ?? [];
      if (token && url)
        found.push({ url, token, leftAt: (await stat(join(folder, name))).mtimeMs });
    }
  }
  return found.sort((a, b) => b.leftAt - a.leftAt);
}
