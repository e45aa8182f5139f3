import type { Redis } from 'ioredis';
import { errorMessage, ProblemError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Room } from '../room/room.js';
import { quoted } from '../../common/text.js';
import { partsOf, readRoom, writeHead } from './format.js';
import type { Journal } from './journal.js';
import { RedisJournal } from './redis-journal.js';
import { stampOf, type RoomEntry, type Store } from './store.js';
import { Unreadable } from './versioned.js';

const CHECK_EVERY_MS = 500;
const AWAY = 'Redis is unavailable, so rooms cannot change until it is back.';
const INDEX = 'deckhand:rooms';
const OWNER_KEY = 'deckhand:owner-key';
const keyOf = (name: string) => `deckhand:room:${name}`;
const journalKeyOf = (name: string, run = '') =>
  run ? `deckhand:run:${run}:${name}` : `deckhand:participation:${name}`;
/** The set of a room's journals' keys, so that they can be removed with it. */
const journalsKeyOf = (name: string) => `deckhand:journals:${name}`;

/** A room is a hash: `stamp`, `head`, and a field for each part. */
const LOAD = `
  local stamp = redis.call('HGET', KEYS[1], 'stamp')
  if stamp == ARGV[1] then return 'unchanged' end
  return redis.call('HGET', KEYS[1], 'head')`;

/** Arguments: the stamp expected, the name, the time used, then fields; an empty one is deleted. */
const SAVE = `
  if (redis.call('HGET', KEYS[1], 'stamp') or '') ~= ARGV[1] then return 0 end
  redis.call('ZADD', KEYS[2], ARGV[3], ARGV[2])
  for i = 4, #ARGV, 2 do
    if ARGV[i + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[i])
    else redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  end
  return 1`;

const REMOVE = `
  if redis.call('HGET', KEYS[1], 'stamp') ~= ARGV[1] then return end
  redis.call('DEL', KEYS[1], KEYS[3], KEYS[4], unpack(redis.call('SMEMBERS', KEYS[4])))
  redis.call('ZREM', KEYS[2], ARGV[2])`;

export class RedisStore implements Store {
  readonly shared = true;
  trouble: Store['trouble'];
  private readonly checker = setInterval(() => void this.check(), CHECK_EVERY_MS).unref();
  private readonly reportedRooms = new Set<string>();
  private key: string | undefined;
  private closed = false;

  constructor(
    private readonly redis: Redis,
    private readonly log: Logger,
    private readonly onClose = () => {},
  ) {
    redis.on('close', () => this.markAway('the connection closed'));
    redis.on('ready', () => void this.check());
  }

  async ownerKey(candidate: string): Promise<string> {
    await this.ask(() => this.redis.setnx(OWNER_KEY, candidate));
    return (this.key = (await this.ask(() => this.redis.get(OWNER_KEY))) ?? candidate);
  }

  async load(name: string, known?: Room): Promise<Room | undefined> {
    const key = keyOf(name);
    const readHead = () => this.ask(() => this.redis.eval(LOAD, 1, key, stampOf(known)));
    for (let head = await readHead(); ;) {
      if (typeof head !== 'string') return undefined;
      if (head === 'unchanged') return known;
      try {
        return await readRoom(head, (id) => this.ask(() => this.redis.hget(key, id)), known);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        // A part goes missing when another server replaces it in the meantime.
        const failed = head;
        if ((head = await readHead()) === failed) throw this.unreadable(name, error);
      }
    }
  }

  async save(room: Room, previous: Room | undefined): Promise<boolean> {
    const [parts, oldParts] = [partsOf(room), partsOf(previous)];
    const fields = ['stamp', stampOf(room), 'head', writeHead(room)];
    for (const [id, part] of parts) if (!oldParts.has(id)) fields.push(id, JSON.stringify(part));
    for (const id of oldParts.keys()) if (!parts.has(id)) fields.push(id, '');
    const args = [keyOf(room.name), INDEX, stampOf(previous), room.name, room.usedAt, ...fields];
    return (await this.ask(() => this.redis.eval(SAVE, 2, ...args))) === 1;
  }

  /** Redis has it once `save` returns. */
  async flushed(): Promise<void> {}

  async remove(room: Room): Promise<void> {
    const keys = [keyOf(room.name), INDEX, journalKeyOf(room.name), journalsKeyOf(room.name)];
    await this.ask(() => this.redis.eval(REMOVE, 4, ...keys, stampOf(room), room.name));
  }

  journal(name: string, run?: string): Journal {
    const keys = [journalKeyOf(name, run), journalsKeyOf(name)];
    return new RedisJournal({
      run: (script, ...args) => this.ask(() => this.redis.eval(script, 2, ...keys, ...args)),
      refusalFor: (cause) => this.unreadable(name, cause),
      restored: () =>
        this.log.warn(
          `Redis had lost polls or questions of the room ${quoted(name)}; this server has written back what it knew.`,
        ),
    });
  }

  async list(): Promise<RoomEntry[]> {
    const flat = await this.ask(() => this.redis.zrange(INDEX, '0', '-1', 'WITHSCORES'));
    return flat.flatMap((name, i) => (i % 2 ? [] : [{ name, usedAt: Number(flat[i + 1]) }]));
  }

  count(): Promise<number> {
    return this.ask(() => this.redis.zcard(INDEX));
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.checker);
    this.redis.disconnect();
    this.onClose();
  }

  /**
   * Runs a Redis command. After one failure, all fail at once until Redis is back, so that commands
   * don't queue behind timeouts.
   */
  private async ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    try {
      if (!this.trouble) return await question();
    } catch (error) {
      this.markAway(errorMessage(error));
    }
    throw new ProblemError('unavailable', AWAY);
  }

  private markAway(why: string): void {
    if (this.trouble || this.closed) return;
    this.trouble = { sentence: AWAY, fatal: true };
    this.log.warn(
      `Redis is unavailable (${why}): viewers stay connected, and commands are refused.`,
    );
  }

  private async check(): Promise<void> {
    try {
      // The check is a write, since Redis may answer a ping while it is full or read-only. It also
      // puts the owner's key back into a Redis that restarted empty, before a new server makes
      // another.
      await (this.key ? this.redis.setnx(OWNER_KEY, this.key) : this.redis.zrem(INDEX, ''));
    } catch (error) {
      return this.markAway(errorMessage(error));
    }
    if (this.trouble) this.log.info('Redis is back.');
    this.trouble = undefined;
  }

  private unreadable(name: string, { message }: Unreadable): ProblemError {
    if (!this.reportedRooms.has(name)) {
      this.log.warn(
        `The room ${quoted(name)} in Redis can't be used (${message}); it is left as it is.`,
      );
    }
    this.reportedRooms.add(name);
    return new ProblemError('unavailable', `This room's stored data can't be used: ${message}.`);
  }
}
