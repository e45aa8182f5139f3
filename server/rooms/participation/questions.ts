import {
  lessPublic,
  PARTICIPATION_LIMITS as LIMITS,
  type QuestionAction,
  type Visibility,
} from '../../../protocol/participation.js';
import { ProblemError, tooMuch } from '../../common/errors.js';
import { requireBelow } from './caps.js';
import type { Change, EntryOf, Snapshot, StoredQuestion } from './entries.js';

export type AskedQuestion = Omit<StoredQuestion, 'upvoters'> & { upvoters: Set<string> };

/** A room's questions, and who may ask and see them. */
export class Questions {
  open = false;
  visibility: Visibility = 'approved';
  readonly all = new Map<string, AskedQuestion>();
  upvoteCount = 0;
  private readonly silenced: Set<string>;

  constructor(stored?: Snapshot['questions']) {
    this.silenced = new Set(stored?.silenced);
    if (!stored) return;
    this.open = stored.open;
    this.visibility = stored.visibility;
    for (const question of stored.all) {
      this.all.set(question.id, { ...question, upvoters: new Set(question.upvoters) });
      this.upvoteCount += question.upvoters.length;
    }
  }

  toStored(): Snapshot['questions'] {
    const { open, visibility, silenced } = this;
    const all = Array.from(this.all.values(), (one) => ({ ...one, upvoters: [...one.upvoters] }));
    return { open, visibility, all, silenced: [...silenced] };
  }

  /** A question is never more public than when it was asked, unless the speaker approves it. */
  isPublic({ approved, askedUnder }: AskedQuestion): boolean {
    if (approved) return this.visibility !== 'private';
    return this.visibility === 'public' && askedUnder === 'public';
  }

  /** The questions that neither the speaker nor another viewer has shown any interest in. */
  unnoticed(): AskedQuestion[] {
    const hasSupport = ({ upvoters, voter }: AskedQuestion) =>
      upvoters.size > Number(upvoters.has(voter));
    return this.unhandled().filter((question) => !hasSupport(question));
  }

  requireOpen(): void {
    if (!this.open) throw new ProblemError('forbidden', 'The speaker is not taking questions now.');
  }

  requireNotSilenced(voter: string): void {
    if (!this.silenced.has(voter)) return;
    throw new ProblemError('forbidden', 'The speaker is taking no more text from this browser.');
  }

  ask({ id, text, voter, at, visibility, slide, slideTitle }: EntryOf<'ask'>): Change {
    const waiting = this.unansweredBy(voter);
    // The browser sends a question again if the acknowledgement was lost.
    if (waiting.some((question) => question.text === text)) return () => {};
    this.requireOpen();
    this.requireNotSilenced(voter);
    if (waiting.length >= LIMITS.questionsPerVoter) {
      throw tooMuch(`You have ${waiting.length} questions waiting, which is the limit.`);
    }
    requireBelow(this.all.size, LIMITS.questions, 'questions in a room');
    const askedUnder = lessPublic(this.visibility, visibility ?? this.visibility);
    const question = { id, text, voter, askedAt: at, askedUnder, slide, slideTitle };
    return () =>
      this.all.set(id, { ...question, approved: false, answered: false, upvoters: new Set() });
  }

  upvote({ question: id, voter, on, formerRules }: EntryOf<'upvote'>): Change {
    this.requireOpen();
    const question = this.all.get(id);
    const wasPublic = formerRules && this.visibility === 'public';
    if (!question || !(wasPublic || this.isPublic(question))) throw gone();
    const { upvoters } = question;
    if (upvoters.has(voter) === on) return () => {};
    if (on) requireBelow(this.upvoteCount, LIMITS.upvotes, 'upvotes in a room');
    return () => {
      upvoters[on ? 'add' : 'delete'](voter);
      this.upvoteCount += on ? 1 : -1;
    };
  }

  act(id: string, action: QuestionAction): Change {
    const question = this.all.get(id);
    // Two presenters may dismiss it at once.
    if (!question && action === 'dismiss') return () => {};
    if (!question) throw gone();
    return () => {
      if (action === 'approve' || action === 'show') question.approved = true;
      if (action === 'answered') question.answered = true;
      if (action === 'dismiss' || action === 'silence') this.dismiss([question]);
      if (action !== 'silence') return;
      this.silenced.add(question.voter);
      this.dismiss(this.unansweredBy(question.voter));
    };
  }

  dismissNew({ formerRules }: EntryOf<'dismiss-questions'>): Change {
    return () => this.dismiss(formerRules ? this.unhandled() : this.unnoticed());
  }

  private unhandled(): AskedQuestion[] {
    return [...this.all.values()].filter(({ approved, answered }) => !approved && !answered);
  }

  /**
   * Dismissed questions are deleted, so that a speaker can get back under the limit after a flood.
   */
  private dismiss(questions: AskedQuestion[]): void {
    for (const { id, upvoters } of questions) {
      this.all.delete(id);
      this.upvoteCount -= upvoters.size;
    }
  }

  private unansweredBy(voter: string): AskedQuestion[] {
    return [...this.all.values()].filter((one) => one.voter === voter && !one.answered);
  }
}

const gone = () => new ProblemError('not-found', 'That question is no longer there.');
