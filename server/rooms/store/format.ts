/**
 * How a room is written down, in files and in Redis alike: a small head, rewritten on every
 * change, and parts, which are named by their content and written once. The parts are the outline,
 * the ink of each slide and board, the linked decks' places, and each deck and run that has been put aside.
 */
import { z } from 'zod';
import type { Slide } from '../../../protocol/messages.js';
import { hash } from '../../common/secrets.js';
import type { DeckProgress, Place, Room, RunRecord } from '../room/room.js';
import type { StoredStroke } from '../room/sheets.js';
import { ROOM_MIGRATIONS } from './room-migrations.js';
import { readVersioned, Unreadable, writeVersioned } from './versioned.js';

const count = z.int().min(0);
const role = z.enum(['stage', 'remote']);
const partId = z.string().regex(/^[0-9a-f]{32}$/);
const slideMs = z.record(z.string().regex(/^\d+$/), z.number());

// Shapes only, no limits: what was stored must still open when a limit changes.
const head = z.object({
  name: z.string(),
  epoch: z.string(),
  rev: count,
  version: count,
  usedAt: z.number(),
  guest: z.boolean(),
  step: z.int().min(1),
  furthest: z.int().min(1),
  skipped: z.array(z.tuple([count, count])),
  jump: z.object({ from: count, to: count }).nullable(),
  blackout: z.boolean(),
  browsing: z.enum(['free', 'shown', 'locked']),
  board: count,
  zoom: z.object({ x: count, y: count, scale: z.number() }).nullable(),
  media: z
    .object({ index: count, playing: z.boolean(), time: z.number(), at: z.number() })
    .nullable(),
  link: z.string().nullable(),
  timer: z.object({
    elapsedMs: z.number(),
    runningSince: z.number().nullable(),
    targetMs: z.number().nullable(),
  }),
  run: z.object({
    id: z.string().regex(/^[a-z0-9]+$/),
    activeAt: z.number().nullable(),
    timerWaits: z.boolean(),
    slideMs,
    countedMs: z.number(),
    ended: z.object({ handout: z.boolean() }).nullable(),
  }),
  earlierRuns: z.array(partId),
  plan: z.object({ run: z.string(), slideMs }).nullable(),
  deckUrl: z.string().nullable(),
  movedBy: z
    .object({ deviceId: z.string().nullable(), name: z.string(), at: z.number() })
    .nullable(),
  lastTap: z
    .object({ direction: z.literal([1, -1]), at: z.number(), senders: z.array(z.string()) })
    .nullable(),
  scene: count,
  awaitsOutline: z.boolean(),
  deck: z.object({
    id: z.string().regex(/^[a-z0-9]+$/),
    name: z.string().optional(),
    location: z.string().nullable(),
    version: z.string().nullable(),
    text: z.object({ lines: count, hashes: z.array(z.string()) }).nullable(),
  }),
  otherDecks: z.array(partId),
  outline: partId.nullable(),
  outlineOf: z.string().nullable(),
  outlineStale: z.boolean(),
  ink: z.record(z.string().regex(/^\d+(\.\d+)?$/), partId),
  page: z.string().nullable(),
  places: partId.nullable(),
  applied: z.array(z.tuple([z.string(), count])),
  devices: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      role,
      pairedAt: z.number(),
      tokenHash: z.string(),
      seenAt: z.number().optional(),
      invitedBy: z.string().optional(),
    }),
  ),
  invitations: z.array(
    z.object({ codeHash: z.string(), role, by: z.string().nullable(), expiresAt: z.number() }),
  ),
});

const HEAD_FORMAT = { shape: head, migrations: ROOM_MIGRATIONS };

type Part = Slide[] | StoredStroke[] | Place[] | DeckProgress | RunRecord;

const idOfText = (text: string) => hash(text).slice(0, 32);
const knownIds = new WeakMap<Part, string>();

function idOf(part: Part): string {
  const id = knownIds.get(part) ?? idOfText(JSON.stringify(part));
  knownIds.set(part, id);
  return id;
}

export function partsOf(room: Room | undefined): Map<string, Part> {
  if (!room) return new Map();
  const lists = [room.outline ?? [], room.places, ...Object.values(room.ink)].filter(
    (part) => part.length > 0,
  );
  return new Map(
    [...lists, ...room.otherDecks, ...room.earlierRuns].map((part) => [idOf(part), part]),
  );
}

export function writeHead(room: Room): string {
  const ink = Object.entries(room.ink).map(([key, strokes]) => [key, idOf(strokes)] as const);
  const outline = room.outline && idOf(room.outline);
  const places = room.places.length > 0 ? idOf(room.places) : null;
  const parts = { outline, places, ink: Object.fromEntries(ink) };
  const putAside = {
    otherDecks: room.otherDecks.map(idOf),
    earlierRuns: room.earlierRuns.map(idOf),
  };
  return writeVersioned(HEAD_FORMAT, { ...room, ...parts, ...putAside });
}

export async function readRoom(
  headText: string,
  readPart: (id: string) => Promise<string | null | undefined>,
  known?: Room,
): Promise<Room> {
  const stored = readVersioned(HEAD_FORMAT, headText);
  const knownParts = partsOf(known);
  const part = async (id: string): Promise<Part> => {
    const held = knownParts.get(id);
    if (held) return held;
    const text = await readPart(id);
    if (!text || idOfText(text) !== id) throw new Unreadable('its outline or ink is damaged');
    const parsed = JSON.parse(text) as Part;
    knownIds.set(parsed, id);
    return parsed;
  };
  const ink: Room['ink'] = {};
  for (const [key, id] of Object.entries(stored.ink)) {
    ink[key] = (await part(id)) as StoredStroke[];
  }
  const outline = stored.outline === null ? null : ((await part(stored.outline)) as Slide[]);
  const places = stored.places === null ? [] : ((await part(stored.places)) as Place[]);
  const otherDecks: DeckProgress[] = [];
  for (const id of stored.otherDecks) otherDecks.push((await part(id)) as DeckProgress);
  const earlierRuns: RunRecord[] = [];
  for (const id of stored.earlierRuns) earlierRuns.push((await part(id)) as RunRecord);
  return { ...stored, outline, ink, places, otherDecks, earlierRuns };
}
