/**
 * Reads the notes from a deck's source, for a deck whose script takes them out of the page or
 * leaves them in its Markdown.
 */
import type { Slide } from '../../../protocol/messages.js';
import { markedNotes, usualNotes, withoutMarkers } from '../../../protocol/note-markers.js';
import { NOTES } from '../../../protocol/notes.js';
import { RULE, slidesIn, withoutCode } from '../../../protocol/prose.js';
import { htmlOf, textAsHtml, within } from '../../page/dom.js';
import { isPreview } from '../plan.js';

const FRONT_MATTER = /^---\n(?:[\w-]+:.*\n|[ \t].*\n|\n)*---\n/;

async function read(url: string): Promise<string[]> {
  try {
    const response = await fetch(url);
    return response.ok ? [await response.text()] : [];
  } catch {
    return [];
  }
}

/** The Markdown files that the page has loaded, in that order. */
async function loadedMarkdown(): Promise<string[]> {
  const urls = performance
    .getEntriesByType('resource')
    .map(({ name }) => name)
    .filter((url) => url.startsWith(`${origin}/`) && /\.(md|markdown)(\?|$)/i.test(url));
  const files = (await Promise.all([...new Set(urls)].map(read))).flat();
  return files.map((text) => text.replace(/\r/g, '').replace(FRONT_MATTER, ''));
}

/** The same notes that the server takes out for viewers. */
function noteIn(markdown: string): string {
  const prose = withoutCode(markdown);
  const spans = [...usualNotes(prose), ...markedNotes(markdown, prose)];
  const notes = spans
    .sort((a, b) => a.start - b.start)
    .filter(({ start }, at) => !spans.slice(0, at).some(({ end }) => end > start))
    .map(({ start, end }) => withoutMarkers(markdown.slice(start, end)));
  return textAsHtml(notes.filter(Boolean).join('\n\n'));
}

const lettersOf = (text = '') => text.replace(/[^\p{L}\p{N}]/gu, '');

/**
 * A slide is a file, or what lies between two rules, whichever there are as many of as slides. If
 * the deck adds or leaves out slides, each goes with the one part that has its title.
 */
async function inMarkdown(slides: Slide[]): Promise<string[] | undefined> {
  const files = await loadedMarkdown();
  const parts = files
    .flatMap((file) =>
      slidesIn(withoutCode(file), RULE).map(({ start, end }) => file.slice(start, end)),
    )
    .filter((part) => part.trim());
  const withTitle = ({ title }: Slide) => {
    const found = parts.filter(
      (part) => lettersOf(/^#+ (.*)/m.exec(part)?.[1]) === lettersOf(title),
    );
    return (title && found.length === 1 && found[0]) || '';
  };
  const sources = [files, parts].find(({ length }) => length === slides.length);
  const notes = (sources ?? slides.map(withTitle)).map(noteIn);
  return notes.some(Boolean) ? notes : undefined;
}

/** Takes for the slides the `count` siblings with one tag, of which one holds the first note. */
async function inPageSource(count: number): Promise<string[] | undefined> {
  const [html = ''] = await read(location.href);
  // Most pages have no notes, and parsing a large page is slow, so the text is searched first.
  if (!/<notes|class=[^>]{0,200}note/i.test(html)) return undefined;
  const source = new DOMParser().parseFromString(html, 'text/html');
  for (let slide = source.querySelector(NOTES)?.parentElement; slide; slide = slide.parentElement) {
    const { localName, parentElement } = slide;
    const row = [...(parentElement?.children ?? [])].filter((each) => each.localName === localName);
    if (row.length === count) return row.map((each) => htmlOf(within(each, NOTES)));
  }
  return undefined;
}

export async function withNotesFromSource(slides: Slide[]): Promise<Slide[]> {
  if (!isPreview || slides.some(({ notes }) => notes)) return slides;
  const notes = (await inMarkdown(slides)) ?? (await inPageSource(slides.length));
  return notes ? slides.map((slide, at) => ({ ...slide, notes: notes[at] })) : slides;
}
