/** Compares what two screens show. */
import type { View } from './in-page/readings.js';

const LABEL_LENGTH = 50;

/**
 * Keeps only letters and digits, since markup and line breaks split the same words in different
 * places.
 */
export const squashed = (text: string): string => text.replace(/[^\p{L}\p{N}]+/gu, '');

export const partsOf = ({ text, pictures }: View): string[] => [...text, ...pictures];

export const isBlank = (view: View): boolean => partsOf(view).length === 0;

const signature = (view: View) => partsOf(view).join('').replace(/\s/g, '');

export const isSame = (a: View, b: View): boolean => signature(a) === signature(b);

export function without({ text, pictures }: View, other: View): View {
  const parts = new Set(partsOf(other));
  const isLeft = (part: string) => !parts.has(part);
  return { text: text.filter(isLeft), pictures: pictures.filter(isLeft) };
}

const wordsOf = ({ text, pictures }: View) => [
  ...text.flatMap((run) => run.split(' ')),
  ...pictures,
];

/** From 0 to 1: the share of their words and pictures that they have in common. */
export function similarity(a: View, b: View): number {
  const [ours, theirs] = [wordsOf(a), wordsOf(b)];
  const unmatched = new Map<string, number>();
  for (const word of ours) unmatched.set(word, (unmatched.get(word) ?? 0) + 1);
  const shared = theirs.filter((word) => {
    const left = unmatched.get(word) ?? 0;
    unmatched.set(word, left - 1);
    return left > 0;
  });
  return ours.length + theirs.length === 0
    ? 1
    : (2 * shared.length) / (ours.length + theirs.length);
}

/** Returns a function that tells whether a text occurs in any of `texts`. */
export function finderIn(texts: string[]): (text: string) => boolean {
  const all = texts.map(squashed).join('');
  return (text) => all.includes(squashed(text));
}

export function shortened(text: string, length = LABEL_LENGTH): string {
  const line = [...text.replace(/\s+/g, ' ').slice(0, 2 * length + 1)];
  return line.length > length ? `${line.slice(0, length).join('')}…` : line.join('');
}

/** A few words that name a view in a report, preferring those that `other` lacks. */
export function labelOf(view: View, other: View): string {
  const choices = [without(view, other).text, view.text, view.pictures];
  return shortened(choices.find(({ length }) => length > 0)?.join(' ') ?? '');
}
