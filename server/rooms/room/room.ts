import { LIMITS } from '../../../protocol/limits.js';
import {
  DEFAULT_ROOM,
  type Browsing,
  type Desk,
  type Device,
  type DeviceRole,
  type Media,
  type Slide,
  type State,
  type StepRange,
  type Timer,
  type Zoom,
} from '../../../protocol/messages.js';
import type { Ended, Runs } from '../../../protocol/runs.js';
import { countSteps, positionOf } from '../../../protocol/steps.js';
import { inkedSheets, lastBoardOf, shownPointsOf, type Ink } from './sheets.js';
import type { TextSample } from './text-sample.js';

/** The id of the first deck that a room shows, and of the deck of a room from before decks had ids. */
export const FIRST_DECK = 'first';

/** What a room knows of a deck, in order to recognise it again. */
export interface DeckIdentity {
  id: string;
  /** Its name in the programme that it was last served from. */
  name?: string;
  /** The path of a served deck, or the address of a hosted one. Null if neither is known. */
  location: string | null;
  /** The version that was last served, or null for a deck that was not served. */
  version: string | null;
  /** A sample of a served deck's text. */
  text: TextSample | null;
}

export interface StoredDevice extends Omit<Device, 'connected'> {
  tokenHash: string;
  /** When it last connected, left or sent a command. */
  seenAt?: number;
}

export interface StoredInvitation {
  codeHash: string;
  role: DeviceRole;
  /** The inviting device. Revoking it withdraws its open invitations. */
  by: string | null;
  expiresAt: number;
}

/** The step that a presenter jumped away from, and the one that was last jumped to. */
export interface Jump {
  from: number;
  to: number;
}

/** Where a room stands in one deck: the speaker's own, or one that it links to. */
export interface Place {
  /** Null for the room's own deck; a path for one that the stage followed a link to. */
  page: string | null;
  step: number;
  furthest: number;
  /** The steps before `furthest` that have never been on show. */
  skipped: StepRange[];
  jump: Jump | null;
  outline: Slide[] | null;
  /** The server's deck's fingerprint when the outline arrived. */
  outlineOf: string | null;
  /** The deck has been edited or replaced since, so the outline no longer bounds the step. */
  outlineStale: boolean;
  ink: Ink;
}

/** Milliseconds by slide number. */
export type SlideTimes = Record<number, number>;

/** One delivery of a deck. */
export interface Run {
  /** It names the run's journal too. A deck's first run has the deck's id. */
  id: string;
  /** When a presenter last did something in it. Null while it is untouched. */
  activeAt: number | null;
  /** The next move starts the timer. */
  timerWaits: boolean;
  slideMs: SlideTimes;
  /** The timer's reading up to which `slideMs` has been counted. */
  countedMs: number;
  ended: Ended | null;
}

/** A run with all that its handout and its results are made from, other than its journal. */
export interface RunRecord {
  run: Run;
  place: Place;
  elapsedMs: number;
  browsing: Browsing;
  /** The deck's version at the time of the run. */
  version: string | null;
}

/** All that belongs to one of the speaker's decks. It is put aside while the room shows another. */
export interface DeckProgress extends Place {
  deck: DeckIdentity;
  timer: Timer;
  run: Run;
  /** The runs that a fresh start has put aside, oldest first. */
  earlierRuns: RunRecord[];
  plan: { run: string; slideMs: SlideTimes } | null;
  /** The linked decks that the stage has left, oldest first. */
  places: Place[];
}

/** A remote's tap on Next or Previous. */
export interface Tap {
  direction: 1 | -1;
  at: number;
  /** The remote that made it, and then those whose own taps were taken for the same move. */
  senders: string[];
}

/** Everything known about a room. Never changed in place, so `===` tells what a change touched. */
export interface Room extends DeckProgress {
  name: string;
  epoch: string;
  /** Counts changes to the public state. */
  rev: number;
  /** Counts every write. 0 for a room that has never been stored. */
  version: number;
  usedAt: number;
  /** False once the owner has acted in it. Guest rooms share tighter limits. */
  guest: boolean;

  blackout: boolean;
  browsing: Browsing;
  /** Which of the slide's boards covers it, from 1, or 0 for none. */
  board: number;
  zoom: Zoom | null;
  media: Media | null;
  link: string | null;

  deckUrl: string | null;
  movedBy: Desk['movedBy'];
  /** Set if the last move was a remote's tap. */
  lastTap: Tap | null;
  /**
   * Goes up whenever a presenter asks to see a slide: by a move, by another deck, or by Esc on the
   * stage. A poll or a question covers the slide until then. A save doesn't count, even if it
   * changes the step's number.
   */
  scene: number;
  /** The deck has been saved, and a presenter is expected to send its new outline soon. */
  awaitsOutline: boolean;

  /** The decks that the room showed before this one, oldest first. */
  otherDecks: DeckProgress[];

  /** Recent idempotency keys, hashed, each with the step it was answered with. */
  applied: [key: string, step: number][];
  devices: StoredDevice[];
  invitations: StoredInvitation[];
}

