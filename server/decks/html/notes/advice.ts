import type { Advice } from '../../../common/advice.js';
import { printable } from '../../../common/text.js';

/**
 * Warns about elements that are named like notes, but were left in because they may be meant for
 * the audience.
 */
export function doubtfulNotes(labels: string[]): Advice[] {
  if (labels.length === 0) return [];
  const kinds = printable([...new Set(labels)].slice(0, 3).join(', '));
  const count = labels.length === 1 ? '1 element' : `${labels.length} elements`;
  const what = `Viewers get ${count} that may be speaker notes (${kinds}), since the deck may show such text on a slide`;
  return [{ what, fix: 'write private notes as <aside class="notes">' }];
}
