import { isDeepStrictEqual } from 'node:util';
import type { Slide } from '../../../protocol/messages.js';
import { countSteps, positionOf, stepOf } from '../../../protocol/steps.js';
import type { Room } from './room.js';

/** For each old slide, its index among the new ones, or undefined if it was deleted. */
type Moves = (number | undefined)[];

/** Takes a new outline, keeping the room, its ink and its notes with the slides they were on. */
export function takeOutline(room: Room, slides: Slide[]): Room {
  const old = room.outline;
  if (!old) {
    const last = countSteps(slides);
    return {
      ...room,
      outline: slides,
      step: Math.min(room.step, last),
      furthest: Math.min(room.furthest, last),
      // Without an outline, every step counted as a slide.
      ink: moveInk(room.ink, (step) => positionOf(slides, step).index + 1),
    };
  }

  if (isAnotherDeck(old, slides)) {
    const step = Math.min(room.step, countSteps(slides));
    return { ...room, outline: slides, step, furthest: step, ink: {} };
  }

  const moves = matchSlides(old, slides);
  const outline = keepNotes(old, slides, moves);
  if (isDeepStrictEqual(outline, old) && room.furthest <= countSteps(old)) return room;
  const step = moveStep(room.step, old, slides, moves);
  return {
    ...room,
    outline,
    step,
    furthest: Math.max(step, moveStep(room.furthest, old, slides, moves)),
    ink: moveInk(room.ink, (slide) => {
      const index = moves[slide - 1];
      return index === undefined ? undefined : index + 1;
    }),
  };
}

/** An edit leaves some title alone. */
function isAnotherDeck(old: Slide[], slides: Slide[]): boolean {
  const titles = new Set(old.map(({ title }) => title));
  const isRetitled = old.length === 1 && slides.length === 1;
  return !isRetitled && !slides.some(({ title }) => titles.has(title));
}

function matchSlides(old: Slide[], slides: Slide[]): Moves {
  const moves: Moves = old.map(() => undefined);
  const shorter = Math.min(old.length, slides.length);
  const same = (a?: Slide, b?: Slide) => a?.title === b?.title && a?.steps === b?.steps;

  // Matching from both ends first keeps slides apart that share a title.
  let head = 0;
  for (; head < shorter && same(old[head], slides[head]); head++) moves[head] = head;
  let tail = 1;
  for (; tail <= shorter - head && same(old.at(-tail), slides.at(-tail)); tail++) {
    moves[old.length - tail] = slides.length - tail;
  }

  const freeByTitle = new Map<string, number[]>();
  for (let index = slides.length - tail; index >= head; index--) {
    const title = slides[index]?.title ?? '';
    const free = freeByTitle.get(title) ?? [];
    free.push(index);
    freeByTitle.set(title, free);
  }
  for (const [index, { title }] of old.entries()) moves[index] ??= freeByTitle.get(title)?.pop();

  // An unmatched slide whose place is taken by another unmatched one was given a new title.
  const taken = new Set(moves);
  for (const index of old.keys()) {
    const before = index === 0 ? -1 : moves[index - 1];
    if (moves[index] !== undefined || before === undefined) continue;
    if (before + 1 < slides.length && !taken.has(before + 1))
      taken.add((moves[index] = before + 1));
  }
  return moves;
}

function keepNotes(old: Slide[], slides: Slide[], moves: Moves): Slide[] {
  const before = new Map(old.map((slide, index) => [moves[index], slide]));
  return slides.map((slide, index) => {
    // A stage sends titles alone. A copy that has the notes has the text too.
    if (slide.notes !== undefined) return slide;
    const { notes, text } = { ...before.get(index), ...slide };
    return { ...slide, ...(notes !== undefined && { notes }), ...(text && { text }) };
  });
}

function moveStep(step: number, old: Slide[], slides: Slide[], moves: Moves): number {
  // The room ran past the old end while the outline was stale.
  if (step > countSteps(old)) return Math.min(step, countSteps(slides));
  const { index, build } = positionOf(old, step);
  const moved = moves[index];
  if (moved !== undefined) {
    return stepOf(slides, {
      index: moved,
      build: Math.min(build, (slides[moved]?.steps ?? 1) - 1),
    });
  }
  const survivor = moves.slice(0, index).findLast((other) => other !== undefined) ?? -1;
  return stepOf(slides, { index: Math.min(survivor + 1, slides.length - 1), build: 0 });
}

function moveInk(ink: Room['ink'], moveSlide: (slide: number) => number | undefined): Room['ink'] {
  const moved: Room['ink'] = {};
  for (const [from, strokes] of Object.entries(ink)) {
    const to = moveSlide(Number(from));
    if (to !== undefined) moved[to] = moved[to]?.concat(strokes) ?? strokes;
  }
  return moved;
}
