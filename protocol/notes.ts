/**
 * What a speaker note is, in any deck. The server takes these out for viewers, and the browser reads
 * the same for the remote. engines.ts adds each engine's own forms.
 */
import { literalAt, type Literal } from './literals.js';

const SPEAKER_NOTES = ['speaker', 'presenter'].flatMap((who) =>
  ['-note', '-notes', '_note', '_notes', 'note', 'notes'].map((what) => who + what),
);

/** These elements are notes, whatever the styles say. */
export const NOTES = `aside.notes,notes,${SPEAKER_NOTES.map((name) => `[class~=${name} i]`).join()}`;

/**
 * These are notes if the styles hide them in any way. Where they are visible, they are footnotes.
 */
export const NOTES_IF_UNSEEN = '.notes,.slide-notes';

const FAR_AWAY = /^-(999|\d{4})/;

/** The computed styles that count as hiding, by their properties. */
export const HIDING_STYLES: Record<string, RegExp> = {
  display: /^none$/,
  visibility: /^(hidden|collapse)$/,
  'content-visibility': /^hidden$/,
  opacity: /^0$/,
  'font-size': /^0px$/,
  'max-height': /^0px$/,
  clip: /^rect\(([01]px[, ]*){4}\)/,
  'clip-path': /^inset\((50|100)%\)/,
  left: FAR_AWAY,
  top: FAR_AWAY,
  'margin-left': FAR_AWAY,
  'text-indent': FAR_AWAY,
};

/**
 * These are notes only with `display: none`. One that is merely transparent may be about to fade
 * in.
 */
export const NOTES_IF_HIDDEN = '.note,.slide-note,.handout,[role=note],aside:not([class])';

/** Selects the sign of a page from pandoc or Quarto, in which `div.notes` is always a note. */
export const FROM_PANDOC = 'meta[content^=pandoc i],meta[content^=quarto i]';

/** Slides, controls and code are never notes, whatever their class. */
export const NOT_NOTES = 'html,body,main,slide,.slide,.step,button,script,style';

/** Builds are hidden until their turn, so being hidden doesn't make one a note. */
export const BUILDS = '.fragment,.substep,.next,.build,.incremental';

export const NOTE_ATTRIBUTE = /^data-(notes|(speaker|presenter)-?notes?)$/;

/**
 * This attribute is a note only on a slide's own element. On others it may be a tooltip or music.
 */
export const SLIDE_NOTE_ATTRIBUTE = 'data-note';

/** Where a note begins in an unknown engine's Markdown: `???`, `Note:`, or a line such as `---notes---`. */
export const MARKDOWN_NOTE =
  /^(\?\?\?[ \t]*$|notes?:|[-=]{2,9} ?((speaker|presenter)[-_ ]?)?notes? ?[-=]{2,9}[ \t]*$)/im;

const DATA_NAME = /^((speaker|presenter|slide)[-_]?)?notes?([-_]?(data|json))?$/i;

/** Whether a script element with this type, and this id and these classes, is a block of notes. */
export const isNotesBlock = (type: string, names: string): boolean =>
  /json/i.test(type) && names.split(/\s+/).some((name) => DATA_NAME.test(name));

/**
 * Names of variables that certainly hold speaker notes. Plain `notes` may be a tune, or be shown.
 */
export const NOTES_VARIABLE = /(?:speaker|presenter|slide)_?notes(?:_?data)?/i;

const ASSIGNMENT = new RegExp(`\\b${NOTES_VARIABLE.source}\\s*=`, 'gi');
/** An export from slides.com, which has its notes by each slide's `data-id`. */
const EDITOR_CONFIG = /\bSLConfig\s*=\s*\{[^]*?"notes":/g;

/** The lists of notes that a script spells out, and that can be emptied without running it. */
export function noteListsIn(code: string, engineForm?: RegExp): Literal[] {
  const leads = [ASSIGNMENT, EDITOR_CONFIG, ...(engineForm ? [new RegExp(engineForm, 'g')] : [])];
  return leads.flatMap((lead) =>
    [...code.matchAll(lead)].flatMap(
      (match) => literalAt(code, match.index + match[0].length) ?? [],
    ),
  );
}
