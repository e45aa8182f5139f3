/** Drawing, erasing, and each presenter's own undo and redo. */
import { countPoints, strokeId, type InkCommand, type Stroke } from '../../../protocol/ink.js';
import { LIMITS } from '../../../protocol/limits.js';
import { tooMuch } from '../../common/errors.js';
import { slideOf, type Room } from './room.js';
import {
  isErased,
  isVisible,
  sheetKey,
  shownPoints,
  type Edit,
  type Ink,
  type StoredStroke,
} from './sheets.js';

type Strokes = StoredStroke[];

/** `by` names the presenter, whose undo takes back nobody else's actions. */
export function editInk(room: Room, command: InkCommand, by: string): Room {
  const { slide, board = slide === slideOf(room) ? room.board : 0 } = command;
  const key = sheetKey({ slide, board });
  const before = room.ink[key] ?? [];
  const after = edit(before, command, by, board > 0);
  if (after === before) return room;
  const ink = { ...room.ink, [key]: forgetOldest(after) };
  if (shownPoints(after) > shownPoints(before)) requireSpace(ink, after);
  return { ...room, ink: forgetElsewhere(ink, key) };
}

function edit(strokes: Strokes, command: InkCommand, by: string, isBoard: boolean): Strokes {
  switch (command.type) {
    case 'ink':
      return draw(strokes, isBoard ? { ...command.stroke, onBoard: true } : command.stroke, by);
    case 'erase-ink': {
      const ids = new Set(command.ids);
      return erase(strokes, (stroke) => ids.has(strokeId(stroke)), by);
    }
    case 'clear-ink':
      return erase(strokes, () => true, by);
    case 'undo-ink':
      return undo(strokes, by);
    case 'redo-ink':
      return redo(strokes, by);
  }
}

const editsOf = (strokes: Strokes) =>
  strokes.flatMap(({ drawn, erased }) => [drawn ?? [], erased ?? []].flat());
const lastOrder = (edits: Edit[]) => Math.max(...edits.map(({ order }) => order));
const newEdit = (strokes: Strokes, by: string): Edit => ({
  by,
  order: Math.max(0, lastOrder(editsOf(strokes))) + 1,
});
const canRedo = (edit: Edit | undefined, by: string) => edit?.by === by && edit.isUndone;

function draw(strokes: Strokes, stroke: Stroke, by: string): Strokes {
  // A remote sends a stroke again for as long as it has heard no answer.
  if (stroke.id && strokes.some(({ id }) => id === stroke.id)) return strokes;
  return [...forgetRedo(strokes, by), { ...stroke, drawn: newEdit(strokes, by) }];
}

function erase(strokes: Strokes, isMeant: (stroke: Stroke) => boolean, by: string): Strokes {
  const isHit = (stroke: StoredStroke) => isVisible(stroke) && isMeant(stroke);
  if (!strokes.some(isHit)) return strokes;
  const erased = newEdit(strokes, by);
  return forgetRedo(strokes, by).map((stroke) => (isHit(stroke) ? { ...stroke, erased } : stroke));
}

/** As in any editor, a new action ends the chance to redo. */
function forgetRedo(strokes: Strokes, by: string): Strokes {
  return strokes
    .filter(({ drawn }) => !canRedo(drawn, by))
    .map((stroke) => {
      const { erased, ...rest } = stroke;
      return canRedo(erased, by) ? rest : stroke;
    });
}

function undo(strokes: Strokes, by: string): Strokes {
  // Undoing a stroke that somebody else has erased would show nothing, so that one is passed over.
  const inForce = strokes.flatMap(
    (stroke) => (isErased(stroke) ? stroke.erased : stroke.drawn) ?? [],
  );
  const own = inForce.filter((edit) => edit.by === by && !edit.isUndone);
  if (own.length > 0) {
    const order = lastOrder(own);
    return replaceEdit(strokes, { by, order, isUndone: true });
  }
  // Nobody knows who drew the strokes of an earlier release, so anyone may undo them.
  const index = strokes.findLastIndex((stroke) => !stroke.drawn && isVisible(stroke));
  const drawn = { by, order: index - strokes.length, isUndone: true } as const;
  return index < 0 ? strokes : strokes.map((old, at) => (at === index ? { ...old, drawn } : old));
}

function redo(strokes: Strokes, by: string): Strokes {
  const undone = editsOf(strokes).filter((edit) => canRedo(edit, by));
  if (undone.length === 0) return strokes;
  return replaceEdit(strokes, { by, order: Math.min(...undone.map(({ order }) => order)) });
}

function replaceEdit(strokes: Strokes, next: Edit): Strokes {
  const isSame = (edit: Edit | undefined) => edit?.by === next.by && edit.order === next.order;
  return strokes.map((stroke) => {
    if (isSame(stroke.erased)) return { ...stroke, erased: next };
    return isSame(stroke.drawn) ? { ...stroke, drawn: next } : stroke;
  });
}

const fitsSheet = (strokes: Strokes) =>
  strokes.length <= LIMITS.strokesPerSlide && countPoints(strokes) <= LIMITS.pointsPerSlide;

const fitsRoom = (sheets: Strokes[]) =>
  sheets.filter(({ length }) => length > 0).length <= LIMITS.inkedSlides &&
  sheets.reduce((sum, strokes) => sum + countPoints(strokes), 0) <= LIMITS.pointsPerRoom;

function requireSpace(ink: Ink, edited: Strokes): void {
  if (!fitsSheet(edited.filter(isVisible))) {
    throw tooMuch(
      `A slide or a board holds ${LIMITS.strokesPerSlide} strokes and ${LIMITS.pointsPerSlide} points of ink; erase some, or open a new board.`,
    );
  }
  if (!fitsRoom(Object.values(ink).map((strokes) => strokes.filter(isVisible)))) {
    throw tooMuch(
      `A room holds ${LIMITS.pointsPerRoom} points of ink on ${LIMITS.inkedSlides} slides and boards; clear some first.`,
    );
  }
}

/** A sheet keeps as many hidden strokes as it may show, so that the last Clear can always be undone. */
function forgetOldest(strokes: Strokes): Strokes {
  const hiddenAt = (stroke: StoredStroke) =>
    (isErased(stroke) ? stroke.erased : stroke.drawn)?.order ?? 0;
  const hidden = strokes.filter((stroke) => !isVisible(stroke));
  if (fitsSheet(hidden)) return strokes;
  const oldest = Math.min(...hidden.map(hiddenAt));
  return forgetOldest(strokes.filter((stroke) => isVisible(stroke) || hiddenAt(stroke) > oldest));
}

/** When the room runs out of space, the other sheets give up their hidden strokes. */
function forgetElsewhere(ink: Ink, editedKey: string): Ink {
  if (fitsRoom(Object.values(ink))) return ink;
  const kept = Object.entries(ink).map(([key, strokes]) => {
    const staysWhole = key === editedKey || strokes.every(isVisible);
    return [key, staysWhole ? strokes : strokes.filter(isVisible)] as const;
  });
  return Object.fromEntries(kept.filter(([, strokes]) => strokes.length > 0));
}
