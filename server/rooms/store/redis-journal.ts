/**
 * A journal in Redis is a list. Its first item is its edition, which each rewrite changes, and which
 * starts with the number of items that rewrites have dropped so far. That number plus the list's
 * length is the journal's progress. It never falls, unless Redis has lost data.
 */
import { randomText } from '../../common/secrets.js';
import type { Journal, JournalNews } from './journal.js';

/**
 * Arguments: the edition, length and progress that were last seen, an edition for a new list, and the
 * line to add, if any. A list that has fallen behind is not added to.
 */
const SYNC = `
  local edition, length = redis.call('LINDEX', KEYS[1], 0) or '', redis.call('LLEN', KEYS[1])
  local dropped = tonumber(string.match(edition, '^(%d+):')) or 0
  if dropped + length < tonumber(ARGV[3]) then return {edition, length, dropped, 'lost', {}} end
  local same = edition == ARGV[1]
  local lines = redis.call('LRANGE', KEYS[1], same and ARGV[2] or 1, -1)
  if ARGV[5] ~= '' then
    if length == 0 then
      edition = ARGV[4]
      redis.call('RPUSH', KEYS[1], edition)
      redis.call('SADD', KEYS[2], KEYS[1])
    end
    length = redis.call('RPUSH', KEYS[1], ARGV[5])
  end
  return {edition, length, dropped, same and 'more' or 'whole', lines}`;

/** Arguments: the edition and length that it must still have, the new edition, and its one line. */
const REWRITE = `
  if (redis.call('LINDEX', KEYS[1], 0) or '') ~= ARGV[1] then return 0 end
  if redis.call('LLEN', KEYS[1]) ~= tonumber(ARGV[2]) then return 0 end
  redis.call('RPUSH', KEYS[1], ARGV[3], ARGV[4])
  redis.call('LTRIM', KEYS[1], -2, -1)
  redis.call('SADD', KEYS[2], KEYS[1])
  return 1`;

/** The length of a list that was just rewritten: its edition and one line. */
const REWRITTEN_LENGTH = 2;
const NOTHING_SEEN = { edition: '', length: 0, progress: 0 };

type SyncReply = [
  edition: string,
  length: number,
  dropped: number,
  kind: 'more' | 'whole' | 'lost',
  lines: string[],
];

export interface JournalHost {
  run(script: string, ...args: (string | number)[]): Promise<unknown>;
  refusalFor(cause: Error): Error;
  /** Called when this server has written back what Redis had lost. */
  restored(): void;
}

/** Servers add to it without waiting for each other, and all read the lines in one order. */
export class RedisJournal implements Journal {
  private seen = NOTHING_SEEN;
  /** What Redis holds, while that is less than was seen. */
  private remains: { edition: string; length: number } | undefined;

  constructor(private readonly host: JournalHost) {}

  get incomplete(): boolean {
    return this.remains !== undefined;
  }

  async sync(line = ''): Promise<JournalNews> {
    const { seen } = this;
    const args = [seen.edition, seen.length, seen.progress, randomText(6), line];
    const reply = (await this.host.run(SYNC, ...args)) as SyncReply;
    const [edition, length, dropped, kind, lines] = reply;
    if (kind === 'lost') {
      this.remains = { edition, length };
      // The line is applied all the same, which puts this server ahead of the others.
      if (line) this.seen = { ...seen, progress: seen.progress + 1 };
    } else {
      this.remains = undefined;
      this.seen = { edition, length, progress: dropped + length };
    }
    return { lines, whole: kind === 'whole' };
  }

  async rewrite(line: string): Promise<boolean> {
    const old = this.remains ?? this.seen;
    const progress = Math.max(this.seen.progress, REWRITTEN_LENGTH);
    const edition = `${progress - REWRITTEN_LENGTH}:${randomText(6)}`;
    if ((await this.host.run(REWRITE, old.edition, old.length, edition, line)) !== 1) return false;
    if (this.remains) this.host.restored();
    this.seen = { edition, length: REWRITTEN_LENGTH, progress };
    this.remains = undefined;
    return true;
  }

  /** Refuses instead of moving the journal, because a newer server may be using it. */
  async setAside(cause: Error): Promise<void> {
    this.seen = NOTHING_SEEN;
    throw this.host.refusalFor(cause);
  }
}
