import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { randomText } from '../../common/secrets.js';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Room } from '../room/room.js';
import { quoted } from '../../common/text.js';
import { makePrivateFolder, writeAtomically } from '../../common/atomic-write.js';
import { FileJournal } from './file-journal.js';
import { lockFolder, type FolderLock } from './folder-lock.js';
import type { Journal } from './journal.js';
import { RoomFiles } from './room-files.js';
import { stampOf, type RoomEntry, type Store } from './store.js';
import { readVersioned, writeVersioned } from './versioned.js';

const CHECK_EVERY_MS = 2_000;
/** A disk that hangs must not hang the talk. */
const LONGEST_WAIT_MS = 2_000;

const OWNER_FORMAT = { shape: z.object({ key: z.string().min(16) }), migrations: [] };

const DISK_TROUBLE: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk is full',
  EROFS: 'the disk is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOTDIR: 'it is not a folder',
};

/** Rooms live in memory, and the disk follows. When the disk fails, the talk goes on without it. */
export class FileStore implements Store {
  readonly shared = false;
  trouble: Store['trouble'];
  private readonly rooms = new Map<string, Room>();
  private readonly onDisk = new Map<string, Room>();
  /** Per room: the write that will include the latest change, and whether it has begun. */
  private readonly writes = new Map<string, { done: Promise<void>; begun: boolean }>();
  private readonly failed = new Set<string>();
  /** The path of each journal whose last write failed, with its room's name. */
  private readonly failedJournals = new Map<string, string>();
  private readonly files: RoomFiles;
  private readonly checker = setInterval(() => void this.check(), CHECK_EVERY_MS).unref();
  private takenOver = false;

  private constructor(
    private readonly folder: string,
    private readonly lock: FolderLock,
    private readonly log: Logger,
  ) {
    this.files = new RoomFiles(join(folder, 'rooms'), (sentence) => log.warn(sentence));
  }

  static async open(folder: string, log: Logger): Promise<FileStore> {
    // A failure here shows again, and is reported, at the first write.
    await makePrivateFolder(folder).catch(() => undefined);
    const store = new FileStore(folder, await lockFolder(folder), log);
    for (const room of await store.files.readAll()) {
      store.onDisk.set(room.name, room);
      // Viewers may have seen a move that never reached the disk. A new epoch lets them step back.
      store.rooms.set(room.name, { ...room, epoch: randomText(6) });
    }
    return store;
  }

  async ownerKey(candidate: string): Promise<string> {
    const path = join(this.folder, 'owner.json');
    try {
      return readVersioned(OWNER_FORMAT, await readFile(path, 'utf8')).key;
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) {
        await this.files.setAside(path, error);
      }
    }
    try {
      this.files.requireTouchable(path);
      await writeAtomically(path, writeVersioned(OWNER_FORMAT, { key: candidate }));
    } catch (error) {
      this.report(error);
    }
    return candidate;
  }

  async load(name: string): Promise<Room | undefined> {
    return this.rooms.get(name);
  }

  async save(room: Room, previous: Room | undefined): Promise<boolean> {
    if (stampOf(this.rooms.get(room.name)) !== stampOf(previous)) return false;
    this.rooms.set(room.name, room);
    this.scheduleWrite(room.name);
    return true;
  }

  flushed(name: string): Promise<void> {
    const write = this.writes.get(name);
    if (!write) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.report(new Error('the disk is too slow'));
        resolve();
      }, LONGEST_WAIT_MS);
      void write.done.then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  async remove(room: Room): Promise<void> {
    if (stampOf(this.rooms.get(room.name)) !== stampOf(room)) return;
    this.rooms.delete(room.name);
    for (const [path, name] of this.failedJournals) {
      if (name === room.name) this.failedJournals.delete(path);
    }
    this.scheduleWrite(room.name);
    await this.flushed(room.name);
  }

  journal(name: string, run = ''): Journal {
    const path = this.files.journalPath(name, run);
    return new FileJournal(path, {
      setAside: (cause) => this.files.setAside(path, cause),
      attempt: async (write) => {
        if (this.takenOver) return false;
        try {
          this.files.requireTouchable(path);
          await write();
        } catch (error) {
          this.failedJournals.set(path, name);
          this.report(error);
          return false;
        }
        if (this.failedJournals.delete(path)) this.noteSuccess();
        return true;
      },
    });
  }

  async list(): Promise<RoomEntry[]> {
    return Array.from(this.rooms.values(), ({ name, usedAt }) => ({ name, usedAt }));
  }

  async count(): Promise<number> {
    return this.rooms.size;
  }

  async close(): Promise<void> {
    clearInterval(this.checker);
    for (const name of this.failed) this.scheduleWrite(name);
    await Promise.all(Array.from(this.writes.keys(), (name) => this.flushed(name)));
    this.lock.release();
  }

  /** Changes that come during a write share the next one. */
  private scheduleWrite(name: string): void {
    const earlier = this.writes.get(name);
    if (earlier && !earlier.begun) return;
    const write = { begun: false, done: Promise.resolve() };
    write.done = (async () => {
      await earlier?.done;
      // Lets the broadcast go first.
      await new Promise(setImmediate);
      write.begun = true;
      await this.write(name);
      if (this.writes.get(name) === write) this.writes.delete(name);
    })();
    this.writes.set(name, write);
  }

  private async write(name: string): Promise<void> {
    if (this.takenOver) return;
    const room = this.rooms.get(name);
    try {
      if (room) await this.files.write(room, this.onDisk.get(name));
      else await this.files.remove(name);
    } catch (error) {
      // What is on disk is now in doubt, so the next write includes every part.
      this.onDisk.delete(name);
      this.failed.add(name);
      return this.report(error);
    }
    if (room) this.onDisk.set(name, room);
    else this.onDisk.delete(name);
    this.failed.delete(name);
    this.noteSuccess();
  }

  private noteSuccess(): void {
    if (this.trouble && this.failed.size + this.failedJournals.size === 0 && !this.takenOver) {
      this.trouble = undefined;
      this.log.info('Saving works again.');
    }
  }

  private async check(): Promise<void> {
    if (!this.takenOver && (await this.lock.wasTakenOver())) {
      this.takenOver = true;
      this.trouble = undefined;
      this.report(new Error('another Deckhand has started using it'));
    }
    for (const name of this.failed) this.scheduleWrite(name);
  }

  private report(error: unknown): void {
    if (this.trouble) return;
    const why = DISK_TROUBLE[errorCode(error) ?? ''];
    const outlook = 'the talk goes on, but a restart would lose its place and pairings';
    // Anyone may read /healthz, so only the log has the path.
    this.trouble = { sentence: `Can't save (${why ?? 'see the log'}): ${outlook}.`, fatal: false };
    this.log.warn(
      `Can't save to ${quoted(this.folder)} (${why ?? errorMessage(error)}): ${outlook}.`,
    );
  }
}
