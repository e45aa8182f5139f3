/**
 * The stored form of polls and questions. Each line of a room's journal is a batch of entries, or a
 * snapshot that replaces all lines before it. These schemas check shapes but not limits, so that
 * what was stored still opens if a limit changes.
 */
import { z } from 'zod';
import {
  PACES,
  POLL_ACTIONS,
  POLL_KINDS,
  QUESTION_ACTIONS,
  REACTIONS,
  VISIBILITIES,
} from '../../../protocol/participation.js';
import type { Format, Migration } from '../store/versioned.js';

const [text, number, flag] = [z.string(), z.number(), z.boolean()];
const [texts, numbers] = [z.array(text), z.array(number)];
const onSlide = { slide: number, slideTitle: text };

/** Records where a room stood, so that a later move can be recognised. Format 1 had no `scene`. */
const moment = z.object({
  page: text.nullable(),
  step: number,
  version: number,
  scene: number.optional(),
});
const choice = z.union([numbers, text]);
const visibility = z.enum(VISIBILITIES);
/**
 * Marks an entry from format 1, which must be replayed by the rules that held when it was written.
 */
const formerRules = flag.optional();
const pollFacts = {
  id: text,
  kind: z.enum(POLL_KINDS),
  question: text,
  options: texts,
  correct: numbers,
  ...onSlide,
};

const byVoter = <const Type extends string, Shape extends z.ZodRawShape>(type: Type, own: Shape) =>
  z.object({ type: z.literal(type), voter: text, ...own });
const bySpeaker = <const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  own: Shape,
) =>
  z.object({ type: z.literal(type), at: number, moment, idempotencyKey: text.optional(), ...own });

const entry = z.discriminatedUnion('type', [
  byVoter('answer', { poll: text, round: number.optional(), choice }),
  byVoter('ask', { id: text, text, at: number, visibility: visibility.optional(), ...onSlide }),
  byVoter('upvote', { question: text, on: flag, formerRules }),
  byVoter('pace', { pace: z.enum(PACES).nullable(), at: number }),
  byVoter('react', { reaction: z.enum(REACTIONS), ...onSlide }),
  bySpeaker('poll', { poll: z.object(pollFacts), formerRules }),
  bySpeaker('poll-action', { action: z.enum(POLL_ACTIONS), poll: text.optional() }),
  bySpeaker('strike-word', { word: text }),
  bySpeaker('questions', { on: flag, visibility: visibility.optional() }),
  bySpeaker('question-action', { question: text, action: z.enum(QUESTION_ACTIONS) }),
  bySpeaker('dismiss-questions', { formerRules }),
  bySpeaker('reactions', { on: flag }),
  bySpeaker('clear-results', {}),
  /** The room has moved since `moment`, when something was put on the stage. */
  z.object({ type: z.literal('moved'), moment }),
]);

const storedPoll = z.object({
  ...pollFacts,
  round: number,
  revealed: flag,
  struck: texts,
  answers: z.array(z.tuple([text, choice])),
  spellings: texts,
});

const storedQuestion = z.object({
  id: text,
  text,
  voter: text,
  askedAt: number,
  askedUnder: visibility,
  approved: flag,
  answered: flag,
  upvoters: texts,
  ...onSlide,
});

const snapshot = z.object({
  polls: z.object({
    all: z.array(storedPoll),
    current: text.nullable(),
    phase: z.enum(['open', 'closed', 'revealed']),
  }),
  questions: z.object({
    open: flag,
    visibility,
    all: z.array(storedQuestion),
    silenced: texts,
  }),
  feedback: z.object({
    takesReactions: flag,
    paces: z.array(z.tuple([text, z.object({ pace: z.enum(PACES), at: number })])),
    reactions: z.array(z.object({ reaction: z.enum(REACTIONS), voters: texts, ...onSlide })),
  }),
  /** What the stage shows: a question's id, or null for the current poll. */
  staged: z.object({ question: text.nullable(), moment }).nullable(),
  applied: texts,
});

const line = z.union([z.object({ entries: z.array(entry) }), z.object({ snapshot })]);

const fromFormat1: Migration = (old) => {
  const { entries, snapshot } = old as { entries?: object[]; snapshot: Snapshot };
  if (entries) return { entries: entries.map((entry) => ({ ...entry, formerRules: true })) };
  const { polls, questions } = snapshot;
  const isRevealed = (id: string) => id === polls.current && polls.phase === 'revealed';
  return {
    snapshot: {
      ...snapshot,
      polls: { ...polls, all: polls.all.map((one) => ({ ...one, revealed: isRevealed(one.id) })) },
      // Format 1 didn't record who an asker was told would see the question, so its questions wait
      // for approval.
      questions: {
        ...questions,
        all: questions.all.map((one) => ({ ...one, askedUnder: 'approved' })),
      },
    },
  };
};

export const LINE_FORMAT: Format<z.infer<typeof line>> = { shape: line, migrations: [fromFormat1] };

export type Entry = z.infer<typeof entry>;
export type EntryOf<Type extends Entry['type']> = Extract<Entry, { type: Type }>;
export type Snapshot = z.infer<typeof snapshot>;
export type StoredPoll = z.infer<typeof storedPoll>;
export type StoredQuestion = z.infer<typeof storedQuestion>;
export type Choice = z.infer<typeof choice>;

/**
 * Each rule checks an entry, and either throws a `ProblemError` or returns one of these. Calling it
 * makes the change, and can't fail.
 */
export type Change = () => void;
