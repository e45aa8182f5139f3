/** What viewers send on `/live` to answer and ask. */
import { z } from 'zod';
import type { Problem } from '../../../protocol/messages.js';
import {
  PACES,
  PARTICIPATION_LIMITS as LIMITS,
  REACTIONS,
  VISIBILITIES,
  type VoterMessages,
} from '../../../protocol/participation.js';
import { randomText } from '../../common/secrets.js';
import { ProblemError } from '../../common/errors.js';
import type { Metrics } from '../metrics.js';
import type { RoomRegistry } from '../room/registry.js';
import type { Room } from '../room/room.js';
import { flag, list, object, oneOf, parse, text, whole } from '../room/schemas.js';
import { onSlide } from './commands.js';
import type { Participant } from './participant.js';
import type { Entry } from './entries.js';
import type { Participation } from './participation.js';

interface Parts {
  rooms: RoomRegistry;
  participation: Participation;
  metrics: Metrics;
}
type Sender = { transport: { services: Parts }; participant: Participant };
type Handler = (sender: Sender, data: unknown, ack: (problem: Problem | null) => void) => void;

/** Control characters, and the marks that would reverse the direction of the text around them. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;
const VISIBLE = /[^\s\p{Default_Ignorable_Code_Point}]/u;

const typed = (most: number) =>
  text(most)
    .transform((value) => value.replace(UNPRINTABLE, '').trim())
    .refine((value) => VISIBLE.test(value), { error: 'must not be empty' });

const id = text(64);
const answer = object({
  poll: id,
  round: z.number({ error: 'must be a number' }).optional(),
  choices: list(
    whole(0, LIMITS.options - 1),
    LIMITS.options,
    `${LIMITS.options} choices`,
  ).optional(),
  text: typed(LIMITS.wordLength).optional(),
});
const ask = object({
  text: typed(LIMITS.questionLength),
  visibility: oneOf(...VISIBILITIES).optional(),
});
const upvote = object({ question: id, on: flag });
const pace = object({ pace: oneOf(...PACES).nullable() });
const react = object({ reaction: oneOf(...REACTIONS) });

const unsaved = () =>
  new ProblemError(
    'unavailable',
    "It has arrived, but the server can't save, so a restart would lose it.",
    503,
    false,
  );

function recorded(entryFor: (data: unknown, voter: string, room: Room) => Entry): Handler {
  const record = async ({ participation, rooms }: Parts, from: Participant, data: unknown) => {
    const { room, voter } = from;
    if (!voter) throw new ProblemError('invalid', 'This needs a voter in the handshake.');
    const entry = entryFor(data, voter, rooms.peek(room));
    const outcome = await participation.record(room, entry);
    if (entry.type === 'ask' || entry.type === 'upvote') {
      participation.deliveryIn(room).sendQuestions(from);
    }
    if (outcome === 'unsaved') throw unsaved();
  };
  return ({ transport: { services }, participant }, data, ack) => {
    record(services, participant, data).then(
      () => ack(null),
      (error: unknown) => ack(services.metrics.problemFor(error).toProblem()),
    );
  };
}

export const VOTER_MESSAGES: Record<keyof VoterMessages | 'watch-questions', Handler> = {
  answer: recorded((data, voter) => {
    const { poll, round, choices, text } = parse(answer, data, 'The answer');
    const choice = text?.replace(/\s+/g, ' ') ?? (choices && [...new Set(choices)]);
    if (!choice) throw new ProblemError('invalid', 'The answer needs choices or text.');
    return { type: 'answer', voter, poll, round, choice };
  }),
  ask: recorded((data, voter, room) => {
    const asked = parse(ask, data, 'The question');
    return { type: 'ask', voter, id: randomText(9), ...asked, at: Date.now(), ...onSlide(room) };
  }),
  upvote: recorded((data, voter) => ({
    type: 'upvote',
    voter,
    ...parse(upvote, data, 'The upvote'),
  })),
  pace: recorded((data, voter) => ({
    type: 'pace',
    voter,
    at: Date.now(),
    ...parse(pace, data, 'The message'),
  })),
  react: recorded((data, voter, room) => ({
    type: 'react',
    voter,
    ...parse(react, data, 'The message'),
    ...onSlide(room),
  })),
  'watch-questions'({ transport, participant }, data) {
    const delivery = transport.services.participation.deliveryIn(participant.room);
    delivery.watchQuestions(participant, parse(flag, data, 'The message'));
  },
};
