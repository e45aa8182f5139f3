/** What this remote knows of its room, and its one way of changing it. */
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Api, type ProblemError } from '../browser/api.js';
import { Commands } from '../browser/commands.js';
import { NO_INK, RoomInk } from '../browser/ink/room-ink.js';
import { Link } from '../browser/link.js';
import { Store, useStore } from '../browser/store.js';
import { ignoreTapsDuring } from '../browser/tap-guard.js';
import type { LivePoints } from '../protocol/ink.js';
import {
  DEFAULT_ROOM,
  type Audience,
  type Command,
  type Desk,
  type Point,
  type Slide,
  type State,
  type Welcome,
} from '../protocol/messages.js';
import type { Floor, Moderation, Poll } from '../protocol/participation.js';
import { clearProblem, showProblem } from './notices.js';
import { OwnMoves } from './own-moves.js';

/** The latest of each of the server's messages. */
export interface Room {
  connection: 'connecting' | 'connected' | 'lost';
  state?: State;
  welcome?: Welcome;
  desk?: Desk;
  audience?: Audience;
  outline?: Slide[] | null;
  poll?: Poll | null;
  floor?: Floor | null;
  moderation?: Moderation;
}

type SessionEvent =
  /** The room is leaving its slide or its board, or this remote has asked it to. */
  'leaving' | 'welcome' | 'outline' | 'refresh' | 'unpaired';

const MOVES: readonly Command['type'][] = ['advance', 'recede', 'goto', 'reset'];

export const api = new Api(
  // This script is ROOT/_deckhand/remote.js, whatever path the page was served at.
  new URL('..', (document.currentScript as HTMLScriptElement).src),
  new URLSearchParams(location.search).get('room') || DEFAULT_ROOM,
);
export const room = new Store<Room>({ connection: 'connecting' });
export const useRoom = () => useStore(room);
/** What the room has on the current slide or board. */
export const ink = new Store(NO_INK);

let link: Link | undefined;
let roomInk: RoomInk | undefined;
const updateInk = () => ink.set(roomInk?.viewAt(null) ?? NO_INK);
export const commands = new Commands(api, () => link);
const ownMoves = new OwnMoves();
const events = new EventTarget();
const emit = (event: SessionEvent) => events.dispatchEvent(new Event(event));

/** Returns a function that removes the listener. */
export function onSession(event: SessionEvent, listener: () => void): () => void {
  events.addEventListener(event, listener);
  return () => events.removeEventListener(event, listener);
}

export function useSessionEvent(event: SessionEvent, listener: () => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => onSession(event, () => latest.current()), [event]);
}

/** Connects afresh, with the token that `api` now has. */
export function connect(): void {
  if (link) link.reconnect();
  else link = openLink();
}

/** Resolves to whether the command arrived. If it didn't, the speaker has been told. */
export async function send(command: Command): Promise<boolean> {
  const isMove = MOVES.includes(command.type);
  if (isMove) emit('leaving');
  const madeAt = performance.now();
  try {
    const step = room.value.state?.step;
    await ignoreTapsDuring(ownMoves.send(command, step, (next) => commands.send(next)));
    clearProblem(madeAt);
    return true;
  } catch (error) {
    const { code, message } = error as ProblemError;
    const outcome = isMove && code === 'too-late' ? 'Swipe dropped.' : 'That didn’t go through.';
    showProblem(`${outcome} ${message}`);
    return false;
  }
}

/** For a request that is not a command. If it fails, the speaker is told. */
export function reportFailure(request: Promise<unknown>): void {
  ignoreTapsDuring(request).catch(({ message }: ProblemError) => showProblem(message));
}

export function sendPointer(at: Point | null): void {
  // While offline, Socket.IO would keep the position and send it when it no longer means anything.
  if (link?.socket.connected) link.socket.emit('point', at);
}

export function sendLivePoints(points: LivePoints): void {
  if (link?.socket.connected) link.socket.emit('write', points);
}

function update(fields: Partial<Room>, event?: SessionEvent): void {
  room.set({ ...room.value, ...fields });
  if (event) emit(event);
}

function takeState(state: State): void {
  ownMoves.heard();
  const before = room.value.state;
  const stays =
    state.slide === before?.slide && state.page === before.page && state.board === before.board;
  update({ state }, stays ? undefined : 'leaving');
  updateInk();
}

/** A device that is no longer paired keeps only what any viewer may know. */
function forgetPrivateData(): void {
  const { connection, state } = room.value;
  room.set({ connection, state });
  emit('unpaired');
}

function openLink(): Link {
  const opened = new Link(
    api,
    {
      state: takeState,
      status: (connected) => update({ connection: connected ? 'connected' : 'lost' }),
      refused: ({ code, message }) =>
        code === 'unpaired' ? forgetPrivateData() : showProblem(message),
    },
    () => ({ role: 'remote' }),
  );
  roomInk = new RoomInk(opened, api, updateInk);
  opened.socket
    .on('welcome', (welcome) => update({ welcome }, 'welcome'))
    .on('desk', (desk) => update({ desk }))
    .on('poll', (poll) => update({ poll }))
    .on('floor', (floor) => update({ floor }))
    .on('moderation', (moderation) => update({ moderation }))
    .on('audience', (audience) => update({ audience }))
    .on('outline', (outline) => update({ outline }, 'outline'))
    .on('refresh', () => emit('refresh'));
  return opened;
}
