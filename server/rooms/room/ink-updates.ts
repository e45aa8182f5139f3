/** What a client must be sent, to hold the ink of the sheet that it shows. */
import { isDeepStrictEqual } from 'node:util';
import {
  applyInk,
  strokeId,
  type InkUpdate,
  type SlideInk,
  type Stroke,
} from '../../../protocol/ink.js';
import { isShown } from '../../../protocol/shown.js';
import { slideOf, type Room } from './room.js';
import { inkOfSlide, sheetKey, strokesOn } from './sheets.js';

export interface InkUpdates {
  /** It repeats every stroke after the first that has changed, which can be the whole sheet. */
  plain: InkUpdate;
  /** For clients with `Handshake.inkEdits`. It holds only the strokes that are new. */
  short: InkUpdate;
}

const sheetOf = (room: Room) => ({ slide: slideOf(room), board: room.board });

/**
 * The updates for a client that holds the ink of `before`, or none if that is undefined. The result
 * is undefined if the client lacks nothing.
 */
export function inkUpdates(before: Room | undefined, after: Room): InkUpdates | undefined {
  const sheet = sheetOf(after);
  const key = sheetKey(sheet);
  // Clients drop their strokes by themselves when the slide or the page changes.
  const isKept = before?.page === after.page && slideOf(before) === sheet.slide;
  const isSameSheet = isKept && before.board === after.board && before.deck.id === after.deck.id;
  if (isSameSheet && before.ink[key] === after.ink[key]) return undefined;

  const held = isKept ? strokesOn(before.ink, sheetOf(before)) : [];
  const strokes = strokesOn(after.ink, sheet);
  // Strokes are compared by id, since a room that another server wrote is read into new objects.
  const [heldIds, ids] = [held.map(strokeId), strokes.map(strokeId)];
  const firstChanged = heldIds.findIndex((id, index) => !isSameSheet || id !== ids[index]);
  const keep = firstChanged === -1 ? held.length : firstChanged;
  if (keep === held.length && keep === strokes.length) return undefined;

  const { slide, board } = sheet;
  const plain = { slide, ...(board > 0 && { board }), keep, add: strokes.slice(keep) };
  if (!isSameSheet) return { plain, short: plain };
  const short = { ...plain, keep: held.length, ...differences(heldIds, ids, strokes) };
  // Two identical strokes can have one id, and then only the plain update is right.
  const isExact = isDeepStrictEqual(applyInk(held, short).map(strokeId), ids);
  return { plain, short: isExact && short.add.length < plain.add.length ? short : plain };
}

function differences(heldIds: string[], ids: string[], strokes: Stroke[]) {
  const missingFrom = (all: string[], others: Set<string>) =>
    all.flatMap((id, index) => (others.has(id) ? [] : index));
  const at = missingFrom(ids, new Set(heldIds));
  const add = at.flatMap((index) => strokes[index] ?? []);
  return { drop: missingFrom(heldIds, new Set(ids)), at, add };
}

/** For a viewer who has paged away. Ink on slides that they may not page to stays unseen. */
export function inkAtStep(room: Room, step: number): SlideInk {
  const slide = slideOf({ ...room, step });
  const isOpen = {
    free: true,
    shown: isShown(room, step),
    locked: slide === slideOf(room),
  }[room.browsing];
  return inkOfSlide(isOpen ? room.ink : {}, slide);
}
