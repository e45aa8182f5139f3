import type { Timer } from '../../../protocol/messages.js';
import type { Migration } from './versioned.js';

/**
 * How a room's head gets from each format to the next. To change the head in `format.ts`, append a
 * step here and add a sample to `test/samples/`. A released step is never edited.
 */
export const ROOM_MIGRATIONS: Migration[] = [
  // To 2: a room can be on a deck that its own links to, and keeps the places of those it has left.
  (head) => ({ ...head, page: null, places: null }),
  // To 3: a room knows which deck it shows, and keeps what belongs to those it showed before.
  (head) => ({
    ...head,
    deck: { id: 'first', location: null, version: null, text: null },
    otherDecks: [],
    skipped: [],
    jump: null,
    run: runOfFormat2(head),
    earlierRuns: [],
    plan: null,
    lastTap: null,
    scene: 0,
    board: 0,
    awaitsOutline: false,
  }),
];

/**
 * The time that the timer has already counted can't be divided among the slides, so none get any.
 */
function runOfFormat2(head: object) {
  const { step, usedAt = 0, timer } = head as { step?: number; usedAt?: number; timer?: Timer };
  const countedMs = (timer?.elapsedMs ?? 0) + usedAt - (timer?.runningSince ?? usedAt);
  const timerWaits = step === 1 && countedMs === 0;
  return { id: 'first', activeAt: usedAt, timerWaits, slideMs: {}, countedMs, ended: null };
}
