import type { EngineFacts } from '../../../../protocol/engines.js';
import { applyEdits, editsThrough, shifted, type Edit, type NoteEdit } from '../page/edits.js';
import { attribute, elementsIn, Markup, type Element } from '../page/html.js';
import { inMarkdownSyntax, inMarkup, isJavaScript, type Found } from '../page/references.js';
import type { Dialect, Dialects } from './dialects.js';
import { NoteFinder, UNSTYLED } from './html.js';
import { markedNotes, usualNotes } from '../../../../protocol/note-markers.js';
import { RULE, slidesIn, withoutCode } from '../../../../protocol/prose.js';
import { remarkNotes } from './remark.js';
import { revealNotes } from './reveal.js';

export type { Dialect };

const ENTITIES: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&amp;': '&' };

/** An inlined picture can be megabytes long, and is nothing to search through. */
const BASE64 = /;base64,[A-Za-z0-9+/]*/g;

export const markdownNotes = (markdown: string, dialect: Dialect): NoteEdit[] =>
  editsThrough(
    markdown,
    BASE64,
    () => ';base64,',
    (seen) =>
      notesIn(seen, dialect).map((edit) => ({
        note: { text: seen.slice(edit.start, edit.end), format: 'markdown' },
        ...edit,
      })),
  );

function notesIn(markdown: string, dialect: Dialect): Edit[] {
  const prose = withoutCode(markdown);
  const inSlides = slidesIn(prose, RULE).flatMap(({ start, end }) => {
    const slide = prose.slice(start, end);
    const edits = htmlNotes(slide, dialect);
    return shifted(dialect.kind === 'unknown' ? [...edits, ...usualNotes(slide)] : edits, start);
  });
  const inAnyDialect = [...inSlides, ...markedNotes(markdown, prose)];
  if (dialect.kind === 'reveal') return [...revealNotes(markdown, dialect), ...inAnyDialect];
  if (dialect.kind === 'unknown') return inAnyDialect;
  return [...dedented(markdown, leastIndent(markdown), remarkNotes), ...inAnyDialect];
}

const isHiddenInline = (element: Element) =>
  attribute(element, 'hidden') !== undefined ||
  /display\s*:\s*none/i.test(attribute(element, 'style') ?? '');

function htmlNotes(slide: string, { kind }: Dialect): Edit[] {
  if (!slide.includes('<') || !/note/i.test(slide)) return [];
  // The page's styles aren't at hand here, so for an unknown engine a note is known by its name
  // alone.
  const of = (element: Element) =>
    isHiddenInline(element) ? 'hidden' : kind === 'unknown' ? 'invisible' : 'shown';
  const finder = new NoteFinder(Markup.ofSnippet(slide), undefined).scan();
  const { edits } = finder.decide({ ...UNSTYLED, of });
  // A note without an end tag must not take the blank lines before the next separator with it.
  return edits.map((edit) => ({ ...edit, end: Math.min(edit.end, slide.trimEnd().length) }));
}

function leastIndent(text: string): number {
  const indents = text.match(/^[ \t]*(?=\S)/gm) ?? [''];
  return indents.reduce((least, { length }) => Math.min(least, length), Infinity);
}

function dedented(text: string, width: number, findEdits: (seen: string) => Edit[]): Edit[] {
  if (width === 0) return findEdits(text);
  return editsThrough(text, new RegExp(`^[ \\t]{1,${width}}`, 'gm'), () => '', findEdits);
}

/** The Markdown that is written into a page: the edits that hide its notes, and the rest of it. */
export function inlineMarkdown(
  markup: Markup,
  engine: EngineFacts | undefined,
  dialects: Dialects,
): { edits: Edit[]; shown: string }[] {
  const blocks = new Map<Element, Dialect>();
  for (const element of markup.elements) {
    if (attribute(element, 'data-markdown')?.length === 0) {
      blocks.set(templateOf(element), dialects.ofSection(element));
    } else if (!blocks.has(element) && holdsMarkdown(element, engine)) {
      blocks.set(element, dialects.ofScripts);
    }
  }
  return [...blocks].map(([element, dialect]) => {
    let shown = '';
    const findEdits = (seen: string) => {
      const edits = markdownNotes(seen, dialect);
      shown = applyEdits(seen, edits);
      return edits;
    };
    const asEngineReads = (text: string) => dedented(text, indentFor(dialect, text), findEdits);
    const escapes = element.tagName === 'script' ? /\r\n?/g : /\r\n?|&(lt|gt|quot|amp);/g;
    const unescape = (match: string) => ENTITIES[match] ?? '\n';
    const edits = editsThrough(markup.sourceInside(element), escapes, unescape, asEngineReads);
    return { edits: shifted(edits, markup.inside(element).start), shown };
  });
}

/**
 * reveal.js takes the indent from the first line, and remark from the line that is indented least.
 */
const indentFor = ({ kind }: Dialect, text: string) =>
  kind === 'reveal' ? (/([ \t]*)\S/.exec(text)?.[1]?.length ?? 0) : leastIndent(text);

function templateOf(section: Element): Element {
  const inner = elementsIn(section);
  return (
    inner.find((element) => attribute(element, 'data-template') !== undefined) ??
    inner.find(({ tagName }) => tagName === 'script') ??
    section
  );
}

function holdsMarkdown(element: Element, engine: EngineFacts | undefined): boolean {
  const { tagName } = element;
  const isSource = attribute(element, 'id') === 'source';
  const isTemplate = tagName === 'script' && !isJavaScript(element);
  if (engine?.markdown === 'remark') return isSource || isTemplate || tagName === 'textarea';
  if (isTemplate) return /markdown/.test(attribute(element, 'type') ?? '');
  return !engine && isSource && tagName === 'textarea';
}

export function markdownReferences(markdown: string): Found[] {
  const prose = withoutCode(markdown.replace(BASE64, ''))
    .replace(/<!--\s*\.(?:slide|element):?(.*?)-->/g, '<i $1></i>')
    .replace(/<!--[^]*?(-->|$)/g, '')
    // A link definition that leads nowhere is Markdown's own form of comment.
    .replace(/^\[[^\]\n]*\]: *(#|<>).*/gm, '');
  const tags = prose.match(/<[a-z][^<>]*>/gi)?.filter((tag) => tag.includes('=')) ?? [];
  return [...inMarkdownSyntax(prose), ...tags.flatMap((tag) => inMarkup(Markup.ofSnippet(tag)))];
}
