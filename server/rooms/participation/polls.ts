import { PARTICIPATION_LIMITS as LIMITS, type Poll } from '../../../protocol/participation.js';
import { ProblemError } from '../../common/errors.js';
import { requireBelow } from './caps.js';
import type { Change, EntryOf, Snapshot } from './entries.js';
import { Tally } from './tally.js';

/** A room's polls, of which one at a time is on the audience's screens. */
export class Polls {
  readonly all = new Map<string, Tally>();
  current: Tally | undefined;
  phase: Poll['phase'] = 'closed';
  answerCount = 0;

  constructor(stored?: Snapshot['polls']) {
    if (!stored) return;
    for (const poll of stored.all) {
      this.all.set(poll.id, Tally.from(poll));
      this.answerCount += poll.answers.length;
    }
    this.current = this.all.get(stored.current ?? '');
    this.phase = stored.phase;
  }

  toStored(): Snapshot['polls'] {
    const all = Array.from(this.all.values(), (tally) => tally.toStored());
    return { all, current: this.current?.facts.id ?? null, phase: this.phase };
  }

  /** A poll that was asked before keeps its answers. If it was revealed, it only shows them again. */
  open({ poll, at, formerRules }: EntryOf<'poll'>): Change {
    const known = this.all.get(poll.id);
    if (!known) requireBelow(this.all.size, LIMITS.polls, 'polls in a room');
    return () => {
      if (known) known.facts = poll;
      if (known && formerRules) known.revealed = false;
      this.begin(known ?? new Tally(poll, at));
    };
  }

  act({ action, poll, at }: EntryOf<'poll-action'>): Change {
    const isForAnother = poll !== undefined && poll !== this.current?.facts.id;
    if (action === 'end') return isForAnother ? () => {} : () => (this.current = undefined);
    if (isForAnother) throw new ProblemError('not-found', 'That poll is no longer running.');
    const tally = this.requireCurrent();
    const { facts, round, struck, answers } = tally;
    return () => {
      if (action === 'close' && this.phase === 'open') this.phase = 'closed';
      if (action === 'reopen') this.phase = 'open';
      if (action === 'reveal') this.phase = 'revealed';
      tally.revealed = this.phase === 'revealed';
      if (action !== 'reset') return;
      this.answerCount -= answers.size;
      this.begin(new Tally(facts, Math.max(at, round + 1), struck));
    };
  }

  strike(word: string): Change {
    const tally = this.requireCurrent();
    if (tally.facts.kind !== 'words') throw new ProblemError('invalid', 'This poll has no words.');
    requireBelow(tally.struck.size, LIMITS.wordsPerPoll, 'struck words in a poll');
    return () => tally.strike(word);
  }

  answer({ poll, round, voter, choice }: EntryOf<'answer'>): Change {
    const tally = this.all.get(poll);
    if (!tally) throw new ProblemError('not-found', 'There is no such poll.');
    if (round !== undefined && round !== tally.round) {
      throw new ProblemError('too-late', 'The poll has been started again.');
    }
    const earlier = tally.answers.get(voter);
    if (tally !== this.current || this.phase !== 'open') {
      // The same answer again means that it was counted, and only the acknowledgement was lost.
      if (earlier !== undefined && String(earlier) === String(choice)) return () => {};
      throw new ProblemError('too-late', 'The poll has closed.');
    }
    tally.check(voter, choice);
    if (earlier === undefined) requireBelow(this.answerCount, LIMITS.answers, 'answers in a room');
    return () => {
      tally.set(voter, choice);
      if (earlier === undefined) this.answerCount++;
    };
  }

  private begin(tally: Tally): void {
    this.all.set(tally.facts.id, tally);
    this.current = tally;
    this.phase = tally.revealed ? 'revealed' : 'open';
  }

  private requireCurrent(): Tally {
    if (!this.current) throw new ProblemError('not-found', 'No poll is running.');
    return this.current;
  }
}
