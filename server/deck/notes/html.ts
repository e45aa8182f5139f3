import { escapeHtml } from '../../text.js';
import type { Edit } from '../page/edits.js';
import type { Engine } from '../page/engine.js';
import {
  attribute,
  classesOf,
  elementsIn,
  hasClass,
  parentOf,
  type Element,
  type Markup,
} from '../page/html.js';
import { lookOf, type StyleRule } from './styles.js';

const NOTE_NAME = /^((speaker|presenter)[-_]?notes?|bespoke-marp-note)$/i;
const NOTE_ATTRIBUTE = /^data-(speaker-|presenter-)?notes$/;
const BUILD_CLASS = /^(fragment|substep|next|build|incremental)$/;

/** A comment that calls itself a note, or has a note of a slide that was commented out. */
const NOTE_IN_COMMENT =
  /^\s*((speaker|presenter)[ -]?notes?\b|notes?\s*:)|<(aside|div)\b[^>]*\bclass=["']?notes?\b|<\w[^>]*\sdata-notes=/i;

const hasNoteRole = (element: Element) => attribute(element, 'role') === 'note';

/** What is a note in one engine may be on the slide in another. */
const NOTES_OF: Partial<Record<Engine, (element: Element) => boolean>> = {
  'impress.js': (element) => hasClass(element, 'notes'),
  Shower: (element) =>
    (element.tagName === 'footer' || hasClass(element, 'footer')) &&
    hasClass(parentOf(element), 'slide'),
  DZSlides: hasNoteRole,
  ioslides: (element) => hasClass(element, 'note') || hasClass(element, 'notes'),
  bespoke: (element) => element.tagName === 'aside' && hasNoteRole(element),
};

/**
 * A note is emptied and not removed, so the deck's scripts and its CSS still find what they expect.
 * `visible` counts what is named like a note, but was left since it shows on the slide.
 */
export function findHtmlNotes(
  markup: Markup,
  engine: Engine | undefined,
  rules: StyleRule[],
): { edits: Edit[]; visible: number } {
  const isPandoc = markup
    .named('meta')
    .some((meta) => /^(pandoc|quarto)/i.test(attribute(meta, 'content') ?? ''));
  const edits = commentsWithNotes(markup);
  let visible = 0;
  for (const element of markup.elements) {
    for (const { name } of element.attrs) {
      const span = NOTE_ATTRIBUTE.test(name) && markup.attributeSpan(element, name);
      if (span) edits.push({ ...span, text: `${name}=""` });
    }
    if (isNote(element, engine, rules, isPandoc)) {
      const span = markup.inside(element);
      if (span.end > span.start) edits.push({ ...span, text: remainsOf(element, markup) });
    } else if (hasClass(element, 'notes') && !isSlide(element)) visible++;
  }
  return { edits, visible };
}

const isSlide = (element: Element) =>
  /^(html|body|main|slide)$/.test(element.tagName) ||
  hasClass(element, 'slide') ||
  hasClass(element, 'step');

function isNote(
  element: Element,
  engine: Engine | undefined,
  rules: StyleRule[],
  isPandoc: boolean,
): boolean {
  const { tagName } = element;
  if (isSlide(element) || tagName === 'script' || tagName === 'button') return false;
  const classes = classesOf(element);
  const isNamedNotes = classes.includes('notes');
  if (tagName === 'notes' || classes.some((name) => NOTE_NAME.test(name))) return true;
  if (tagName === 'aside' && isNamedNotes) return true;
  if (engine && NOTES_OF[engine]?.(element)) return true;

  const mightBeNote =
    hasNoteRole(element) ||
    classes.some((name) => /^((slide-)?notes?|handout)$/.test(name)) ||
    (tagName === 'aside' && classes.length === 0) ||
    (tagName === 'details' && engine === 'DZSlides');
  if (!mightBeNote) return false;
  const look = lookOf(element, rules);
  if (!isNamedNotes) return look === 'removed' && !classes.some((name) => BUILD_CLASS.test(name));
  if (look === 'removed' || look === 'invisible') return true;
  // With no sign either way, as when a script or a stylesheet from elsewhere hides it, play safe.
  return tagName === 'div' && (isPandoc || (look === 'plain' && !engine));
}

/** Engines count the builds inside notes too, and a style in a note holds for the whole page. */
function remainsOf(note: Element, markup: Markup): string {
  const inner = elementsIn(note);
  const styles = inner
    .filter(({ tagName }) => tagName === 'style')
    .map((style) => `<style>${markup.sourceInside(style)}</style>`);
  const builds = [note, ...inner].map((element) => {
    const classes = classesOf(element).filter((name) => BUILD_CLASS.test(name));
    if (classes.length === 0) return '';
    const isList = classes.some((name) => name === 'build' || name === 'incremental');
    const items = isList ? element.childNodes.filter((node) => 'tagName' in node) : [];
    const content = '<i></i>'.repeat(items.length);
    if (element === note) return content;
    return emptyBuild(classes.join(' '), attribute(element, 'data-fragment-index'), content);
  });
  return [...styles, ...builds].join('');
}

export function emptyBuild(classes: string, index?: string, content = ''): string {
  const order = index === undefined ? '' : ` data-fragment-index="${escapeHtml(index)}"`;
  return `<i class="${classes}"${order}>${content}</i>`;
}

function commentsWithNotes(markup: Markup): Edit[] {
  return markup.nodes.flatMap((node) => {
    const span =
      'data' in node && NOTE_IN_COMMENT.test(node.data) && markup.span(node.sourceCodeLocation);
    return span ? [{ ...span, text: '<!---->' }] : [];
  });
}
