import {
  PARTICIPATION_LIMITS as LIMITS,
  type PollResult,
} from '../../../protocol/participation.js';
import { ProblemError } from '../../common/errors.js';
import { requireBelow } from './caps.js';
import type { Choice, EntryOf, StoredPoll } from './entries.js';

type Facts = EntryOf<'poll'>['poll'];

const wordKey = (word: string) => word.normalize('NFKC').toLowerCase();
const invalid = (sentence: string) => new ProblemError('invalid', sentence);

/** One poll's answers: one for each voter, and the counts that follow from them. */
export class Tally {
  /** Whether the hall has seen the results since the poll last took answers. */
  revealed = false;
  readonly answers = new Map<string, Choice>();
  private readonly counts: number[];
  /** The words, keyed by `wordKey`. Each keeps the spelling in which it was first sent. */
  private readonly words = new Map<string, { word: string; count: number }>();

  constructor(
    public facts: Facts,
    readonly round: number,
    readonly struck = new Set<string>(),
  ) {
    this.counts = facts.options.map(() => 0);
  }

  static from({ round, revealed, struck, answers, spellings, ...facts }: StoredPoll): Tally {
    const tally = new Tally(facts, round, new Set(struck));
    tally.revealed = revealed;
    for (const word of spellings) tally.words.set(wordKey(word), { word, count: 0 });
    for (const [voter, choice] of answers) tally.set(voter, choice);
    return tally;
  }

  toStored(): StoredPoll {
    const { facts, round, revealed, struck, answers, words } = this;
    const spellings = Array.from(words.values(), ({ word }) => word);
    return { ...facts, round, revealed, struck: [...struck], answers: [...answers], spellings };
  }

  check(voter: string, choice: Choice): void {
    const { kind, options } = this.facts;
    if (typeof choice === 'string') {
      if (kind !== 'words') throw invalid('This poll takes choices, not text.');
      if (!this.words.has(wordKey(choice))) {
        requireBelow(this.words.size, LIMITS.wordsPerPoll, 'different words in a poll');
      }
    } else if (kind === 'words') throw invalid('This poll takes text, not choices.');
    else if (kind !== 'several' && choice.length > 1) throw invalid('This poll takes one choice.');
    else if (choice.some((index) => index >= options.length)) {
      throw invalid(`This poll's choices are 0 to ${options.length - 1}.`);
    }
    if (!this.answers.has(voter)) {
      requireBelow(this.answers.size, LIMITS.votersPerPoll, 'voters in a poll');
    }
  }

  set(voter: string, choice: Choice): void {
    const earlier = this.answers.get(voter);
    this.count(choice, 1);
    if (earlier !== undefined) this.count(earlier, -1);
    this.answers.set(voter, choice);
  }

  strike(word: string): void {
    this.struck.add(wordKey(word));
  }

  result(mostWords = Infinity): PollResult {
    const { facts, round: openedAt, counts } = this;
    const answered = this.answers.size;
    const sum = counts.reduce((total, count, index) => total + count * (index + 1), 0);
    const mean = facts.kind === 'rating' && answered > 0 ? sum / answered : null;
    const result = { ...facts, counts: [...counts], answered, mean, openedAt };
    if (facts.kind !== 'words') return result;
    const words = [...this.words]
      .flatMap(([key, word]) => (this.struck.has(key) ? [] : word))
      .sort((a, b) => b.count - a.count)
      .slice(0, mostWords);
    return {
      ...result,
      options: words.map(({ word }) => word),
      counts: words.map(({ count }) => count),
    };
  }

  private count(choice: Choice, change: 1 | -1): void {
    if (typeof choice !== 'string') {
      for (const index of choice) this.counts[index] = (this.counts[index] ?? 0) + change;
      return;
    }
    const key = wordKey(choice);
    const word = this.words.get(key) ?? { word: choice, count: 0 };
    if ((word.count += change) > 0) this.words.set(key, word);
    else this.words.delete(key);
  }
}
