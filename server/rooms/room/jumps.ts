/** What a jump leaves behind: the steps that were passed over, and the way back. */
import { LIMITS } from '../../../protocol/limits.js';
import type { Slide, StepRange } from '../../../protocol/messages.js';
import { isShown } from '../../../protocol/shown.js';
import { positionOf } from '../../../protocol/steps.js';
import type { Matches } from './match-slides.js';
import { currentOutline, type Jump, type Room } from './room.js';

/** A talk that has gone on for more slides than this after a jump is not coming back. */
const DETOUR_SLIDES = 3;

function positionIn(room: Room, step: number) {
  const outline = currentOutline(room);
  return outline ? positionOf(outline, step) : { index: step - 1, build: 0 };
}

/** Records that `step` is on show. The builds before it are part of what it shows. */
export function markShown(room: Room, step: number): Pick<Room, 'furthest' | 'skipped'> {
  const start = step - positionIn(room, step).build;
  const unseen: StepRange[] = [...room.skipped, [room.furthest + 1, step]];
  const skipped = unseen.flatMap(([first, last]): StepRange[] => [
    [first, Math.min(last, start - 1)],
    [Math.max(first, step + 1), last],
  ]);
  return { furthest: Math.max(room.furthest, step), skipped: tidy(skipped, step) };
}

/**
 * Drops empty ranges and joins those that touch. Every state carries the list, so past the limit
 * the closest ranges are joined too, which errs on the side of withholding a slide.
 */
function tidy(ranges: StepRange[], stepOnShow: number): StepRange[] {
  const tidied = ranges.filter(([first, last]) => first <= last);
  for (;;) {
    const [closest] = tidied
      .slice(1)
      .map(([next, last], index) => {
        const [first = 0, end = 0] = tidied[index] ?? [];
        return { index, first, last, between: next - end - 1 };
      })
      .filter(({ first, last }) => stepOnShow < first || stepOnShow > last)
      .sort((a, b) => a.between - b.between);
    if (!closest || (closest.between > 0 && tidied.length <= LIMITS.skippedRanges)) return tidied;
    tidied.splice(closest.index, 2, [closest.first, closest.last]);
  }
}

/**
 * The skipped steps after an edit, which has already moved `step` and `furthest`. A slide keeps
 * what was shown of it, and a new slide goes with the one before it.
 */
export function moveSkipped(
  room: Room,
  slides: Slide[],
  matches: Matches,
  { step, furthest }: Pick<Room, 'step' | 'furthest'>,
): StepRange[] {
  /** By the slide's new index: how many of its steps were shown, or Infinity for all. */
  const shownSteps = new Map<number | undefined, number>();
  let oldStart = 1;
  for (const [index, { steps }] of (room.outline ?? []).entries()) {
    let count = 0;
    while (count < steps && isShown(room, oldStart + count)) count++;
    shownSteps.set(matches[index], count === steps ? Infinity : count);
    oldStart += steps;
  }

  const skipped: StepRange[] = [];
  let [start, count] = [1, Infinity];
  for (const [index, { steps }] of slides.entries()) {
    count = shownSteps.get(index) ?? (count === Infinity ? Infinity : 0);
    const end = start + steps - 1;
    const isOnShow = start <= step && step <= end;
    const firstUnseen = Math.max(start + count, isOnShow ? step + 1 : 0);
    if (end < furthest) skipped.push([firstUnseen, end]);
    start = end + 1;
  }
  return tidy(skipped, step);
}

/** The way back once the room has moved to `step`. Several jumps in a row lead back to the first one's start. */
export function wayBack(room: Room, step: number, isChosen: boolean): Jump | null {
  const slidesAway = (other: number) =>
    Math.abs(positionIn(room, step).index - positionIn(room, other).index);
  const { jump } = room;
  if (jump && slidesAway(jump.from) === 0) return null;
  const isJump = isChosen && Math.abs(step - room.step) > 1 && slidesAway(room.step) > 0;
  if (isJump) return { from: jump?.from ?? room.step, to: step };
  return jump && slidesAway(jump.to) <= DETOUR_SLIDES ? jump : null;
}
