/** Signs that a script has speaker notes in it, which can't be taken out of code without risk to the deck. */
import { NOTES_VARIABLE } from '../../../../protocol/notes.js';
import { isProse } from '../../../../protocol/prose.js';
import {
  contains,
  groupAt,
  isAt,
  isString,
  placesAfter,
  stringsAfter,
  type Token,
} from './tokens.js';

/** `reveal` and `remark` are notes only in a deck whose engine reads that Markdown. */
export type NoteSign = 'certain' | 'reveal' | 'remark';

const NOTE_ELEMENT = /<aside class=["']notes["']>\s*(<\w+>\s*)*\p{L}/u;
const NOTES_NAME = new RegExp(`^${NOTES_VARIABLE.source}$`, 'i');
const NOTE_PROPERTY = /^((speaker|presenter)_?notes?|notes)$/i;
const NOTE_LIST = /^(speaker|presenter|slide|talk)?_?notes(_?data)?$/i;

/** The strings in the array or object at `from`, without its keys, up to the first code that it runs. */
function textsInData(tokens: Token[], from: number): string[] {
  if (!isAt(tokens, from, /^[[{]$/)) return [];
  const group = groupAt(tokens, from);
  const data = group.slice(0, placesAfter(group, /^(\)|=>)$/)[0]);
  return data.flatMap((token, at) =>
    isString(token) && !isAt(data, at + 1, ':') ? token.text : [],
  );
}

export function noteSignsIn(tokens: Token[], isLibrary: boolean): NoteSign[] {
  const signs: NoteSign[] = [];
  if (contains(tokens, /\nNotes?:\s/)) signs.push('reveal');
  if (contains(tokens, /(^|\n)[ \t]*\?\?\?\r?\n/) || contains(tokens, /(^|\n)[ \t]*\?\?\?$/, ','))
    signs.push('remark');
  if (hasCompiledNotes(tokens) || (!isLibrary && hasNotesByName(tokens))) signs.push('certain');
  return signs;
}

export const builtNotesIn = (tokens: Token[]): string[] =>
  stringsAfter(tokens, /^notes?HTML$/, ':').filter(Boolean);

const listsAfter = (tokens: Token[], name: RegExp, sign: RegExp) =>
  placesAfter(tokens, name, sign).flatMap((at) => textsInData(tokens, at));

function hasCompiledNotes(tokens: Token[]): boolean {
  if (!contains(tokens, /note/i)) return false;
  const isInJsx = ({ kind, text }: Token) => kind === 'prose' && /\p{L}/u.test(text);
  return (
    contains(tokens, NOTE_ELEMENT) ||
    contains(tokens, 'aside', /^class(Name)?$/, '=', /^notes$/, '>', isInJsx) ||
    builtNotesIn(tokens).length > 0 ||
    listsAfter(tokens, NOTES_NAME, /^=$/).some(Boolean) ||
    (contains(tokens, 'SLConfig', '=') && listsAfter(tokens, /^notes$/, /^:$/).some(Boolean))
  );
}

/** Libraries use such names for other things, so they count only in the author's own scripts. */
const hasNotesByName = (tokens: Token[]) =>
  stringsAfter(tokens, /^[{,]$/, NOTE_PROPERTY, ':').some(({ length }) => length >= 4) ||
  listsAfter(tokens, NOTE_LIST, /^[:=]$/).some(isProse);
