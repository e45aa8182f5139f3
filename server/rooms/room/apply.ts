/** The room as a pure function: no socket, clock or file. */
import { isDeepStrictEqual } from 'node:util';
import { LIMITS, TIMING } from '../../../protocol/limits.js';
import type { Role, RoomCommand } from '../../../protocol/messages.js';
import { ProblemError } from '../../common/errors.js';
import { closeBoard, switchBoard } from './boards.js';
import { hostDeck, recogniseOutline, serveDeck, type ServedDeck, type ServeDeck } from './decks.js';
import { applyDeviceChange, withSeen, type DeviceChange } from './devices.js';
import { editInk } from './ink.js';
import { markShown, wayBack } from './jumps.js';
import { takeOutline } from './outline.js';
import { openPage } from './pages.js';
import { lastStepOf, publicState, slideOf, type Room } from './room.js';
import { afterMove, applyRunCommand, countTime, setTimer, stopIfLeft, withoutEnd } from './runs.js';

export interface Actor {
  role: Role;
  deviceId: string | null;
  name: string;
}

/** What presenters ask for, and what the server does by itself. */
export type Change =
  | RoomCommand
  | DeviceChange
  | ServeDeck
  /** The server has started without a deck of its own. */
  | { type: 'host-deck' }
  /** Keeps a room that is in use from expiring, and the device that asks from being dropped. */
  | { type: 'keep' };

export interface Context {
  actor: Actor;
  now: number;
  /** The deck that the server serves, or else the address of a hosted one that it was started with. */
  served?: ServedDeck;
  hostedDeck?: string;
  /** Tells apart the remotes of an open server, which have no device id. */
  sender?: string;
  /** The hash of the command's idempotency key. */
  idempotencyKey?: string;
  deadline?: number;
  /** When this server started. Left out in a cluster. */
  upSince?: number;
}

type OutlineCommand = Extract<RoomCommand, { type: 'outline' }>;

/** Changes that can come without anyone giving the talk, and so don't show that it is going on. */
const NOT_ACTIVITY = new Set<Change['type']>([
  'keep',
  'outline',
  'page',
  'serve-deck',
  'host-deck',
  'invite',
  'pair',
  'revoke',
  'deck-url',
  'browsing',
  'timer-target',
  'start-afresh',
  'plan',
  'clear-run',
]);

const fingerprintOf = ({ served }: Context) => served?.fingerprint ?? null;

export interface Outcome {
  /** The very same object when the change had been applied before. */
  room: Room;
  step: number;
}

/** Throws a `ProblemError` for a change that can't be made. */
export function apply(room: Room, change: Change, context: Context): Outcome {
  const { actor, now, idempotencyKey, deadline } = context;
  const earlier = room.applied.find(([key]) => key === idempotencyKey);
  if (earlier) return { room, step: earlier[1] };
  if (deadline !== undefined && now > deadline) {
    throw new ProblemError(
      'too-late',
      'The command arrived after its deadline, so it was dropped.',
    );
  }

  const attended = stopIfLeft(room, now, context.upSince);
  const isActivity = !NOT_ACTIVITY.has(change.type);
  const timed = isActivity ? countTime(attended, now) : attended;
  const next = { ...reduce(timed, change, context), version: room.version + 1, usedAt: now };
  if (isActivity) next.run = { ...next.run, activeAt: now };
  if (actor.deviceId) next.devices = withSeen(next.devices, actor.deviceId, now);
  if (actor.role === 'owner') next.guest = false;
  if (!isDeepStrictEqual(publicState(next), publicState(room))) next.rev++;
  if (idempotencyKey) {
    next.applied = [...room.applied.slice(1 - LIMITS.idempotencyKeys), [idempotencyKey, next.step]];
  }
  return { room: next, step: next.step };
}

