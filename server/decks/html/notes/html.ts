import type { EngineFacts } from '../../../../protocol/engines.js';
import {
  BUILDS,
  FROM_PANDOC,
  NOT_NOTES,
  NOTE_ATTRIBUTE,
  NOTES,
  NOTES_IF_HIDDEN,
  NOTES_IF_UNSEEN,
  SLIDE_NOTE_ATTRIBUTE,
} from '../../../../protocol/notes.js';
import { escapeHtml } from '../../../common/text.js';
import type { Note, NoteEdit } from '../page/edits.js';
import {
  attribute,
  classesOf,
  elementsIn,
  parentOf,
  type Element,
  type Markup,
} from '../page/html.js';
import { matcher } from '../page/selectors.js';
import { emptyBuild } from './builds.js';
import { isProse } from '../../../../protocol/prose.js';

/**
 * What the styles do to an element for the whole talk. `hidden` is `display: none`, and `invisible`
 * any other way. It is `unsure` if it shows at times, and `unknown` if an unread stylesheet may hide it.
 */
export type Visibility = 'hidden' | 'invisible' | 'shown' | 'unsure' | 'unknown';

export interface Visibilities {
  of(element: Element): Visibility;
  shownAttributes: Set<string>;
}

export const UNSTYLED: Visibilities = { of: () => 'shown', shownAttributes: new Set() };

export interface HtmlNotes {
  edits: NoteEdit[];
  /** How many elements of class `notes` were left since they show on the slide. */
  visible: number;
  /** What was left although it may be a note, such as `p.note`. */
  doubtful: string[];
}

