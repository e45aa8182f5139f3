/** The pen's current settings: its kind, colour and width. */
import { Store } from '../../browser/store.js';
import type { Stroke } from '../../protocol/ink.js';

export const COLORS = {
  Red: '#ff3b4e',
  Yellow: '#ffc933',
  Green: '#22c55e',
  Blue: '#3b8bff',
  Black: '#000000',
  White: '#ffffff',
};
/** In slide units. On a projector of 1920 pixels they are 4, 7 and 12 pixels wide. */
export const WIDTHS = { Thin: 20, Medium: 34, Thick: 60 };
const HIGHLIGHTER_FACTOR = 7;

export interface Nib {
  kind: 'pen' | 'highlighter' | 'eraser';
  penColor: string;
  highlighterColor: string;
  width: number;
}

export const nib = new Store<Nib>({
  kind: 'pen',
  penColor: COLORS.Red,
  highlighterColor: COLORS.Yellow,
  width: WIDTHS.Medium,
});

export const changeNib = (change: Partial<Nib>) => nib.set({ ...nib.value, ...change });

export function colorOf({ kind, penColor, highlighterColor }: Nib, isOnBoard: boolean): string {
  const color = kind === 'highlighter' ? highlighterColor : penColor;
  // Whoever wrote white on a dark slide expects to see their writing on the board too.
  return isOnBoard && color === COLORS.White ? COLORS.Black : color;
}

export function strokeStyle(isOnBoard: boolean): Omit<Stroke, 'points'> & { width: number } {
  const { kind, width } = nib.value;
  const color = colorOf(nib.value, isOnBoard);
  if (kind !== 'highlighter') return { color, width };
  return { color, width: width * HIGHLIGHTER_FACTOR, highlighter: true };
}
