/** Recognises the decks that a room has shown, and keeps each one's step, ink and timer apart. */
import { LIMITS } from '../../../protocol/limits.js';
import type { Slide } from '../../../protocol/messages.js';
import { hash } from '../../common/secrets.js';
import { takeOutline } from './outline.js';
import { openPage, placeOf } from './pages.js';
import { homeOf, newProgress, withClearStage, type DeckProgress, type Room } from './room.js';
import { stopUntilNextMove } from './runs.js';
import { hashLines, sampleOf, sharedText } from './text-sample.js';

/** The deck that this server serves, as it was last saved. */
export interface ServedDeck {
  /** Its name in the programme. */
  name: string;
  path: string;
  version: string;
  /** Differs whenever the outline may. */
  fingerprint: string;
  lineHashes: Set<string>;
  slides?: Slide[];
}

export interface ServeDeck {
  type: 'serve-deck';
  deck: ServedDeck;
  /** Both are false at the server's start. */
  isSave: boolean;
  isSwitch?: boolean;
  /** Whether a presenter is likely to send the new outline soon. */
  expectsOutline: boolean;
  /** The paths of the room's decks at which there is no file any more. */
  missing: string[];
  /** The programme's other decks. None of them is this one, however alike they are. */
  otherNames?: string[];
}

/** A file that keeps less than this share of its text has been replaced, not edited. */
const SHARED_AFTER_EDIT = 0.3;
/** A deck at a new path must share more, since decks that are made from one template share some. */
const SHARED_AFTER_MOVE = 0.5;
/**
 * A deck with fewer lines is too short to compare, since one edit can change them all. During a run
 * a save is nearly always an edit, so it takes more lines to decide otherwise.
 */
const LEAST_LINES = { atStart: 3, atSave: 12 };

const titlesOf = (slides: Slide[]) => slides.map(({ title }) => title);
const decksOf = (room: Room): DeckProgress[] => [room, ...room.otherDecks.toReversed()];

/** Takes the room to the served deck: to where it was left if it is known, and else to its start. */
export function serveDeck(room: Room, change: ServeDeck, now: number): Room {
  const { deck: served, isSave, isSwitch, expectsOutline } = change;
  // The time during which no server ran is not part of the talk that is put aside.
  const opened = switchTo(room, recognise(room, change), isSave || isSwitch ? now : room.usedAt);
  const { name, path: location, version, fingerprint, lineHashes, slides } = served;
  const deck = { id: opened.deck.id, name, location, version, text: sampleOf(lineHashes) };
  const outlineStale = opened.outline !== null && opened.outlineOf !== fingerprint;
  const next = { ...opened, deck, outlineStale, awaitsOutline: outlineStale && expectsOutline };
  if (!outlineStale || !slides?.length || next.page !== null) return next;
  const current = { outlineOf: fingerprint, outlineStale: false, awaitsOutline: false };
  return { ...takeOutline(next, slides), ...current };
}

function recognise(room: Room, change: ServeDeck): DeckProgress | undefined {
  const { deck, isSave, missing, otherNames = [] } = change;
  const leastLines = isSave ? LEAST_LINES.atSave : LEAST_LINES.atStart;
  const shared = ({ deck: { text } }: DeckProgress) =>
    text ? sharedText(text, deck.lineHashes, leastLines) : undefined;
  const decks = decksOf(room).filter(
    ({ deck: { name = '', location } }) => location === deck.path || !otherNames.includes(name),
  );
  const atPath = decks.filter(({ deck: { location } }) => location === deck.path);
  const moved = decks.filter(({ deck: { location } }) => location && missing.includes(location));
  const mostAlike = (candidates: DeckProgress[], least: number) =>
    candidates
      .filter((known) => (shared(known) ?? 0) > least)
      .sort((a, b) => (shared(b) ?? 0) - (shared(a) ?? 0))[0];
  return (
    [...atPath, ...decks].find((known) => known.deck.version === deck.version) ??
    mostAlike(atPath, SHARED_AFTER_EDIT) ??
    atPath.find((known) => shared(known) === undefined) ??
    mostAlike(moved, SHARED_AFTER_MOVE) ??
    decks.find((known) => known.deck.location === null && mayBe(known, deck, known === room))
  );
}