function reduce(room: Room, change: Change, context: Context): Room {
  const { now } = context;
  switch (change.type) {
    case 'advance':
      return afterMove(room, moveBy(room, 1, change.from, context), now);
    case 'recede':
      return afterMove(room, moveBy(room, -1, change.from, context), now);
    case 'goto':
      return afterMove(room, moveTo(room, change.step, context), now);
    case 'reset':
      return {
        ...moveTo(openPage(withoutEnd(room), null, fingerprintOf(context)), 1, context),
        furthest: 1,
        skipped: [],
        jump: null,
      };
    case 'refresh':
    case 'cornify':
    case 'keep':
      return room;
    case 'blackout':
      return { ...room, blackout: change.on ?? !room.blackout };
    case 'browsing':
      return { ...room, browsing: change.mode };
    case 'zoom':
      return change.slide && change.slide !== slideOf(room) ? room : { ...room, zoom: change.zoom };
    case 'media':
      return { ...room, media: change.playback && { ...change.playback, at: now } };
    case 'link':
      return { ...room, link: change.url };
    case 'uncover':
      if (change.what === 'board') return closeBoard(room);
      return change.what === 'link' ? { ...room, link: null } : { ...room, scene: room.scene + 1 };
    case 'timer':
      return setTimer(room, change.action, now);
    case 'start-afresh':
    case 'continue':
    case 'end':
    case 'plan':
    case 'clear-run':
      return applyRunCommand(room, change, now);
    case 'timer-target':
      return { ...room, timer: { ...room.timer, targetMs: change.targetMs } };
    case 'deck-url': {
      const next = { ...room, deckUrl: change.url };
      return context.served ? next : hostDeck(next, change.url ?? context.hostedDeck ?? null, now);
    }
    case 'ink':
    case 'erase-ink':
    case 'clear-ink':
    case 'undo-ink':
    case 'redo-ink':
      return editInk(room, change, context.actor.deviceId ?? context.sender ?? context.actor.role);
    case 'board':
      return switchBoard(room, change);
    case 'page': {
      const opened = openPage(room, change.page, fingerprintOf(context));
      return change.step ? moveTo(opened, change.step, context) : opened;
    }
    case 'outline':
      return receiveOutline(room, change, context);
    case 'serve-deck':
      return serveDeck(room, change, now);
    case 'host-deck':
      return hostDeck(room, room.deckUrl ?? context.hostedDeck ?? null, room.usedAt);
    case 'invite':
    case 'pair':
    case 'revoke':
      return applyDeviceChange(room, change, context.actor.deviceId, now);
  }
}

function receiveOutline(room: Room, command: OutlineCommand, context: Context): Room {
  const { slides, page = null, version = room.deck.version } = command;
  if (page !== room.page || version !== room.deck.version) return room;
  const { served, now } = context;
  const answered = { ...room, awaitsOutline: false };
  if (!slides) return { ...answered, outlineOf: null, outlineStale: room.outline !== null };
  const recognised = served || page ? answered : recogniseOutline(answered, slides, now);
  // The server knows more of a document's pages than the screens that show them as pictures do.
  const known = !page && served?.slides?.length === slides.length ? served.slides : [];
  const signed = slides.map((slide, index) => {
    const { signature, text } = known[index] ?? {};
    return { ...slide, ...(text && { text }), ...(signature && { signature }) };
  });
  return {
    ...takeOutline(recognised, signed),
    outlineOf: fingerprintOf(context),
    outlineStale: false,
  };
}

/**
 * With `from`, the move is a person's. It is left out if another presenter has just made it: that
 * is, if the sender had yet to hear of that move, or had no time to notice it.
 */
function moveBy(room: Room, direction: 1 | -1, from: number | undefined, context: Context): Room {
  const { step, movedBy, lastTap } = room;
  const { actor, now } = context;
  if (from === undefined) return moveTo(room, step + direction, context);

  const isOwn = actor.deviceId !== null && actor.deviceId === movedBy?.deviceId;
  const isRecent = now - (movedBy?.at ?? -Infinity) < TIMING.commandLifeMs;
  const wasUnheard = (step - from) * direction > 0 && isRecent && !isOwn;
  // The stage's moves are never merged with a remote's. It shows them at once, so taking one back
  // would flash a slide at the hall.
  const sender = actor.role === 'stage' ? undefined : (actor.deviceId ?? context.sender);
  if (sender && lastTap?.direction === direction && !lastTap.senders.includes(sender)) {
    const joined = {
      ...lastTap,
      senders: [...lastTap.senders, sender].slice(0, LIMITS.devicesPerRoom),
    };
    if (wasUnheard || now - lastTap.at < TIMING.sameMoveMs) return { ...room, lastTap: joined };
  }
  if (wasUnheard) return room;
  const moved = moveTo(room, step + direction, context);
  if (moved.step === step || !sender) return moved;
  return { ...moved, lastTap: { direction, at: now, senders: [sender] } };
}

function moveTo(room: Room, wanted: number, { actor, now }: Context): Room {
  const step = Math.max(1, Math.min(wanted, lastStepOf(room) ?? LIMITS.step));
  // Even a move that goes nowhere, as on the last slide, returns from a board.
  if (step === room.step) return closeBoard(room);
  const moved = {
    ...closeBoard(room),
    step,
    ...markShown(room, step),
    // A stage also reports its own paging as a jump, when it is quick or was offline.
    jump: wayBack(room, step, actor.role !== 'stage'),
    scene: room.scene + 1,
    lastTap: null,
    movedBy: { deviceId: actor.deviceId, name: actor.name, at: now },
  };
  return slideOf(moved) === slideOf(room) ? moved : { ...moved, zoom: null, media: null };
}
