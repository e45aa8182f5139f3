import type { EngineFacts } from '../../../../protocol/engines.js';
import { literalAt, type Literal } from '../../../../protocol/literals.js';
import { isNotesBlock, noteListsIn } from '../../../../protocol/notes.js';
import { applyEdits, shifted, type Edit } from '../page/edits.js';
import { attribute, parentOf, type Element, type Markup } from '../page/html.js';
import { isJavaScript, withoutJsComments } from '../page/references.js';
import { isProse } from './prose.js';

/** Empties the strings and keeps the data's shape, which the deck's scripts rely on. One edit a note. */
function emptied(code: string, { strings }: Literal, isOneNote: boolean): Edit[] {
  const notes = new Map<number, Edit[]>();
  for (const { start, end, entry } of strings) {
    const key = isOneNote ? 0 : entry;
    if (!notes.has(key)) notes.set(key, []);
    if (end > start) notes.get(key)?.push({ start, end });
  }
  return [...notes.values()].flatMap((edits) => {
    const [start, end] = [edits[0]?.start, edits.at(-1)?.end];
    if (start === undefined) return [];
    const text = applyEdits(code.slice(start, end), shifted(edits, -start));
    return { start, end: end ?? start, text };
  });
}

/** The notes that a script element holds as plain data, and whether it has others. */
export function notesInScript(
  script: Element,
  markup: Markup,
  engine: EngineFacts | undefined,
): { edits: Edit[]; hasMore: boolean } {
  const code = markup.sourceInside(script);
  const type = attribute(script, 'type') ?? '';
  const names = `${attribute(script, 'id') ?? ''} ${attribute(script, 'class') ?? ''}`;
  const block = isNotesBlock(type, names) ? literalAt(code, 0) : undefined;
  const isInSlide = !/^(head|body)$/.test(parentOf(script)?.tagName ?? '');
  const edits = block
    ? emptied(code, block, isInSlide && !Array.isArray(block.value))
    : noteListsIn(code, engine?.notesInCode).flatMap((list) => emptied(code, list, false));
  const isNamedNotes = /(?<!foot|end)notes\b/i.test(names) && !isJavaScript(script);
  const isCodeOrData = isJavaScript(script) || /json/i.test(type);
  return {
    edits: shifted(edits, markup.inside(script).start),
    hasMore:
      !block &&
      ((isNamedNotes && isProse(code)) ||
        (isCodeOrData && hasNotesInCode(applyEdits(code, edits), engine))),
  };
}

const COMPILED_NOTE =
  /\bnotes?HTML"?:\s*(["'`])(?!\1)|<aside class=\\?["']notes\\?["']>\s*(<\w+>\s*)*\p{L}/u;
const NOTE_PROPERTY = /[{,]\s*["']?((speaker|presenter)_?notes?|notes)["']?\s*:\s*["'`][^"'`]{4}/i;
const NOTE_LIST = /\b(?:speaker|presenter|slide|talk)?_?notes(?:_?data)?["']?\s*[:=]\s*(?=[[{])/gi;
/** How a list of texts begins, for one that is more than plain data. */
const FIRST_TEXT = /^[[{]\s*(?:[\w"']+\s*:\s*)?(?:\w+\()?(["'`])((?:(?!\1)[^])*)/;
const MARKDOWN_NOTE: Record<string, RegExp> = {
  reveal: /(\\n|\n)Notes?:(\\n|\s)/,
  remark: /(\\n|[\n'"])[ \t]*\?\?\?(\\n|\r?\n|['"],)/,
};
/** A longer script is taken for a library. */
const OWN_SCRIPT_LENGTH = 100_000;

const hasNoteList = (code: string) =>
  [...code.matchAll(NOTE_LIST)].some((match) => {
    const from = match.index + match[0].length;
    const texts = literalAt(code, from)?.strings.map(({ start, end }) => code.slice(start, end));
    return (texts ?? [FIRST_TEXT.exec(code.slice(from, from + 500))?.[2] ?? '']).some(isProse);
  });

/** Whether a script has notes in it. They can't be taken out of code without risk to the deck. */
export function hasNotesInCode(script: string, facts: EngineFacts | undefined): boolean {
  const code = withoutJsComments(script);
  return (
    COMPILED_NOTE.test(code) ||
    noteListsIn(code).some(({ strings }) => strings.some(({ start, end }) => end > start)) ||
    (code.length < OWN_SCRIPT_LENGTH && (NOTE_PROPERTY.test(code) || hasNoteList(code))) ||
    MARKDOWN_NOTE[facts?.markdown ?? '']?.test(code) === true
  );
}
