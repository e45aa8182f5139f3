import { LIMITS } from '../../../protocol/limits.js';
import type { InkUpdate, Stroke } from '../../../protocol/messages.js';
import { tooMuch } from '../../common/errors.js';
import { slideOf, type Room } from './room.js';

const countPoints = (strokes: Stroke[]) =>
  strokes.reduce((sum, { points }) => sum + points.length / 2, 0);

export function addStroke(room: Room, slide: number, stroke: Stroke): Room {
  const strokes = [...(room.ink[slide] ?? []), stroke];
  const ink = { ...room.ink, [slide]: strokes };
  if (countPoints(strokes) > LIMITS.pointsPerSlide || strokes.length > LIMITS.strokesPerSlide) {
    throw tooMuch(
      `A slide holds ${LIMITS.strokesPerSlide} strokes and ${LIMITS.pointsPerSlide} points of ink; clear some first.`,
    );
  }
  const inked = Object.values(ink);
  if (inked.length > LIMITS.inkedSlides || countPoints(inked.flat()) > LIMITS.pointsPerRoom) {
    throw tooMuch(
      `A room holds ${LIMITS.pointsPerRoom} points of ink on ${LIMITS.inkedSlides} slides; clear some first.`,
    );
  }
  return { ...room, ink };
}

export function keepStrokes(room: Room, slide: number, pick: (all: Stroke[]) => Stroke[]): Room {
  const { [slide]: strokes = [], ...others } = room.ink;
  const kept = pick(strokes);
  return { ...room, ink: kept.length > 0 ? { ...others, [slide]: kept } : others };
}

/** What a client that has followed `before` (or nothing) needs, to hold the current slide's ink. */
export function inkUpdate(before: Room | undefined, after: Room): InkUpdate | undefined {
  const slide = slideOf(after);
  const held =
    (before?.page === after.page && slideOf(before) === slide && before.ink[slide]) || [];
  const strokes = after.ink[slide] ?? [];
  const firstChanged = held.findIndex((stroke, i) => stroke !== strokes[i]);
  const keep = firstChanged === -1 ? held.length : firstChanged;
  if (keep === held.length && keep === strokes.length) return undefined;
  return { slide, keep, add: strokes.slice(keep) };
}
