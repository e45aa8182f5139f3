import type { EngineFacts } from '../../../../protocol/engines.js';
import { literalAt, type Literal } from '../../../../protocol/literals.js';
import { isNotesBlock, noteListsIn } from '../../../../protocol/notes.js';
import { applyEdits, asGuess, shifted, type Edit, type NoteEdit } from '../page/edits.js';
import { attribute, parentOf, type Element, type Markup } from '../page/html.js';
import { isJavaScript } from '../page/references.js';
import { hasNotes, readScript, type Script } from '../scripts/script.js';
import { tokenize } from '../scripts/tokens.js';
import { isProse } from '../../../../protocol/prose.js';

/**
 * Empties the strings and keeps the data's shape, which the deck's scripts rely on. It returns one
 * edit for each note.
 */
function emptied(code: string, { strings }: Literal, isOneNote: boolean): NoteEdit[] {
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
    const tokens = edits.flatMap((edit) => [...tokenize(code.slice(edit.start - 1, edit.end + 1))]);
    const said = tokens.map((token) => token.text).join('\n\n');
    return { start, end: end ?? start, text, note: { text: said, format: 'plain' } };
  });
}

/** The notes that a script element holds as plain data, and whether it has others. */
export async function notesInScript(
  script: Element,
  asRead: Script[] | undefined,
  markup: Markup,
  engine: EngineFacts | undefined,
): Promise<{ edits: Edit[]; hasMore: boolean }> {
  const code = markup.sourceInside(script);
  const type = attribute(script, 'type') ?? '';
  const names = `${attribute(script, 'id') ?? ''} ${attribute(script, 'class') ?? ''}`;
  const block = isNotesBlock(type, names) ? literalAt(code, 0) : undefined;
  const isInSlide = !/^(head|body)$/.test(parentOf(script)?.tagName ?? '');
  const edits = block
    ? emptied(code, block, isInSlide && !Array.isArray(block.value))
    : noteListsIn(code, engine?.notesInCode).flatMap((list) => emptied(code, list, false));
  const isNamedNotes = /(?<!foot|end)notes\b/i.test(names) && !isJavaScript(script);
  const rest = asRead && edits.length > 0 ? await readScript(applyEdits(code, edits)) : asRead;
  // A block that is named just "notes" may hold a tune or footnotes.
  const isGuess = block && !/speaker|presenter|slide/i.test(names);
  return {
    edits: shifted(isGuess ? edits.map(asGuess) : edits, markup.inside(script).start),
    hasMore: !block && ((isNamedNotes && isProse(code)) || hasNotes(rest ?? [], engine)),
  };
}
