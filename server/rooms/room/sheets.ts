/** How a room keeps its ink: one list of strokes for each slide, and one for each board. */
import { countPoints, type Sheet, type SlideInk, type Stroke } from '../../../protocol/ink.js';

/** One presenter's drawing or erasing of a stroke. Strokes that were erased together share `order`. */
export interface Edit {
  by: string;
  /** Later edits of the same sheet have higher numbers. */
  order: number;
  isUndone?: true;
}

/** A stroke that was erased or undone stays in its place, hidden, so that it can come back there. */
export interface StoredStroke extends Stroke {
  /** Missing on the strokes that earlier releases stored. */
  drawn?: Edit;
  erased?: Edit;
}

/** By `sheetKey`. No list is empty. */
export type Ink = Record<string, StoredStroke[]>;

/** "7" for a slide, and "7.2" for its second board. */
export const sheetKey = ({ slide, board }: Sheet) => (board ? `${slide}.${board}` : `${slide}`);

export function sheetOfKey(key: string): Sheet {
  const [slide = 0, board = 0] = key.split('.').map(Number);
  return { slide, board };
}

export const isErased = ({ erased }: StoredStroke) => erased !== undefined && !erased.isUndone;
export const isVisible = (stroke: StoredStroke) => !stroke.drawn?.isUndone && !isErased(stroke);

/** What a sheet shows, without the record of who drew it. */
export function strokesOn(ink: Ink, sheet: Sheet): Stroke[] {
  return (ink[sheetKey(sheet)] ?? []).filter(isVisible).map((stored) => {
    const stroke = { ...stored };
    delete stroke.drawn;
    delete stroke.erased;
    return stroke;
  });
}

const pointCounts = new WeakMap<StoredStroke[], number>();

/** The count is kept, because every move asks for it and a lecture has thousands of strokes. */
export function shownPoints(strokes: StoredStroke[]): number {
  const count = pointCounts.get(strokes) ?? countPoints(strokes.filter(isVisible));
  pointCounts.set(strokes, count);
  return count;
}

export function shownPointsOf(ink: Ink): number {
  return Object.values(ink).reduce((sum, strokes) => sum + shownPoints(strokes), 0);
}

/** The sheets that show any ink. */
export function inkedSheets(ink: Ink): Sheet[] {
  return Object.keys(ink)
    .filter((key) => shownPoints(ink[key] ?? []) > 0)
    .map(sheetOfKey);
}

/** The number of a slide's last board that shows any ink, or 0. */
export function lastBoardOf(ink: Ink, slide: number): number {
  const own = inkedSheets(ink).filter((sheet) => sheet.slide === slide);
  return Math.max(0, ...own.map(({ board }) => board));
}

export function inkOfSlide(ink: Ink, slide: number): SlideInk {
  const boards = Array.from({ length: lastBoardOf(ink, slide) }, (_, index) =>
    strokesOn(ink, { slide, board: index + 1 }),
  );
  return { slide, strokes: strokesOn(ink, { slide, board: 0 }), boards };
}

/** Takes each slide's ink and boards to its new number, or drops them if it has none. */
export function moveInk(ink: Ink, moveSlide: (slide: number) => number | undefined): Ink {
  const moved: Ink = {};
  for (const [from, strokes] of Object.entries(ink)) {
    const { slide, board } = sheetOfKey(from);
    const to = moveSlide(slide);
    if (to === undefined) continue;
    const key = sheetKey({ slide: to, board });
    moved[key] = moved[key]?.concat(strokes) ?? strokes;
  }
  return moved;
}
