/** Finds the data folder that holds a deck's last talk. A programme keeps all its decks' in one. */
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { defaultDataFolder, stateFolder } from '../../common/options.js';
import type { DeckProgress } from '../../rooms/room/room.js';
import { readRoom } from '../../rooms/store/format.js';

const foldersIn = async (folder: string) =>
  (await readdir(folder).catch(() => [])).map((name) => join(folder, name));

/** If nothing has happened since a fresh start, the speaker means the run before it. */
export function lastUsedRun({ run, earlierRuns }: DeckProgress) {
  return run.activeAt === null ? earlierRuns.at(-1)?.run : run;
}

export async function findDataFolder(deck: string): Promise<string> {
  let latest = { folder: defaultDataFolder(deck), activeAt: 0 };
  for (const folder of await foldersIn(stateFolder())) {
    for (const roomFolder of await foldersIn(join(folder, 'rooms'))) {
      for (const progress of await decksIn(roomFolder)) {
        const { location } = progress.deck;
        const isSame = location && [location, dirname(location)].includes(resolve(deck));
        const activeAt = lastUsedRun(progress)?.activeAt ?? 0;
        if (isSame && activeAt > latest.activeAt) latest = { folder, activeAt };
      }
    }
  }
  return latest.folder;
}

/**
 * Reads the files directly, because the store would move a damaged room aside and an export must
 * change nothing.
 */
async function decksIn(roomFolder: string): Promise<DeckProgress[]> {
  const read = (name: string) => readFile(join(roomFolder, `${name}.json`), 'utf8');
  try {
    const room = await readRoom(await read('room'), read);
    return [room, ...room.otherDecks];
  } catch {
    return [];
  }
}
