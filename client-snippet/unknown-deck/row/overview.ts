/**
 * Detects a deck's overview, which is either the slides themselves made small, or copies laid over
 * them.
 */
import type { EngineModes } from '../../deck/driver.js';
import { describe } from '../../page/dom.js';
import { press } from '../../page/key-presses.js';
import type { Row } from './row.js';
import { visibleAmong } from './shown.js';

const FEWEST_TITLES = 3;

/** The element outside the slide that covers the middle of the window, if there is one. */
function coverOf(slide: Element): Element | undefined {
  let cover = document.elementFromPoint(innerWidth / 2, innerHeight / 2);
  if (!cover || slide.contains(cover) || cover.contains(slide)) return undefined;
  while (cover.parentElement && !cover.parentElement.contains(slide)) cover = cover.parentElement;
  return cover;
}

export function overviewOf(currentRow: () => Row | undefined): EngineModes {
  function inOverview(): boolean {
    const row = currentRow();
    if (!row) return false;
    const slide = row.shown();
    if (!slide) return visibleAmong(row.elements).length > 1;
    const text = coverOf(slide)?.textContent.replace(/\s/g, '');
    if (!text) return false;
    const titles = new Set(row.elements.map((each) => describe(each, 1).title.replace(/\s/g, '')));
    const named = [...titles].filter((title) => title && text.includes(title));
    return named.length >= Math.max(FEWEST_TITLES, titles.size / 2);
  }
  return { inOverview, closeOverview: () => void press('Escape') };
}
