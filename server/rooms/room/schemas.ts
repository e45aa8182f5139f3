/** What the transports accept. Each message finishes the sentence that a refusal becomes. */
import { z } from 'zod';
import { FULL_PRESSURE } from '../../../protocol/ink.js';
import { LIMITS } from '../../../protocol/limits.js';
import { readPaging } from '../../../protocol/paging.js';
import { DEFAULT_ROOM, SLIDE_UNITS, type Command } from '../../../protocol/messages.js';
import {
  PARTICIPATION_LIMITS,
  POLL_ACTIONS,
  POLL_KINDS,
  QUESTION_ACTIONS,
  VISIBILITIES,
} from '../../../protocol/participation.js';
import { ProblemError, tooMuch } from '../../common/errors.js';

const DAY_MS = 24 * 60 * 60 * 1000;

export const whole = (min: number, max: number) => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
};
const number = (min: number, max: number) => {
  const error = `must be a number from ${min} to ${max}`;
  return z.number({ error }).min(min, { error }).max(max, { error });
};
export const text = (max: number) =>
  z.string({ error: 'must be text' }).max(max, { error: `is over the limit of ${max} characters` });
export const list = <Item extends z.ZodType>(item: Item, max: number, counted: string) =>
  z
    .array(z.unknown(), { error: 'must be a list' })
    .min(1, { error: 'must not be empty' })
    // Checked first, so that a huge list of bad items is refused without a complaint about each.
    .max(max, { error: `is over the limit of ${counted}` })
    .pipe(z.array(item));
export const oneOf = <const Words extends readonly [string, ...string[]]>(...words: Words) =>
  z.enum(words, { error: `must be one of: ${words.join(', ')}` });
export const object = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.object(shape, { error: 'must be a JSON object' });
export const flag = z.boolean({ error: 'must be true or false' });

export const step = whole(1, LIMITS.step);
export const stepFromZero = whole(0, LIMITS.step - 1);
const unit = whole(0, SLIDE_UNITS);
export const point = object({ x: unit, y: unit });
const pixel = z.number({ error: 'must be a number' });
export const loosePoint = object({ x: pixel, y: pixel });
export const deviceRole = oneOf('remote', 'stage');
export const secret = text(1_000);
const deckVersion = text(100);

export const webUrl = text(LIMITS.urlLength)
  .refine((url) => /^https?:\/\//i.test(url) && URL.canParse(url), {
    error: 'must be an address that starts with http:// or https://',
  })
  .transform((url) => new URL(url).href);

export const roomName = text(LIMITS.roomNameLength)
  .refine((name) => !/\p{Surrogate}/u.test(name), { error: 'must be valid Unicode' })
  // Keyboards differ in how they encode "Ü".
  .transform((name) => name.normalize() || DEFAULT_ROOM);

const { least, most } = PARTICIPATION_LIMITS.voterLength;
const isVoter = (value: unknown): value is string =>
  typeof value === 'string' && value.length >= least && value.length <= most;
const voterError = { error: `must be text of ${least} to ${most} characters` };

export const handshake = object({
  voter: z.custom<string>(isVoter, voterError).nullish(),
  room: roomName.nullish(),
  token: secret.nullish(),
  role: deviceRole.nullish(),
  page: webUrl.optional().catch(undefined),
  beats: flag.optional(),
  inkEdits: flag.optional(),
  version: deckVersion.nullish(),
});

export const pairingClaim = object({
  code: secret,
  name: text(LIMITS.deviceNameLength).optional(),
  nonce: secret.optional(),
  replaces: secret.optional(),
});

export const commandMessage = object({
  command: z.unknown(),
  key: secret.optional(),
  deadline: z.number({ error: 'must be a time in milliseconds' }).optional(),
  after: secret.optional(),
});

/** Viewers are sent there, so it must not be able to name another host. */
const pagePath = text(LIMITS.urlLength).regex(/^\/(?!\/)[!-[\]-~]*$/, {
  error: 'must be a URL-encoded path that starts with one slash',
});

const slide = object({
  title: text(LIMITS.titleLength),
  steps: whole(1, LIMITS.stepsPerSlide),
  notes: text(LIMITS.notesLength).optional(),
  text: text(LIMITS.notesLength).optional(),
  // These only help to match slides, so an outline is not refused because of them.
  id: text(LIMITS.titleLength).optional().catch(undefined),
  signature: text(LIMITS.titleLength).optional().catch(undefined),
  paging: z.unknown().transform(readPaging).optional(),
});

