import { shifted, spanOf, type Edit } from '../page/edits.js';
import type { Engine } from '../page/engine.js';
import { attribute, type Markup } from '../page/html.js';
import { withoutJsComments } from '../page/references.js';

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const GO_PRESENT_NOTES = new RegExp(
  String.raw`(?<="Notes":\s*|\bvar titleNotes\s*=\s*)\[(?:\s*${STRING}\s*,?)*\s*\]`,
  'g',
);
const JSON_TEXT_VALUE = new RegExp(String.raw`${STRING}(\s*:)?`, 'g');

/** Notes that a page keeps as plain data: Go present's lists, and JSON blocks named for notes. */
export function notesInData(markup: Markup): Edit[] {
  return markup.named('script').flatMap((script) => {
    const code = markup.sourceInside(script);
    let edits: Edit[] = [];
    if (/\bvar titleNotes\b/.test(code)) {
      edits = [...code.matchAll(GO_PRESENT_NOTES)].map((list) => ({ ...spanOf(list), text: '[]' }));
    } else if (
      /json/.test(attribute(script, 'type') ?? '') &&
      /notes$/i.test(attribute(script, 'id') ?? '')
    ) {
      edits = [...code.matchAll(JSON_TEXT_VALUE)]
        .filter(([, isKey]) => !isKey)
        .map((value) => ({ ...spanOf(value), text: '""' }));
    }
    return shifted(edits, markup.inside(script).start);
  });
}

const COMPILED_NOTE =
  /\bnoteHTML"?:\s*(["'`])(?!\1)|<aside class=\\?["']notes\\?["']>\s*(<\w+>\s*)*\p{L}/u;
const NOTE_PROPERTY = /[{,]\s*["']?(speaker_?)?notes["']?\s*:\s*["'`][^"'`]{4}/i;
const MARKDOWN_NOTE: Partial<Record<Engine, RegExp>> = {
  'reveal.js': /(\\n|\n)Notes?:(\\n|\s)/,
  remark: /(\\n|[\n'"])[ \t]*\?\?\?(\\n|\r?\n|['"],)/,
};

/** Whether a script has notes in it. They can't be taken out of code without risk to the deck. */
export function hasNotesInCode(script: string, engine: Engine | undefined): boolean {
  const code = withoutJsComments(script);
  const isSmall = code.length < 100_000;
  return (
    COMPILED_NOTE.test(code) ||
    (isSmall && NOTE_PROPERTY.test(code)) ||
    (engine !== undefined && MARKDOWN_NOTE[engine]?.test(code) === true)
  );
}
