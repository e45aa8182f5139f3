import { readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hash } from '../../common/secrets.js';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Room } from '../room/room.js';
import { quoted } from '../../common/text.js';
import { renameWithRetries, writeAtomically } from '../../common/atomic-write.js';
import { partsOf, readRoom, writeHead } from './format.js';
import { Unreadable } from './versioned.js';

const HEAD = 'room.json';
const ROOM_FOLDER = /^[0-9a-f]{32}$/;

/** The rooms on disk: a folder each, named by a hash, since a room's name can be any text. */
export class RoomFiles {
  /** The paths that could be neither read nor moved aside. They must not be written over. */
  private readonly untouchable = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly warn: (sentence: string) => void,
  ) {}

  async readAll(): Promise<Room[]> {
    const names = await readdir(this.folder).catch(() => []);
    const rooms: Room[] = [];
    for (const name of names.filter((name) => ROOM_FOLDER.test(name))) {
      const folder = join(this.folder, name);
      try {
        rooms.push(await this.read(folder));
      } catch (error) {
        // A crash before a new room's first write leaves a folder with no head.
        if (errorCode(error) !== 'ENOENT') await this.setAside(folder, error);
      }
    }
    return rooms;
  }

  /** Writes the parts first and the head last, so that the head never names a missing part. */
  async write(room: Room, onDisk: Room | undefined): Promise<void> {
    const folder = this.folderOf(room.name);
    this.requireTouchable(folder);
    const [parts, oldParts] = [partsOf(room), partsOf(onDisk)];
    for (const [id, part] of parts) {
      if (!oldParts.has(id))
        await writeAtomically(join(folder, `${id}.json`), JSON.stringify(part));
    }
    await writeAtomically(join(folder, HEAD), writeHead(room));
    for (const id of oldParts.keys()) {
      if (!parts.has(id)) await rm(join(folder, `${id}.json`), { force: true });
    }
  }

  async remove(name: string): Promise<void> {
    const folder = this.folderOf(name);
    this.requireTouchable(folder);
    await rm(join(folder, HEAD), { force: true });
    await rm(folder, { recursive: true, force: true });
  }

  journalPath(name: string, run: string): string {
    return join(this.folderOf(name), run ? `participation-${run}.jsonl` : 'participation.jsonl');
  }

  /** Keeps what can't be used under another name, and says so. */
  async setAside(path: string, cause: unknown): Promise<void> {
    const kept = `${path}.kept-${Date.now()}`;
    const why = cause instanceof Unreadable ? cause.message : errorMessage(cause);
    try {
      await renameWithRetries(path, kept);
      this.warn(`Stored data can't be used (${why}); it is kept, unchanged, as ${quoted(kept)}.`);
    } catch {
      this.untouchable.add(path);
      this.warn(`Stored data in ${quoted(path)} can't be used (${why}); it is left as it is.`);
    }
  }

  requireTouchable(path: string): void {
    if (this.untouchable.has(path) || this.untouchable.has(dirname(path))) {
      throw new Error('unreadable data is in the way');
    }
  }

  private async read(folder: string): Promise<Room> {
    const room = await readRoom(await readFile(join(folder, HEAD), 'utf8'), (id) =>
      readFile(join(folder, `${id}.json`), 'utf8').catch(() => undefined),
    );
    if (this.folderOf(room.name) !== folder) throw new Unreadable('it is damaged');
    return room;
  }

  private folderOf(name: string): string {
    return join(this.folder, hash(name).slice(0, 32));
  }
}