/**
 * Whether a stored deck may be the served one, when only its outline is known, as with decks that
 * earlier releases stored.
 */
function mayBe(known: DeckProgress, deck: ServedDeck, isOnShow: boolean): boolean {
  const { outline, outlineOf } = homeOf(known);
  if (outlineOf === deck.fingerprint) return true;
  if (!outline || outlineOf === null) return isOnShow;
  const titles = sampleOf(hashLines(titlesOf(outline)));
  const shared = sharedText(titles, deck.lineHashes, LEAST_LINES.atStart);
  return isOnShow ? shared !== 0 : (shared ?? 0) > SHARED_AFTER_MOVE;
}

/** A hosted deck is the same whichever of its slides the address names. */
export function hostedLocation(address: string): string {
  const url = new URL(address);
  return url.origin + url.pathname.replace(/\/(index\.html?)?$/, '') + url.search;
}

/**
 * Takes the room to the deck at `address`. With no address it keeps its deck, since only the
 * next outline can tell whether it is another.
 */
export function hostDeck(room: Room, address: string | null, leftAt: number): Room {
  if (address === null) return { ...room, deck: { ...room.deck, version: null } };
  const location = hostedLocation(address);
  const known = decksOf(room).find(({ deck }) => deck.location === location);
  // Earlier releases recorded no location, but marked an outline with the hash of its deck's address.
  const isUnnamed =
    room.deck.location === null && [null, hash(address)].includes(homeOf(room).outlineOf);
  const opened = switchTo(room, known ?? (isUnnamed ? room : undefined), leftAt);
  return { ...opened, deck: { ...opened.deck, location } };
}

/**
 * This server can't read a deck that it doesn't serve, so the deck's outline says which one it is.
 * That finds a deck again at a new address, and notices another deck at the same address.
 */
export function recogniseOutline(room: Room, slides: Slide[], now: number): Room {
  const titles = new Set(titlesOf(slides));
  const sharedWith = (outline: Slide[] | null) =>
    outline ? titlesOf(outline).filter((title) => titles.has(title)).length / outline.length : 0;
  const isRetitled = room.outline?.length === 1 && slides.length === 1;
  const hasInk = Object.keys(room.ink).length > 0;
  if (room.outline ? isRetitled || sharedWith(room.outline) > 0 : hasInk) return room;

  const known = room.otherDecks.findLast(
    (other) => !other.deck.text && sharedWith(homeOf(other).outline) > SHARED_AFTER_MOVE,
  );
  if (!known && !room.outline) return room;
  const opened = switchTo(room, known, now);
  // A served deck's path says nothing about this one.
  const location = room.deck.text ? null : room.deck.location;
  return { ...opened, deck: { id: opened.deck.id, location, version: null, text: null } };
}

/** Puts the deck on show aside, and opens `wanted`, or a new deck if there is none. */
function switchTo(room: Room, wanted: DeckProgress | undefined, leftAt: number): Room {
  if (wanted === room) return room;
  const { deck, places, timer, run, earlierRuns, plan } = stopUntilNextMove(room, leftAt);
  const left = { ...placeOf(room), deck, places, timer, run, earlierRuns, plan };
  const most = room.guest ? LIMITS.earlierDecksOfGuest : LIMITS.earlierDecks;
  const opened = {
    ...withClearStage(room),
    ...(wanted ?? newProgress(hash(`${room.epoch} ${room.version} ${deck.id}`).slice(0, 12))),
    otherDecks: [...room.otherDecks.filter((other) => other !== wanted), left].slice(-most),
    awaitsOutline: false,
    movedBy: null,
    lastTap: null,
  };
  // A screen that opens a deck starts on the deck's own page, and not on one that it links to.
  return openPage(opened, null, null);
}
