import type { Command } from '../../../protocol/messages.js';
import {
  RATINGS,
  type OnSlide,
  type ParticipationCommand,
  type PollDraft,
} from '../../../protocol/participation.js';
import { hash } from '../../common/secrets.js';
import { ProblemError } from '../../common/errors.js';
import { FIRST_DECK, slideOf, type Room, type Run } from '../room/room.js';
import type { Entry, EntryOf } from './entries.js';

const TYPES: Record<ParticipationCommand['type'], true> = {
  poll: true,
  'poll-action': true,
  'strike-word': true,
  questions: true,
  'question-action': true,
  'dismiss-questions': true,
  reactions: true,
  'clear-results': true,
};

/** What the end of a talk does to polls and questions. */
export const CLOSING: ParticipationCommand[] = [
  { type: 'poll-action', action: 'end' },
  { type: 'questions', on: false },
  { type: 'reactions', on: false },
];

export function isParticipationCommand(
  command: Command | ParticipationCommand,
): command is ParticipationCommand {
  return Object.hasOwn(TYPES, command.type);
}

/** Names a run's journal. That of the first deck's first run is ''. */
export function runOf({ run }: { run: Run }): string {
  return run.id === FIRST_DECK ? '' : run.id;
}

export function putsOnStage(command: ParticipationCommand): boolean {
  return (
    command.type === 'poll' || ('action' in command && ['show', 'reveal'].includes(command.action))
  );
}

export function onSlide(room: Room): OnSlide {
  const slide = slideOf(room);
  return { slide, slideTitle: room.outline?.[slide - 1]?.title ?? '' };
}

export function entryFor(
  command: ParticipationCommand,
  room: Room,
  idempotencyKey?: string,
): Entry {
  const moment = { page: room.page, step: room.step, version: room.version, scene: room.scene };
  const context = { at: Date.now(), moment, idempotencyKey };
  if (command.type !== 'poll') return { ...command, ...context };
  return { type: 'poll', poll: pollFrom(command, room), ...context };
}

function pollFrom(draft: PollDraft, room: Room): EntryOf<'poll'>['poll'] {
  const { kind = 'one', key = '' } = draft;
  const question = draft.question.trim();
  const given = draft.options?.map((option) => option.trim()) ?? [];
  const options = kind === 'rating' ? RATINGS : kind === 'words' ? [] : given;
  const correct = [...new Set(draft.correct)];
  const refuse = (fault: string) => new ProblemError('invalid', `The poll ${fault}.`);
  if (!question) throw refuse('needs a question');
  if (kind !== 'words' && options.length < 2) throw refuse('needs at least two options');
  if (options.includes('')) throw refuse('has an empty option');
  if (correct.some((index) => index >= options.length)) {
    throw refuse('has a right answer that is not among its options');
  }
  // The id doesn't depend on the slide, which an edit can move. Nor does it depend on the right
  // answer, which a viewer could then work out from it.
  const id = hash(JSON.stringify([kind, question, options, key])).slice(0, 12);
  return { id, kind, question, options, correct, ...onSlide(room) };
}
