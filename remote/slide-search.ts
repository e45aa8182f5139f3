/** Finds slides by number, title, notes or text. */
import type { Slide } from '../protocol/messages.js';

/** How many characters of an excerpt come before the word that was found, and after it. */
const EXCERPT = { before: 16, after: 120 };
const LINE_TAG = /<\/?(p|div|br|hr|li|d[dt]|t[rdh]|h[1-6]|pre|blockquote)\b/gi;

interface Written {
  title: string;
  /** The notes and the slide's own text. */
  body: string;
}

export interface SearchableSlide extends Written {
  folded: Written;
}

/** Takes out the differences that nobody means when searching: case, accents and the kind of quotes. */
function fold(text: string): string {
  return text
    .replace(/[‘’ʼ´`]/g, "'")
    .replace(/[“”„]/g, '"')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/ς/g, 'σ');
}

const wordsOf = (query: string) => fold(query).split(/\s+/).filter(Boolean);

/** A template's content runs no script and fetches nothing. */
function plainText(html: string): string {
  const template = document.createElement('template');
  template.innerHTML = html.replace(LINE_TAG, ' $&');
  for (const code of template.content.querySelectorAll('script, style')) code.remove();
  return template.content.textContent ?? '';
}

export function searchable({ title, notes, text = '' }: Slide): SearchableSlide {
  const body = `${notes ? plainText(notes) : ''} ${text}`.replace(/\s+/g, ' ').trim();
  return { title, body, folded: { title: fold(title), body: fold(body) } };
}

/**
 * Indexes of the slides that match, best first: the slide with that number, those with all the
 * words in the title, those with the exact phrase, and then those that have the words anywhere.
 */
export function findSlides(slides: SearchableSlide[], query: string): number[] {
  const words = wordsOf(query);
  const where = (matches: (folded: Written) => boolean) =>
    slides.flatMap(({ folded }, index) => (matches(folded) ? index : []));
  const numbered = Number(query) - 1;
  const found = new Set([
    ...(slides[numbered] ? [numbered] : []),
    ...where(({ title }) => words.every((word) => title.includes(word))),
    ...where(({ body }) => body.includes(words.join(' '))),
    ...where(({ title, body }) =>
      words.every((word) => title.includes(word) || body.includes(word)),
    ),
  ]);
  return [...found];
}

/** The words around a match in a slide's notes or text. Undefined if only its title matches. */
export function excerptOf({ body, folded }: SearchableSlide, query: string) {
  const words = wordsOf(query);
  const missingFromTitle = words.filter((word) => !folded.title.includes(word));
  const sought = [words.join(' '), ...missingFromTitle].find((text) => folded.body.includes(text));
  if (!sought) return undefined;

  // Folding changes a text's length, so a place in the folded text is looked up in the written one.
  const inWritten = (foldedOffset: number) => {
    let [low, high] = [0, body.length];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (fold(body.slice(0, middle)).length <= foldedOffset) low = middle;
      else high = middle - 1;
    }
    return low;
  };
  const at = folded.body.indexOf(sought);
  const [start, end] = [inWritten(at), inWritten(at + sought.length)];
  const before = body.slice(Math.max(0, start - EXCERPT.before), start);
  return {
    before: start > EXCERPT.before ? `…${before.replace(/^\S*\s/, '')}` : before,
    match: body.slice(start, end),
    after: body.slice(end, end + EXCERPT.after),
  };
}
