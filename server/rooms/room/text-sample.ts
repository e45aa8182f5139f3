/** Tells how much text two decks share, when only a small sample of the earlier one is kept. */
import { hash } from '../../common/secrets.js';

const SAMPLE_SIZE = 48;

export interface TextSample {
  /** How many different lines the deck had. */
  lines: number;
  /** The lowest of the lines' hashes, which amount to a random sample of the lines. */
  hashes: string[];
}

/** Only letters and digits count, so that a line is the same in Markdown, in HTML and on screen. */
export function hashLines(lines: string[]): Set<string> {
  const plain = new Set(lines.map((line) => line.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')));
  plain.delete('');
  return new Set(Array.from(plain, (line) => hash(line).slice(0, 8)));
}

export function sampleOf(hashes: Set<string>): TextSample {
  return { lines: hashes.size, hashes: [...hashes].sort().slice(0, SAMPLE_SIZE) };
}

/**
 * The share of the shorter deck's lines that the other has too, from 0 to about 1. Undefined if
 * either has fewer than `leastLines`, which is too little to tell by.
 */
export function sharedText(
  sample: TextSample,
  hashes: Set<string>,
  leastLines: number,
): number | undefined {
  const shorter = Math.min(sample.lines, hashes.size);
  if (shorter < leastLines) return undefined;
  const found = sample.hashes.filter((one) => hashes.has(one)).length;
  return ((found / sample.hashes.length) * sample.lines) / shorter;
}
