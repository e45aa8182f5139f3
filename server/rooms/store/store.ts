import type { Room } from '../room/room.js';
import type { Journal } from './journal.js';

export interface RoomEntry {
  name: string;
  usedAt: number;
}

/** Where rooms are kept. Methods reject with an `unavailable` refusal while it can't be reached. */
export interface Store {
  /** Whether other servers write to it too. */
  readonly shared: boolean;
  /** A sentence, while something is wrong. With `fatal`, commands are being refused. */
  readonly trouble: { sentence: string; fatal: boolean } | undefined;

  /** The key that is kept here. If there is none, `candidate` becomes it. */
  ownerKey(candidate: string): Promise<string>;
  /** `known` is an earlier copy, to spare reading what hasn't changed. */
  load(name: string, known?: Room): Promise<Room | undefined>;
  /** Replaces `previous` with `room`. False, with no effect, if `previous` isn't what is stored. */
  save(room: Room, previous: Room | undefined): Promise<boolean>;
  /** Resolves once what was saved so far would survive this process being killed. */
  flushed(name: string): Promise<void>;
  /** No effect if the room has changed meanwhile. */
  remove(room: Room): Promise<void>;
  /**
   * The polls and questions of one run of a deck in a room. It is removed with the room. Only one
   * `Journal` for a run may be in use at a time.
   */
  journal(name: string, run?: string): Journal;
  list(): Promise<RoomEntry[]>;
  count(): Promise<number>;
  close(): Promise<void>;
}

/** Tells one stored copy of a room from any other. */
export function stampOf(room: Pick<Room, 'epoch' | 'version'> | undefined): string {
  return room?.version ? `${room.epoch}:${room.version}` : '';
}
