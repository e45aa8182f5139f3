/** Pages are changed by splicing their source, so the rest of them stays byte for byte. */
import { spanOf, type Span } from '../../../../protocol/prose.js';

export { spanOf, type Span };

export interface Edit extends Span {
  /** The text that replaces the span. Without it, the span is deleted. */
  text?: string;
}

export interface Note {
  text: string;
  format: 'html' | 'markdown' | 'plain';
}

/** Takes one speaker note out. */
export interface NoteEdit extends Edit {
  /** The text may be something else, such as a quiz's answer, so the stage's copy keeps it. */
  isGuess?: boolean;
  /** What it says. Left out for a comment, which the remote doesn't show. */
  note?: Note;
}

export const asGuess = (edit: Edit): NoteEdit => ({ ...edit, isGuess: true });

/** The notes in the page's order, without those that lie inside another. */
export function notesOf(edits: NoteEdit[]): Note[] {
  let done = 0;
  return edits
    .toSorted((a, b) => a.start - b.start)
    .flatMap(({ start, end, note }) => {
      if (start < done) return [];
      done = end;
      return note ?? [];
    });
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

export const shifted = (edits: Edit[], by: number): Edit[] =>
  edits.map((edit) => ({ ...edit, start: edit.start + by, end: edit.end + by }));

export const applyEdits = (source: string, edits: Edit[]): string =>
  editedPieces(source, edits).join('');

/** Where edits overlap, all that any of them covers goes, and the first one's text is used. */
export function editedPieces(source: string, edits: Edit[]): string[] {
  const pieces: string[] = [];
  let done = 0;
  for (const { start, end, text = '' } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start >= done) pieces.push(source.slice(done, start), text);
    done = Math.max(done, end);
  }
  return [...pieces, source.slice(done)];
}

/** Leads from places in a shortened text back to the same places in its source. */
export class OffsetMap {
  private readonly places: number[] = [];
  private readonly totals: number[] = [];

  get dropped(): number {
    return this.totals.at(-1) ?? 0;
  }

  /** `count` characters were left out, at this offset of the source. Call it in order. */
  drop(sourceOffset: number, count: number): void {
    this.places.push(sourceOffset - this.dropped);
    this.totals.push(this.dropped + count);
  }

  toSource(offset: number): number {
    let [low, high] = [0, this.places.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.places[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return offset + (this.totals[low - 1] ?? 0);
  }
}

/** Finds edits in a text as an engine sees it, after a replacement, and returns them for the source. */
export function editsThrough(
  source: string,
  pattern: RegExp,
  replace: (match: string) => string,
  findEdits: (seen: string) => Edit[],
): Edit[] {
  const offsets = new OffsetMap();
  const replacements = [...source.matchAll(pattern)].map((match) => {
    const text = replace(match[0]);
    offsets.drop(match.index, match[0].length - text.length);
    return { ...spanOf(match), text };
  });
  return findEdits(applyEdits(source, replacements)).map((edit) => ({
    ...edit,
    start: offsets.toSource(edit.start),
    end: offsets.toSource(edit.end),
  }));
}