export function newPlace(page: string | null): Place {
  return {
    page,
    step: 1,
    furthest: 1,
    skipped: [],
    jump: null,
    outline: null,
    outlineOf: null,
    outlineStale: false,
    ink: {},
  };
}

export function newRun(id: string): Run {
  return { id, activeAt: null, timerWaits: true, slideMs: {}, countedMs: 0, ended: null };
}

export function newProgress(id: string): DeckProgress {
  return {
    ...newPlace(null),
    deck: { id, location: null, version: null, text: null },
    timer: { elapsedMs: 0, runningSince: null, targetMs: null },
    run: newRun(id),
    earlierRuns: [],
    plan: null,
    places: [],
  };
}

export function emptyRoom(name: string): Room {
  return {
    name,
    // The same on every server. A room gets an epoch of its own when it is first stored.
    epoch: 'empty',
    rev: 0,
    version: 0,
    usedAt: 0,
    guest: name !== DEFAULT_ROOM,
    ...newProgress(FIRST_DECK),
    blackout: false,
    browsing: 'free',
    board: 0,
    zoom: null,
    media: null,
    link: null,
    deckUrl: null,
    movedBy: null,
    lastTap: null,
    scene: 0,
    awaitsOutline: false,
    otherDecks: [],
    applied: [],
    devices: [],
    invitations: [],
  };
}

/** The place of the deck itself, also while the stage is on a page that it links to. */
export function homeOf(progress: DeckProgress): Place {
  return [progress, ...progress.places].find(({ page }) => page === null) ?? progress;
}

/** Takes away whatever covers or magnifies the slide. */
export function withClearStage(room: Room): Room {
  return {
    ...room,
    scene: room.scene + 1,
    blackout: false,
    board: 0,
    zoom: null,
    media: null,
    link: null,
  };
}

export function currentOutline(room: Room): Slide[] | null {
  return room.outlineStale ? null : room.outline;
}

export function lastStepOf(room: Room): number | null {
  const outline = currentOutline(room);
  return outline && countSteps(outline);
}

export function slideOf({ outline, outlineOf, outlineStale, step }: Place): number {
  // A stale outline still gives about the right slide if the deck was only edited, but not if it is
  // another deck.
  const isForeign = outlineStale && outlineOf === null;
  return outline && !isForeign ? positionOf(outline, step).index + 1 : step;
}

export function hasContent(room: Room): boolean {
  const hasOwn = ({ outline, places, ink, earlierRuns }: DeckProgress) =>
    outline !== null || places.length + earlierRuns.length > 0 || Object.keys(ink).length > 0;
  return [room, ...room.otherDecks].some(hasOwn);
}

export function publicState(room: Room): State {
  const { epoch, rev, step, furthest, blackout, browsing, zoom, media, link } = room;
  const [slide, lastStep] = [slideOf(room), lastStepOf(room)];
  const state: State = {
    epoch,
    rev,
    step,
    slide,
    lastStep,
    furthest,
    blackout,
    browsing,
    zoom,
    media,
    link,
  };
  if (room.skipped.length > 0) state.skipped = room.skipped;
  if (room.board) state.board = room.board;
  if (inkedSheets(room.ink).length > 0) state.hasInk = true;
  if (room.page) state.page = room.page;
  if (room.run.ended) state.ended = room.run.ended;
  const { id, version } = room.deck;
  if (version !== null || id !== FIRST_DECK) {
    state.deck = room.awaitsOutline ? { id, version, awaitsOutline: true } : { id, version };
  }
  return state;
}

function inkOfDesk(room: Room) {
  return {
    inkedSlides: [...new Set(inkedSheets(room.ink).map(({ slide }) => slide))],
    lastBoard: lastBoardOf(room.ink, slideOf(room)),
    inkUsed: Math.floor((100 * shownPointsOf(room.ink)) / LIMITS.pointsPerRoom),
  };
}

export function deskOf(room: Room): Desk {
  const { timer, deckUrl, movedBy } = room;
  const devices = room.devices.map(({ id, name, role, pairedAt, invitedBy }) => ({
    id,
    name,
    role,
    pairedAt,
    ...(invitedBy && { invitedBy }),
  }));
  return {
    ...inkOfDesk(room),
    timer,
    deckUrl,
    deckName: room.deck.name,
    movedBy,
    devices,
    runs: runsOf(room),
    ...(room.jump && { returnTo: room.jump.from }),
  };
}

function runsOf(room: Room): Runs {
  const summaryOf = ({ id, activeAt }: Run) => ({ id, activeAt });
  const earlier = room.earlierRuns.map(({ run, elapsedMs }) => ({ ...summaryOf(run), elapsedMs }));
  const runs = { current: summaryOf(room.run), earlier };
  if (!room.plan) return { ...runs, plan: null };
  const { run, slideMs } = room.plan;
  const slide = slideOf(homeOf(room));
  const before = Object.entries(slideMs).filter(([other]) => Number(other) < slide);
  const fromMs = before.reduce((sum, [, ms]) => sum + ms, 0);
  return { ...runs, plan: { run, fromMs, toMs: fromMs + (slideMs[slide] ?? 0) } };
}
