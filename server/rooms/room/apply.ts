/** The room as a pure function: no socket, clock or file. */
import { isDeepStrictEqual } from 'node:util';
import { LIMITS, TIMING } from '../../../protocol/limits.js';
import type { Role, RoomCommand, Timer } from '../../../protocol/messages.js';
import { ProblemError } from '../../common/errors.js';
import { applyDeviceChange, withSeen, type DeviceChange } from './devices.js';
import { addStroke, keepStrokes } from './ink.js';
import { takeOutline } from './outline.js';
import { openPage } from './pages.js';
import { lastStepOf, publicState, slideOf, type Room } from './room.js';

export interface Actor {
  role: Role;
  deviceId: string | null;
  name: string;
}

/** What presenters ask for, and what the server does by itself. */
export type Change =
  | RoomCommand
  | DeviceChange
  | { type: 'deck-edited' }
  /** Keeps a room that is in use from expiring, and the device that asks from being dropped. */
  | { type: 'keep' };

export interface Context {
  actor: Actor;
  now: number;
  /** The served deck's fingerprint, if there is one. */
  deck: string | null;
  /** Hashed. */
  idempotencyKey?: string;
  deadline?: number;
}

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

  const next = { ...reduce(room, change, context), version: room.version + 1, usedAt: now };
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
      return moveBy(room, 1, change.from, context);
    case 'recede':
      return moveBy(room, -1, change.from, context);
    case 'goto':
      return moveTo(room, change.step, context);
    case 'reset':
      return { ...moveTo(openPage(room, null, context.deck), 1, context), furthest: 1 };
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
      return change.what === 'link' ? { ...room, link: null } : { ...room, scene: room.scene + 1 };
    case 'timer':
      return { ...room, timer: runTimer(room.timer, change.action, now) };
    case 'timer-target':
      return { ...room, timer: { ...room.timer, targetMs: change.targetMs } };
    case 'deck-url':
      return takeDeckUrl(room, change.url, context);
    case 'ink':
      return addStroke(room, change.slide, change.stroke);
    case 'undo-ink':
      return keepStrokes(room, change.slide, (strokes) => strokes.slice(0, -1));
    case 'clear-ink':
      return keepStrokes(room, change.slide, () => []);
    case 'page': {
      const opened = openPage(room, change.page, context.deck);
      return change.step ? moveTo(opened, change.step, context) : opened;
    }
    case 'outline':
      if ((change.page ?? null) !== room.page) return room;
      if (!change.slides) return { ...room, outlineOf: null, outlineStale: room.outline !== null };
      return { ...takeOutline(room, change.slides), outlineOf: context.deck, outlineStale: false };
    case 'deck-edited':
      return { ...room, outlineStale: room.outlineOf !== context.deck };
    case 'invite':
    case 'pair':
    case 'revoke':
      return applyDeviceChange(room, change, now);
  }
}

function takeDeckUrl(room: Room, deckUrl: string | null, { deck }: Context): Room {
  if (!room.deckUrl || !deckUrl || deckUrl === room.deckUrl) return { ...room, deckUrl };
  const home = openPage(room, null, deck);
  return { ...home, deckUrl, outlineOf: null, outlineStale: home.outline !== null };
}

function moveBy(room: Room, by: 1 | -1, from: number | undefined, context: Context): Room {
  const { step, movedBy } = room;
  const isOwn = context.actor.deviceId !== null && context.actor.deviceId === movedBy?.deviceId;
  const isRecent = context.now - (movedBy?.at ?? -Infinity) < TIMING.commandLifeMs;
  const isMade = from !== undefined && (step - from) * by > 0 && isRecent && !isOwn;
  return isMade ? room : moveTo(room, step + by, context);
}

function moveTo(room: Room, wanted: number, { actor, now }: Context): Room {
  const step = Math.max(1, Math.min(wanted, lastStepOf(room) ?? LIMITS.step));
  if (step === room.step) return room;
  const moved = {
    ...room,
    step,
    furthest: Math.max(room.furthest, step),
    scene: room.scene + 1,
    lastTap: null,
    movedBy: { deviceId: actor.deviceId, name: actor.name, at: now },
  };
  return slideOf(moved) === slideOf(room) ? moved : { ...moved, zoom: null, media: null };
}

function runTimer(timer: Timer, action: 'start' | 'pause' | 'reset', now: number): Timer {
  switch (action) {
    case 'start':
      return { ...timer, runningSince: timer.runningSince ?? now };
    case 'pause': {
      const elapsedMs = timer.elapsedMs + Math.max(0, now - (timer.runningSince ?? now));
      return { ...timer, elapsedMs, runningSince: null };
    }
    case 'reset':
      return { ...timer, elapsedMs: 0, runningSince: null };
  }
}
