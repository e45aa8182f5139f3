/**
 * Notes that Markdown marks with lines of their own, such as `:::notes` and `:::endnotes`. Every
 * home-made engine has its own punctuation, so a marker is known by its words alone.
 */
import { MARKDOWN_NOTE } from './notes.js';
import { noteAfter, RULE, spanOf, withoutCode, type Span } from './prose.js';

export interface NoteSpan extends Span {
  /** Set if the text may be something other than a note. */
  isGuess?: boolean;
}

interface Marker extends Span {
  /** `other` opens a fence that is no note, and `bare` is a fence without a word. */
  kind: 'begin' | 'end' | 'bare' | 'other';
  line: string;
}

const NOTES = '(?:speaker|presenter|slide)?s?notes?';
const BEGINS = new RegExp(`^(begin|start)?(${NOTES}|speaker|presenter)(begin|start)?$`);
const ENDS = new RegExp(`^((end|/)(${NOTES}|speaker|presenter)?|${NOTES}end)$`);
const SHORT_LINE = /^[ \t]*\S.{0,80}$/gm;
const FENCE = /^:{2,}/;
/** pandoc lets a fence have more classes and attributes. */
const NOTES_FENCE = /^:{2,}\s*(\{[^}]*\.)?((speaker|presenter)[-_ ]?)?notes(?![\w-])(?!\s*end)/i;
const CODE_FENCE =
  /^(`{3,}|~{3,})[ \t]*\{?\.?((speaker|presenter)[-_ ]?)?notes\}?[ \t]*$[^]*?^\1[ \t]*$/gim;
const NOTES_ELEMENT = /<(\w+)[^<>]*\bclass=["']?(?:slide-)?notes\b[^<>]*>(?!<\/|<i\b)/g;

function kindOf(line: string): Marker['kind'] | undefined {
  const words = line.toLowerCase().replace(/[^\p{L}\p{N}/]|\/\//gu, '');
  // HTML's own tags are read as elements, and a list's item is text.
  if (/^(<\/?\w|[-*+] )/.test(line)) return undefined;
  if (NOTES_FENCE.test(line) || BEGINS.test(words)) return 'begin';
  if (ENDS.test(words) && (FENCE.test(line) || /note|speaker|presenter/.test(words))) return 'end';
  if (!FENCE.test(line)) return undefined;
  return words ? 'other' : 'bare';
}

const markersIn = (prose: string): Marker[] =>
  [...prose.matchAll(SHORT_LINE)].flatMap((match) => {
    const line = match[0].trim();
    const kind = kindOf(line);
    return kind ? { ...spanOf(match), kind, line } : [];
  });

/** `prose` is the Markdown with its code blanked out. */
export function markedNotes(markdown: string, prose: string): NoteSpan[] {
  const markers = markersIn(prose);
  const marked = markers.flatMap((marker, index): NoteSpan[] => {
    if (marker.kind !== 'begin') return [];
    const { start, line } = marker;
    // A single "note" is often a box on the slide.
    const isGuess = !/notes|speaker|presenter/i.test(line);
    const isFence = FENCE.test(line) && !isGuess;
    const end = endOf(markers, index, isFence) ?? (isFence ? slideEnd(prose, start) : undefined);
    return end === undefined ? [] : [{ start, end, isGuess }];
  });
  // A fence that follows blanked-out text is an example inside a longer fence, and not a note.
  const asCode = [...markdown.matchAll(CODE_FENCE)].filter(({ index }) => prose[index - 1] !== '_');
  return [...marked, ...asCode.map(spanOf)];
}

const COMMENT = /<!--(?!\s*(?:\.\w+:?|_?[a-z]\w*:)\s)[^]*?-->/g;

/** For an engine that isn't known, every common form counts: markers, and comments as in Marp. */
export function usualNotes(slide: string): NoteSpan[] {
  const marker = MARKDOWN_NOTE.exec(slide);
  const note = marker && noteAfter(slide, marker);
  const comments = [...slide.matchAll(COMMENT)].map((each) => ({ ...spanOf(each), isGuess: true }));
  // `Note:` and `???` can be words on a slide, but a line such as `---notes---` can't.
  return note ? [...comments, { ...note, isGuess: !/^[-=]/.test(marker[0]) }] : comments;
}

/** What a note says, without the lines or the comment's brackets that mark it. */
export const withoutMarkers = (note: string): string =>
  note
    .replace(/^<!--\s*((speaker |presenter )?notes?:)?|-->$/gi, '')
    .split('\n')
    .filter((line) => !kindOf(line.trim()) && !/^(`{3}|~{3})/.test(line))
    .join('\n')
    .trim();

/** Where the block ends that begins at this marker, if it does before the next one begins. */
function endOf(markers: Marker[], begin: number, isFence: boolean): number | undefined {
  let depth = 0;
  for (let at = begin + 1, marker; (marker = markers[at]); at++) {
    const { kind, line, end } = marker;
    if (kind === 'begin' && (FENCE.test(line) || !isFence) && !/^notes?:$/i.test(line)) break;
    if (kind === 'end' && /note|speaker|presenter/i.test(line)) return end;
    if (kind === 'other') depth++;
    else if (isFence && kind !== 'begin' && depth-- === 0) return end;
  }
  return undefined;
}

/** The blank lines before a separator may be part of it. */
function slideEnd(prose: string, from: number): number {
  const rest = prose.slice(from);
  const length = rest.search(RULE);
  return from + rest.slice(0, length < 0 ? undefined : length).trimEnd().length;
}

/** Labels for what still looks like a note in the Markdown that viewers get. */
export function possibleNotesIn(shown: string): string[] {
  const prose = withoutCode(shown);
  const lines = markersIn(prose).filter(({ kind, line, end }) => {
    const hasText = slideEnd(prose, end) > end;
    const isPlainWord = /^[#>*_\s]*notes?[:*_\s]*$/i.test(line) || !/notes|speaker/i.test(line);
    return kind === 'begin' && hasText && !isPlainWord && /note/i.test(line);
  });
  return [
    ...lines.map(({ line }) => line),
    ...[...prose.matchAll(/^[>*_ ]*(speaker|presenter)[ -]notes?[*_]*:[*_]* +\w/gim)].map(
      ([, who]) => `${who} notes:`,
    ),
    ...[...prose.matchAll(NOTES_ELEMENT)].map(([, tag]) => `${tag}.notes`),
  ];
}
