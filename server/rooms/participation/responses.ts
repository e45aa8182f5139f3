import { LIMITS } from '../../../protocol/limits.js';
import type { Change, Entry, Snapshot } from './entries.js';
import { Feedback } from './feedback.js';
import { Polls } from './polls.js';
import { Questions } from './questions.js';

/**
 * All that a room's audience has sent back. It follows from the entries alone, with no clock or
 * store, so servers that read one journal agree on every count and every refusal.
 */
export class Responses {
  polls: Polls;
  questions: Questions;
  feedback: Feedback;
  /** What covers the stage. */
  staged: Snapshot['staged'];
  /** The idempotency keys of the latest commands. */
  private applied: string[];

  constructor(snapshot?: Snapshot) {
    this.polls = new Polls(snapshot?.polls);
    this.questions = new Questions(snapshot?.questions);
    this.feedback = new Feedback(snapshot?.feedback);
    this.staged = snapshot?.staged ?? null;
    this.applied = snapshot?.applied ?? [];
  }

  /** About how many entries it would take to get here. */
  get size(): number {
    const { polls, questions, feedback } = this;
    return polls.answerCount + questions.upvoteCount + feedback.reactionCount + feedback.paces.size;
  }

  toSnapshot(): Snapshot {
    return {
      polls: this.polls.toStored(),
      questions: this.questions.toStored(),
      feedback: this.feedback.toStored(),
      staged: this.staged,
      applied: this.applied,
    };
  }

  /** Changes nothing. Throws a `ProblemError` for an entry that is refused. */
  check(entry: Entry): Change {
    const key = 'idempotencyKey' in entry ? entry.idempotencyKey : undefined;
    if (key && this.applied.includes(key)) return () => {};
    const change = this.changeFor(entry);
    return () => {
      change();
      if (key) this.applied = [...this.applied.slice(1 - LIMITS.idempotencyKeys), key];
      if (!('voter' in entry)) this.updateStage(entry);
    };
  }

  private changeFor(entry: Entry): Change {
    const { polls, questions, feedback } = this;
    switch (entry.type) {
      case 'answer':
        if (typeof entry.choice === 'string') questions.requireNotSilenced(entry.voter);
        return polls.answer(entry);
      case 'ask':
        return questions.ask(entry);
      case 'upvote':
        return questions.upvote(entry);
      case 'pace':
        questions.requireOpen();
        return feedback.pace(entry);
      case 'react':
        return feedback.react(entry);
      case 'poll':
        return polls.open(entry);
      case 'poll-action':
        return polls.act(entry);
      case 'strike-word':
        return polls.strike(entry.word);
      case 'questions':
        return () => {
          questions.open = entry.on;
          questions.visibility = entry.visibility ?? questions.visibility;
          if (!entry.on) feedback.paces.clear();
        };
      case 'question-action':
        return questions.act(entry.question, entry.action);
      case 'dismiss-questions':
        return questions.dismissNew(entry);
      case 'reactions':
        return () => (feedback.takesReactions = entry.on);
      case 'clear-results':
        return () => {
          this.polls = new Polls();
          this.questions = new Questions({ ...questions.toStored(), all: [], silenced: [] });
          this.feedback = new Feedback({ ...feedback.toStored(), paces: [], reactions: [] });
        };
      case 'moved':
        return () => {
          if (this.staged?.moment.version !== entry.moment.version) return;
          this.staged = null;
          if (polls.phase === 'revealed') polls.current = undefined;
        };
    }
  }

  private updateStage(entry: Exclude<Entry, { voter: string }>): void {
    const { moment } = entry;
    if (entry.type === 'poll') this.staged = { question: null, moment };
    if (entry.type === 'poll-action' && (entry.action === 'reveal' || entry.action === 'show')) {
      this.staged = { question: null, moment };
    }
    if (entry.type === 'poll-action' && entry.action === 'hide' && !this.staged?.question) {
      this.staged = null;
    }
    if (entry.type === 'question-action') {
      const { question, action } = entry;
      if (action === 'show') this.staged = { question, moment };
      const isDone = action === 'hide' || action === 'answered';
      if (isDone && this.staged?.question === question) this.staged = null;
    }
    if (!this.staged) return;
    const { question } = this.staged;
    if (question === null ? !this.polls.current : !this.questions.all.has(question)) {
      this.staged = null;
    }
  }
}
