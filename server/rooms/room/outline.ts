import { isDeepStrictEqual } from 'node:util';
import type { Slide, StepRange } from '../../../protocol/messages.js';
import { countSteps, positionOf, stepOf } from '../../../protocol/steps.js';
import { markShown, moveSkipped } from './jumps.js';
import { matchSlides, type Matches } from './match-slides.js';
import type { Room } from './room.js';
import { moveInk } from './sheets.js';
import { moveTimes } from './runs.js';

/** Takes a new outline, keeping the room, its ink and its notes with the slides they were on. */
export function takeOutline(room: Room, slides: Slide[]): Room {
  const old = room.outline;
  if (!old) {
    const last = countSteps(slides);
    const [step, furthest] = [Math.min(room.step, last), Math.min(room.furthest, last)];
    const skipped = room.skipped.map(([first, end]): StepRange => [
      first,
      Math.min(end, furthest - 1),
    ]);
    return {
      ...room,
      outline: slides,
      step,
      ...markShown({ ...room, outline: slides, furthest, skipped }, step),
      jump: room.jump && room.jump.from <= last ? room.jump : null,
      // Without an outline, every step counted as a slide.
      ...moveTimes(room, (step) => positionOf(slides, step).index + 1),
      ink: moveInk(room.ink, (step) => positionOf(slides, step).index + 1),
    };
  }

  if (isAnotherDeck(old, slides)) {
    const step = Math.min(room.step, countSteps(slides));
    return { ...room, outline: slides, step, furthest: step, skipped: [], jump: null, ink: {} };
  }

  const matches = matchSlides(old, slides);
  const outline = keepNotes(old, slides, matches);
  if (isDeepStrictEqual(outline, old) && room.furthest <= countSteps(old)) return room;
  const moveSlide = (slide: number) => {
    const index = matches[slide - 1];
    return index === undefined ? undefined : index + 1;
  };
  const move = (oldStep: number) => moveStep(oldStep, old, slides, matches);
  const step = move(room.step);
  const furthest = Math.max(step, move(room.furthest));
  return {
    ...room,
    outline,
    step,
    furthest,
    skipped: moveSkipped(room, slides, matches, { step, furthest }),
    jump: room.jump && { from: move(room.jump.from), to: move(room.jump.to) },
    ink: moveInk(room.ink, moveSlide),
    ...moveTimes(room, moveSlide),
  };
}

/**
 * Whether the new outline is that of another deck. An edit that adds or removes slides would leave
 * at least one title, id or signature unchanged.
 */
function isAnotherDeck(old: Slide[], slides: Slide[]): boolean {
  const marksOf = ({ title, id, signature }: Slide) => [title, ...[id, signature].filter(Boolean)];
  const marks = new Set(old.flatMap(marksOf));
  return old.length !== slides.length && !slides.flatMap(marksOf).some((mark) => marks.has(mark));
}

/** A stage's copy of the deck has no notes or text, so its outline keeps those that the room has. */
function keepNotes(old: Slide[], slides: Slide[], matches: Matches): Slide[] {
  const before = new Map(old.map((slide, index) => [matches[index], slide]));
  return slides.map((slide, index) => {
    if (slide.notes !== undefined) return slide;
    const { notes, text } = { ...before.get(index), ...slide };
    return { ...slide, ...(notes !== undefined && { notes }), ...(text && { text }) };
  });
}

function moveStep(step: number, old: Slide[], slides: Slide[], matches: Matches): number {
  // The room ran past the old end while the outline was stale.
  if (step > countSteps(old)) return Math.min(step, countSteps(slides));
  const { index, build } = positionOf(old, step);
  const moved = matches[index];
  if (moved !== undefined) {
    return stepOf(slides, {
      index: moved,
      build: Math.min(build, (slides[moved]?.steps ?? 1) - 1),
    });
  }
  const survivor = matches.slice(0, index).findLast((other) => other !== undefined) ?? -1;
  return stepOf(slides, { index: Math.min(survivor + 1, slides.length - 1), build: 0 });
}
