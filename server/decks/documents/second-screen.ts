/** Beamer and touying can print the notes beside each slide, on a page of twice the size. */
import type { SecondScreen } from '../../common/options.js';
import { isBeamerDate } from './notes/printed.js';
import type { Line, Split, Survey } from './pdfium/types.js';

export const WHOLE_PAGE: Split = { slide: { x: 0, y: 0, width: 1, height: 1 } };

const LEFT = { x: 0, y: 0, width: 0.5, height: 1 };
const RIGHT = { ...LEFT, x: 0.5 };
const TOP = { x: 0, y: 0, width: 1, height: 0.5 };
const BOTTOM = { ...TOP, y: 0.5 };

export const SPLITS: Record<SecondScreen, Split> = {
  none: WHOLE_PAGE,
  right: { slide: LEFT, notes: RIGHT },
  left: { slide: RIGHT, notes: LEFT },
  bottom: { slide: TOP, notes: BOTTOM },
  top: { slide: BOTTOM, notes: TOP },
};

/** Between one 21:9 slide (up to 2.4) and two 5:4 slides (2.5). */
const isWide = (ratio: number) => ratio > 2.45;
const isTall = (ratio: number) => ratio < 0.95;
const isTwoWideSlidesTall = (ratio: number) => Math.abs(ratio - 8 / 9) < 0.003;
/** These have no second screen, so their wide pages are for wide walls. */
const SLIDE_EDITORS = /PowerPoint|Keynote|Google|Impress|WPS|Canva/;

/** Whether a page can hold a second screen on that side. A file may have other pages among them. */
export function fits(side: SecondScreen, ratio: number): boolean {
  return side === 'left' || side === 'right' ? isWide(ratio) : isTall(ratio);
}

/** `linesOf` reads a whole page. */
export async function guessSecondScreen(
  { pages, madeBy }: Survey,
  linesOf: (index: number) => Promise<Line[]>,
): Promise<SecondScreen> {
  const most = (has: (ratio: number) => boolean) =>
    pages.filter(({ ratio }) => has(ratio)).length >= pages.length / 2;
  if (SLIDE_EDITORS.test(madeBy) || !(most(isWide) || most(isTall))) return 'none';

  for (const index of pages.slice(0, 5).keys()) {
    const date = (await linesOf(index)).find(isBeamerDate)?.box;
    if (date && most(isWide)) return date.x < 0.5 ? 'left' : 'right';
    if (date) return date.y < 0.5 ? 'top' : 'bottom';
  }
  return most(isWide) ? 'right' : most(isTwoWideSlidesTall) ? 'bottom' : 'none';
}
