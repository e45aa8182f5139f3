import {
  DEFAULT_ROOM,
  type Browsing,
  type Desk,
  type Device,
  type DeviceRole,
  type Media,
  type Slide,
  type State,
  type Stroke,
  type Timer,
  type Zoom,
} from '../../../protocol/messages.js';
import { countSteps, positionOf } from '../../../protocol/steps.js';

export interface StoredDevice extends Device {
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

/** What belongs to one deck, and not to the room. */
export interface Place {
  /** Null for the room's own deck; a path for one that the stage followed a link to. */
  page: string | null;
  step: number;
  furthest: number;
  outline: Slide[] | null;
  /** The server's deck's fingerprint when the outline arrived. */
  outlineOf: string | null;
  /** The deck has been edited or replaced since, so the outline no longer bounds the step. */
  outlineStale: boolean;
  /** By slide number. */
  ink: Record<number, Stroke[]>;
}

/** Everything known about a room. Never changed in place, so `===` tells what a change touched. */
export interface Room extends Place {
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
  zoom: Zoom | null;
  media: Media | null;
  link: string | null;

  timer: Timer;
  deckUrl: string | null;
  movedBy: Desk['movedBy'];

  /** The decks that the stage has left, oldest first. */
  places: Place[];

  /** Recent idempotency keys, hashed, each with the step it was answered with. */
  applied: [key: string, step: number][];
  devices: StoredDevice[];
  invitations: StoredInvitation[];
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
    step: 1,
    furthest: 1,
    blackout: false,
    browsing: 'free',
    zoom: null,
    media: null,
    link: null,
    timer: { elapsedMs: 0, runningSince: null, targetMs: null },
    deckUrl: null,
    movedBy: null,
    outline: null,
    outlineOf: null,
    outlineStale: false,
    ink: {},
    page: null,
    places: [],
    applied: [],
    devices: [],
    invitations: [],
  };
}

export function currentOutline(room: Room): Slide[] | null {
  return room.outlineStale ? null : room.outline;
}

export function lastStepOf(room: Room): number | null {
  const outline = currentOutline(room);
  return outline && countSteps(outline);
}

export function slideOf({ outline, outlineOf, outlineStale, step }: Room): number {
  // An edited deck is still much like its outline. Another deck is not.
  const isForeign = outlineStale && outlineOf === null;
  return outline && !isForeign ? positionOf(outline, step).index + 1 : step;
}

export function hasContent(room: Room): boolean {
  return room.outline !== null || room.places.length > 0 || Object.keys(room.ink).length > 0;
}

export function publicState(room: Room): State {
  const { epoch, rev, step, furthest, blackout, browsing, zoom, media, link } = room;
  const [slide, lastStep] = [slideOf(room), lastStepOf(room)];
  const state = {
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
  return room.page ? { ...state, page: room.page } : state;
}

export function deskOf(room: Room): Desk {
  const { timer, deckUrl, movedBy } = room;
  const devices = room.devices.map(({ id, name, role, pairedAt }) => ({
    id,
    name,
    role,
    pairedAt,
  }));
  return { timer, deckUrl, movedBy, devices };
}
