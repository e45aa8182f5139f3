import { randomText } from '../../common/secrets.js';
import type { Journal, JournalNews } from './journal.js';

/**
 * A journal is a list whose first item is its edition, which each rewrite changes. Arguments: the
 * edition and the length that were last seen, an edition for a new list, and the line to add, if any.
 * A list that is gone or shorter has been lost by Redis, and isn't added to.
 */
const SYNC = `
  local edition, length = redis.call('LINDEX', KEYS[1], 0) or '', redis.call('LLEN', KEYS[1])
  local same, seen = edition == ARGV[1], tonumber(ARGV[2])
  if length < seen and (same or length == 0) then return {edition, length, 'lost', {}} end
  local lines = redis.call('LRANGE', KEYS[1], same and seen or 1, -1)
  if ARGV[4] ~= '' then
    if length == 0 then edition = ARGV[3] redis.call('RPUSH', KEYS[1], edition) end
    length = redis.call('RPUSH', KEYS[1], ARGV[4])
  end
  return {edition, length, same and 'more' or 'whole', lines}`;

const REWRITE = `
  if (redis.call('LINDEX', KEYS[1], 0) or '') ~= ARGV[1] then return 0 end
  if redis.call('LLEN', KEYS[1]) ~= tonumber(ARGV[2]) then return 0 end
  redis.call('RPUSH', KEYS[1], ARGV[3], ARGV[4])
  redis.call('LTRIM', KEYS[1], -2, -1)
  return 1`;

type SyncReply = [edition: string, length: number, kind: 'more' | 'whole' | 'lost', string[]];
type RunScript = (script: string, ...args: (string | number)[]) => Promise<unknown>;

/** Servers add to it without waiting for each other, and all read the lines in one order. */
export class RedisJournal implements Journal {
  private seen = { edition: '', length: 0 };
  /** What Redis holds, while that is less than was seen. */
  private remains: typeof this.seen | undefined;

  constructor(
    private readonly run: RunScript,
    private readonly refusalFor: (cause: Error) => Error,
  ) {}

  get incomplete(): boolean {
    return this.remains !== undefined;
  }

  async sync(line = ''): Promise<JournalNews> {
    const reply = await this.run(SYNC, this.seen.edition, this.seen.length, randomText(6), line);
    const [edition, length, kind, lines] = reply as SyncReply;
    this.remains = kind === 'lost' ? { edition, length } : undefined;
    if (!this.remains) this.seen = { edition, length };
    return { lines, whole: kind === 'whole' };
  }

  async rewrite(line: string): Promise<boolean> {
    const [old, edition] = [this.remains ?? this.seen, randomText(6)];
    if ((await this.run(REWRITE, old.edition, old.length, edition, line)) !== 1) return false;
    this.seen = { edition, length: 2 };
    this.remains = undefined;
    return true;
  }

  /** A newer server may be using it, so it is left as it is. */
  async setAside(cause: Error): Promise<void> {
    this.seen = { edition: '', length: 0 };
    throw this.refusalFor(cause);
  }
}