const strokeId = text(64).min(1, { error: 'must not be empty' });
const mostPoints = `${LIMITS.pointsPerStroke} points`;
const strokePoints = list(unit, 2 * LIMITS.pointsPerStroke, mostPoints).refine(
  (points) => points.length % 2 === 0,
  { error: 'must hold pairs of x and y' },
);
const stroke = object({
  color: text(7).regex(/^#[0-9a-f]{6}$/i, { error: 'must look like #ff0000' }),
  points: strokePoints,
  width: whole(1, LIMITS.strokeWidth).optional(),
  pressures: list(whole(0, FULL_PRESSURE), LIMITS.pointsPerStroke, mostPoints).optional(),
  highlighter: flag.optional(),
  id: strokeId.optional(),
}).refine(({ points, pressures }) => !pressures || 2 * pressures.length === points.length, {
  error: 'must have one pressure for each point',
});
const board = whole(0, LIMITS.boardsPerSlide);
const sheet = { slide: step, board: board.optional() };

export const livePoints = object({
  slide: step,
  board,
  stroke: stroke.safeExtend({ id: strokeId, points: strokePoints.or(z.array(unit).max(0)) }),
});

const slides = list(slide, LIMITS.slides, `${LIMITS.slides} slides`).refine(
  (all) => all.reduce((sum, { steps }) => sum + steps, 0) <= LIMITS.step,
  { error: `is over the limit of ${LIMITS.step} steps` },
);

const named = <const Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

const perOption = <Item extends z.ZodType>(item: Item) =>
  z
    .array(z.unknown(), { error: 'must be a list' })
    .max(PARTICIPATION_LIMITS.options, {
      error: `is over the limit of ${PARTICIPATION_LIMITS.options} options`,
    })
    .pipe(z.array(item))
    .optional();

const commands = [
  named('advance', { from: step.optional() }),
  named('recede', { from: step.optional() }),
  named('reset', {}),
  named('goto', { step }),
  named('refresh', {}),
  named('cornify', {}),
  named('blackout', { on: flag.optional() }),
  named('browsing', { mode: oneOf('free', 'shown', 'locked') }),
  named('zoom', {
    zoom: point.extend({ scale: number(1, LIMITS.zoomScale) }).nullable(),
    slide: step.optional(),
  }),
  named('media', {
    playback: object({ index: whole(0, 1_000), playing: flag, time: number(0, 1e6) }).nullable(),
  }),
  named('link', { url: webUrl.nullable() }),
  named('uncover', { what: oneOf('link', 'board', 'participation') }),
  named('timer', { action: oneOf('start', 'pause', 'reset') }),
  named('timer-target', { targetMs: whole(1, DAY_MS).nullable() }),
  named('start-afresh', {}),
  named('continue', {}),
  named('end', { share: flag.optional() }),
  named('plan', { run: text(64).nullable() }),
  named('clear-run', { run: text(64) }),
  named('deck', { name: text(LIMITS.urlLength) }),
  named('deck-url', { url: webUrl.nullable() }),
  named('ink', { ...sheet, stroke }),
  named('erase-ink', {
    ...sheet,
    ids: list(strokeId, LIMITS.strokesPerSlide, `${LIMITS.strokesPerSlide} strokes`),
  }),
  named('clear-ink', sheet),
  named('undo-ink', sheet),
  named('redo-ink', sheet),
  named('board', {
    on: flag.optional(),
    number: whole(1, LIMITS.boardsPerSlide).optional(),
    slide: step.optional(),
  }),
  named('page', { page: pagePath.nullable(), step: step.optional() }),
  named('outline', {
    slides: slides.nullable(),
    page: pagePath.optional(),
    version: deckVersion.optional(),
  }),
  named('poll', {
    question: text(PARTICIPATION_LIMITS.questionLength),
    options: perOption(text(PARTICIPATION_LIMITS.optionLength)),
    kind: oneOf(...POLL_KINDS).optional(),
    correct: perOption(whole(0, PARTICIPATION_LIMITS.options - 1)),
    key: secret.optional(),
  }),
  named('poll-action', { action: oneOf(...POLL_ACTIONS), poll: text(64).optional() }),
  named('strike-word', { word: text(PARTICIPATION_LIMITS.wordLength) }),
  named('questions', { on: flag, visibility: oneOf(...VISIBILITIES).optional() }),
  named('question-action', { question: text(64), action: oneOf(...QUESTION_ACTIONS) }),
  named('dismiss-questions', {}),
  named('reactions', { on: flag }),
  named('clear-results', {}),
] as const;

export const COMMAND_TYPES = commands.map(({ shape }) => shape.type.value);

export const command: z.ZodType<Command> = z.discriminatedUnion('type', commands, {
  error: `must be one of: ${COMMAND_TYPES.join(', ')}`,
});

/** Parses `input`, or refuses with a sentence about `subject`, such as "The step". */
export function parse<Output>(schema: z.ZodType<Output>, input: unknown, subject: string): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { path = [], message = 'is not valid' } = result.error.issues[0] ?? {};
  const sentence = `${subject}${path.length > 0 ? `'s ${path.join('.')}` : ''} ${message}.`;
  throw message.includes('the limit') ? tooMuch(sentence) : new ProblemError('invalid', sentence);
}
