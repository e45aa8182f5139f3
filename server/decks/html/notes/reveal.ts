import { shifted, spanOf, type Edit } from '../page/edits.js';
import { emptyBuild } from './builds.js';
import { noteAfter, slidesIn, withoutCode } from '../../../../protocol/prose.js';

/** The patterns of reveal.js's Markdown plugin, as the deck sets them. */
export interface RevealDialect {
  kind: 'reveal';
  slides: string;
  vertical: string | undefined;
  notes: string;
  listsAreBuilds: boolean;
}

const NOTES_IN_ATTRIBUTE = /(?<=<!--\s*\.slide:[^>]{0,2000}\bdata-notes=")[^"]+/g;

export function revealNotes(markdown: string, dialect: RevealDialect): Edit[] {
  const separator = compiled([dialect.slides, dialect.vertical].filter(Boolean).join('|'), 'gm');
  const marker = compiled(dialect.notes, 'gim') ?? /^notes?:/gim;
  return slidesIn(markdown, separator ?? /\r?\n---\r?\n/g).flatMap(({ start, end }) => {
    const slide = markdown.slice(start, end);
    const inAttributes = slide.includes('data-notes')
      ? [...slide.matchAll(NOTES_IN_ATTRIBUTE)]
      : [];
    const edits: Edit[] = inAttributes.map(spanOf);
    // With a second marker, reveal.js shows the whole text on the slide.
    const [first, second] = slide.matchAll(marker);
    const note = first && !second && noteAfter(slide, first);
    if (note) edits.push({ ...note, text: remainsOf(slide.slice(note.start), dialect) });
    return shifted(edits, start);
  });
}

function compiled(pattern: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}

/**
 * Returns what stays of a note: settings for its slide, such as a background, and its builds, which
 * count as steps.
 */
function remainsOf(note: string, { listsAreBuilds }: RevealDialect): string {
  const prose = withoutCode(note);
  const settings = (prose.match(/<!--\s*\.slide:.*?-->/g) ?? []).map((comment) =>
    comment.replace(NOTES_IN_ATTRIBUTE, ''),
  );
  const builds = prose.split('\n').flatMap((line) => {
    const marked = line.match(/<[^<>]*\bclass=["'][^"'<>]*\bfragment\b[^<>]*>/g) ?? [];
    if (marked.length === 0 && listsAreBuilds && /^\s*([-*+]|\d+[.)])\s/.test(line)) return [''];
    return marked;
  });
  const remains = [
    ...builds.map((tag) => emptyBuild('fragment', /data-fragment-index="(\d+)"/.exec(tag)?.[1])),
    ...settings,
  ].join('');
  return remains && (/^\r?\n/.exec(note)?.[0] ?? ' ') + remains;
}
