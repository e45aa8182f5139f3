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
} from '../../protocol/messages.js';
import { countSteps, positionOf } from '../../protocol/steps.js';

export interface StoredDevice extends Device {
  tokenHash: string;
}

export interface StoredInvitation {
  codeHash: string;
  role: DeviceRole;
  /** The inviting device. Revoking it withdraws its open invitations. */
  by: string | null;
  expiresAt: number;
}

/** Everything known about a room. Never changed in place, so `===` tells what a change touched. */
export interface Room {
  name: string;
  epoch: string;
  /** Counts changes to the public state. */
  rev: number;
  /** Counts every write. 0 for a room that has never been stored. */
  version: number;
  usedAt: number;
  /** False once the owner has acted in it. Guest rooms share tighter limits. */
  guest: boolean;

  step: number;
  furthest: number;
  blackout: boolean;
  browsing: Browsing;
  zoom: Zoom | null;
  media: Media | null;
  link: string | null;

  timer: Timer;
  deckUrl: string | null;
  movedBy: Desk['movedBy'];

  outline: Slide[] | null;
  /** The served deck's fingerprint when the outline arrived. */
  outlineOf: string | null;
  /** The deck has been edited since, so the outline no longer bounds the step. */
  outlineStale: boolean;
  /** By slide number. */
  ink: Record<number, Stroke[]>;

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

export function slideOf({ outline, step }: Room): number {
  return outline ? positionOf(outline, step).index + 1 : step;
}

export function hasContent(room: Room): boolean {
  return room.outline !== null || Object.keys(room.ink).length > 0;
}

export function publicState(room: Room): State {
  const { epoch, rev, step, furthest, blackout, browsing, zoom, media, link } = room;
  const [slide, lastStep] = [slideOf(room), lastStepOf(room)];
  return { epoch, rev, step, slide, lastStep, furthest, blackout, browsing, zoom, media, link };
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
