/**
 * On a page with a second screen, LaTeX puts the links of both halves into the half at the page's
 * lower left corner. So a link in the notes could become one on the slide, or the slide's be lost.
 */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { holdsMiddleOf } from '../rects.js';
import type { Character } from './characters.js';
import type { PageSpace } from './geometry.js';
import type { Split } from './types.js';

/** In points: how far a link reaches past its text at each end, and by how much that may be off. */
const MARGIN = 1;
const MOST_ERROR = 2.5;

/** Moves each area onto the slide, and leaves out those that fit the text of the notes better. */
export function areasOfSlide<Area extends { box: Rect }>(
  areas: Area[],
  { slide, notes, hasMisplacedLinks }: Split,
  characters: Character[],
  space: PageSpace,
): Area[] {
  if (!notes || !hasMisplacedLinks) return areas;
  const corner = slide.x < notes.x || slide.y > notes.y ? slide : notes;
  const movedTo = (half: Rect, box: Rect) => ({
    ...box,
    x: box.x + half.x - corner.x,
    y: box.y + half.y - corner.y,
  });
  const [point] = space.direction(1, 0);

  function errorOf(box: Rect): number {
    const covered = characters.flatMap((it) =>
      it.box && holdsMiddleOf(box, it.box) ? it.box : [],
    );
    const left = Math.min(...covered.map(({ x }) => x)) - box.x;
    const right = box.x + box.width - Math.max(...covered.map(({ x, width }) => x + width));
    return Math.abs(left / point - MARGIN) + Math.abs(right / point - MARGIN);
  }

  return areas.flatMap((area) => {
    if (!holdsMiddleOf(corner, area.box)) return area;
    const onSlide = movedTo(slide, area.box);
    const isInNotes = errorOf(movedTo(notes, area.box)) <= Math.min(MOST_ERROR, errorOf(onSlide));
    return isInNotes ? [] : { ...area, box: onSlide };
  });
}