/** A comment that calls itself a note, or has a note of a slide that was commented out. */
const NOTE_IN_COMMENT =
  /^\s*((speaker|presenter)[ -]?notes?\b|notes?\s*:)|<(aside|div)\b[^<>]*\bclass=["']?notes?\b|<\w[^<>]*\sdata-notes=/i;

const isExempt = matcher(NOT_NOTES);
const isNote = matcher(NOTES);
const isNoteIfUnseen = matcher(NOTES_IF_UNSEEN);
const isNoteIfHidden = matcher(NOTES_IF_HIDDEN);
const isBuild = matcher(BUILDS);
const isFromPandoc = matcher(FROM_PANDOC);
const mayBeSlide = matcher('section,article,slide,.slide,.step,:is(div,li):has(h1,h2,h3,img,p)');

const labelOf = (element: Element) =>
  [element.tagName, ...classesOf(element).filter((name) => /note|handout/i.test(name))].join('.');

/**
 * Finds a page's notes in two rounds, `scan` and `decide`, since the styles need only be read if
 * the first round finds elements that depend on them.
 */
export class NoteFinder {
  /** Elements that are notes or not, by what the styles do to them. */
  readonly candidates: Element[] = [];
  private readonly slideAttributes: Element[] = [];
  private readonly edits: NoteEdit[] = [];
  private readonly emptied = new Set<Element>();
  private readonly isEngineNote;
  private readonly isEngineNoteIfHidden;
  private readonly isPandoc;

  constructor(
    private readonly markup: Markup,
    engine: EngineFacts | undefined,
  ) {
    this.isEngineNote = matcher(engine?.notes);
    this.isEngineNoteIfHidden = matcher(engine?.notesIfHidden);
    this.isPandoc = markup.named('meta').some(isFromPandoc);
  }

  get needsStyles(): boolean {
    return this.candidates.length > 0 || this.slideAttributes.length > 0;
  }

  /** Looks for notes in the whole page, or in one part of it. */
  scan({ nodes, elements }: Markup = this.markup): this {
    for (const node of nodes) {
      const span = 'data' in node && this.markup.span(node.sourceCodeLocation);
      if (span && NOTE_IN_COMMENT.test(this.markup.source.slice(span.start + 4, span.end))) {
        this.edits.push({ ...span, text: '<!---->', isGuess: true });
      }
    }
    for (const element of elements) {
      for (const { name, value } of element.attrs) {
        if (value && NOTE_ATTRIBUTE.test(name)) this.emptyAttribute(element, name);
        else if (value && name === SLIDE_NOTE_ATTRIBUTE) this.slideAttributes.push(element);
      }
      if (this.isCertain(element)) {
        if (!isExempt(element)) this.empty(element);
      } else if (this.isCandidate(element)) this.candidates.push(element);
    }
    return this;
  }

  decide(visibilities: Visibilities): HtmlNotes {
    const found: HtmlNotes = { edits: this.edits, visible: 0, doubtful: [] };
    const left: [Element, Visibility][] = [];
    for (const element of this.candidates) {
      const visibility = visibilities.of(element);
      const isUnseen =
        visibility === 'hidden' || (visibility === 'invisible' && isNoteIfUnseen(element));
      if (isUnseen) this.empty(element, { isGuess: true });
      else left.push([element, visibility]);
    }
    for (const element of this.slideAttributes) {
      if (visibilities.shownAttributes.has(SLIDE_NOTE_ATTRIBUTE)) continue;
      if (mayBeSlide(element)) this.emptyAttribute(element, SLIDE_NOTE_ATTRIBUTE);
      else if (isProse(attribute(element, SLIDE_NOTE_ATTRIBUTE) ?? '')) {
        found.doubtful.push(`${element.tagName}[${SLIDE_NOTE_ATTRIBUTE}]`);
      }
    }
    for (const [element, visibility] of left) {
      if (this.isInsideNote(element)) continue;
      if (visibility === 'shown') found.visible += Number(isNoteIfUnseen(element));
      else if (visibility !== 'unknown' || isNoteIfUnseen(element))
        found.doubtful.push(labelOf(element));
    }
    return found;
  }

  private isCertain(element: Element): boolean {
    return (
      isNote(element) ||
      this.isEngineNote(element) ||
      (this.isPandoc && element.tagName === 'div' && classesOf(element).includes('notes'))
    );
  }

  private isCandidate(element: Element): boolean {
    const isNamed =
      isNoteIfUnseen(element) || isNoteIfHidden(element) || this.isEngineNoteIfHidden(element);
    return (
      isNamed &&
      !isExempt(element) &&
      !isBuild(element) &&
      this.markup.sourceInside(element).trim() !== ''
    );
  }

  private isInsideNote(element: Element): boolean {
    for (let outer = parentOf(element); outer; outer = parentOf(outer)) {
      if (this.emptied.has(outer)) return true;
    }
    return false;
  }

  /** A note is emptied and not removed, so the deck's scripts and its CSS still find what they expect. */
  private empty(note: Element, { isGuess = false } = {}): void {
    const span = this.markup.inside(note);
    if (span.end <= span.start || this.isInsideNote(note)) return;
    this.emptied.add(note);
    const content: Note = { text: this.markup.sourceInside(note), format: 'html' };
    this.edits.push({ ...span, text: remainsOf(note, this.markup), isGuess, note: content });
  }

  private emptyAttribute(element: Element, name: string): void {
    const span = this.markup.attributeSpan(element, name);
    const note: Note = { text: attribute(element, name) ?? '', format: 'plain' };
    const isGuess = name === SLIDE_NOTE_ATTRIBUTE;
    if (span) this.edits.push({ ...span, text: `${name}=""`, isGuess, note });
  }
}

/**
 * Returns what stays of an emptied note. Its builds stay, since engines count them as steps, and so
 * do its styles, which apply to the whole page. Its ids stay, in case the "note" is a panel for
 * showing notes, whose parts the deck's script looks up.
 */
function remainsOf(note: Element, markup: Markup): string {
  const inner = elementsIn(note);
  const styles = inner
    .filter(({ tagName }) => tagName === 'style')
    .map((style) => `<style>${markup.sourceInside(style)}</style>`);
  const parts = inner.flatMap((element) => {
    const id = attribute(element, 'id');
    // Generators make the ids of headings and sections from their words, so those would leak the
    // note.
    return id && !/^(h\d|section)$/.test(element.tagName) ? `<i id="${escapeHtml(id)}"></i>` : [];
  });
  const builds = [note, ...inner].filter(isBuild).map((element) => {
    const classes = classesOf(element).filter((name) => BUILDS.split(',').includes(`.${name}`));
    const isList = classes.some((name) => name === 'build' || name === 'incremental');
    const items = isList ? element.childNodes.filter((node) => 'tagName' in node) : [];
    const content = '<i></i>'.repeat(items.length);
    if (element === note) return content;
    return emptyBuild(classes.join(' '), attribute(element, 'data-fragment-index'), content);
  });
  return [...styles, ...builds, ...parts].join('');
}
