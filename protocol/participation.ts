/** Polls, questions, pace and reactions: what the audience sends back. See docs/audience.md. */
import type { SlideTime } from './runs.js';

/** Anyone can make up voter ids, so each room has a cap on everything that a voter can add. */
export const PARTICIPATION_LIMITS = {
  voterLength: { least: 16, most: 64 },
  questionLength: 300,
  optionLength: 200,
  options: 12,
  wordLength: 40,

  polls: 500,
  votersPerPoll: 20_000,
  wordsPerPoll: 1_000,
  answers: 200_000,
  questions: 500,
  /** Only unanswered questions count. */
  questionsPerVoter: 5,
  upvotes: 100_000,
  reactions: 100_000,
  paceVoters: 20_000,
  /** Messages that wait for the store. */
  backlog: 20_000,
} as const;

export const POLL_KINDS = ['one', 'several', 'rating', 'words'] as const;
export type PollKind = (typeof POLL_KINDS)[number];
export const RATINGS = ['1', '2', '3', '4', '5'];

/** `show` and `hide` are for the stage; `end` takes it off every screen, and keeps its answers. */
export const POLL_ACTIONS = ['close', 'reopen', 'reveal', 'reset', 'show', 'hide', 'end'] as const;
export type PollAction = (typeof POLL_ACTIONS)[number];

/** Whose questions viewers see besides their own: everyone's at once, approved ones, or none. */
export const VISIBILITIES = ['public', 'approved', 'private'] as const;
export type Visibility = (typeof VISIBILITIES)[number];

export const lessPublic = (a: Visibility, b: Visibility): Visibility =>
  VISIBILITIES.indexOf(a) > VISIBILITIES.indexOf(b) ? a : b;

export const QUESTION_ACTIONS = [
  'approve',
  'show',
  'hide',
  'answered',
  'dismiss',
  'silence',
] as const;
export type QuestionAction = (typeof QUESTION_ACTIONS)[number];

export const PACES = ['fast', 'lost'] as const;
export type Pace = (typeof PACES)[number];
/** A vote on the pace expires after this long, unless the voter repeats it. */
export const PACE_LIFE_MS = 2 * 60_000;

export const REACTIONS = ['clap', 'love', 'laugh', 'wow'] as const;
export type Reaction = (typeof REACTIONS)[number];
export const REACTION_SIGNS: Record<Reaction, string> = {
  clap: '👏',
  love: '❤️',
  laugh: '😄',
  wow: '😮',
};

export interface PollDraft {
  question: string;
  /** A rating and a word cloud need none. */
  options?: string[];
  /** `one` by default. */
  kind?: PollKind;
  /** The right options, from 0. */
  correct?: number[];
  /** Tells apart polls that read the same, which are otherwise one poll. */
  key?: string;
}

export type ParticipationCommand =
  | ({ type: 'poll' } & PollDraft)
  /** With `poll`, an id, it never acts on another poll that has been opened meanwhile. */
  | { type: 'poll-action'; action: PollAction; poll?: string }
  | { type: 'strike-word'; word: string }
  | { type: 'questions'; on: boolean; visibility?: Visibility }
  | { type: 'question-action'; question: string; action: QuestionAction }
  /** Deletes those that nobody has approved, answered or upvoted, other than their author. */
  | { type: 'dismiss-questions' }
  | { type: 'reactions'; on: boolean }
  | { type: 'clear-results' };

export interface Poll {
  id: string;
  /** When it was first opened, or last reset. Answers to an earlier round no longer count. */
  round: number;
  kind: PollKind;
  question: string;
  /** For a word cloud, the commonest words, which are as private as the counts. */
  options: string[];
  phase: 'open' | 'closed' | 'revealed';
  /** Whether the stage shows it, which it does until the next move. */
  onStage: boolean;
  /** This and the rest are null for viewers and the stage until the reveal. */
  counts: number[] | null;
  answered: number | null;
  correct: number[] | null;
  /** Null unless it is a rating that has answers. */
  mean: number | null;
}

export interface Floor {
  /** Whether viewers may ask, and say how the pace is. */
  questions: boolean;
  visibility: Visibility;
  reactions: boolean;
  /** Presenters only: the question that is on the stage. */
  shown: { id: string; text: string } | null;
}

export interface Question {
  id: string;
  text: string;
  votes: number;
  approved: boolean;
  answered: boolean;
  /** Whether viewers other than its author may see it now. */
  public: boolean;
}

export interface ViewedQuestion extends Question {
  own: boolean;
  upvoted: boolean;
}

export interface Moderation {
  /** The unanswered questions with the most votes. */
  questions: Question[];
  /** How many unanswered questions there are in all. */
  unanswered: number;
  /** How many questions `dismiss-questions` would delete. */
  dismissible: number;
  /** The questions of the current slide's revealed polls. Opening one again shows its chart. */
  revealed: string[];
  /** How many of the audience's connections are a second or later tab of one browser. */
  extraTabs: number;
  pace: Record<Pace, number>;
  /** The reactions to the current slide. */
  reactions: Partial<Record<Reaction, number>>;
}

export interface Answer {
  poll: string;
  round?: number;
  choices?: number[];
  text?: string;
}

export interface ParticipationEvents {
  /** On connect and on change. Only remotes hear of each new count. */
  poll(poll: Poll | null): void;
  /** On connect and on change. Null while there is nothing to offer or show. */
  floor(floor: Floor | null): void;
  /** The answer that counts for this voter: after the `poll` that it is for, and on each change. */
  'own-answer'(answer: Answer): void;
  /** For those who have sent `watch-questions`. */
  questions(questions: ViewedQuestion[]): void;
  /** Remotes only, on connect and on change. */
  moderation(moderation: Moderation): void;
}

/** Each is acknowledged with null once it is stored, or with a problem, and is safe to repeat. */
export interface VoterMessages {
  answer: Answer;
  /** `visibility` is what the asker was told. The question is never more public than that. */
  ask: { text: string; visibility?: Visibility };
  upvote: { question: string; on: boolean };
  pace: { pace: Pace | null };
  react: { reaction: Reaction };
}

/** The slide that the room was on. */
export interface OnSlide {
  slide: number;
  slideTitle: string;
}

export interface PollResult extends OnSlide, Pick<Poll, 'id' | 'kind' | 'question' | 'options'> {
  counts: number[];
  answered: number;
  correct: number[];
  mean: number | null;
  openedAt: number;
}

export interface Results {
  polls: PollResult[];
  questions: (Omit<Question, 'public'> & OnSlide & { askedAt: number })[];
  reactions: (OnSlide & { reaction: Reaction; count: number })[];
  /** The time that the timer counted on each slide. */
  slides: SlideTime[];
}
