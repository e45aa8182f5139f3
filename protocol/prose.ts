/** Helps to read Markdown and other running text. */
export interface Span {
  start: number;
  end: number;
}

export const spanOf = (match: RegExpExecArray): Span => ({
  start: match.index,
  end: match.index + match[0].length,
});

const CODE = /^[ \t]*(`{3,}|~{3,})[^`\n]*\n[^]*?^[ \t]*\1[`~]*[ \t\r]*$|(`+)[^`\n]+\2/gm;

/** The line that separates slides in most Markdown. */
export const RULE = /^---[ \t]*$/gm;

/** Blanks out Markdown's code, where a note's marker is only an example. Offsets stay the same. */
export const withoutCode = (markdown: string): string =>
  markdown.replace(CODE, (code) => '_'.repeat(code.length));

/** What lies between the matches of `separator`. */
export function slidesIn(text: string, separator: RegExp): Span[] {
  const breaks = [...text.matchAll(separator)].map(spanOf);
  return [...breaks, { start: text.length }].map(({ start: end }, index) => ({
    start: breaks[index - 1]?.end ?? 0,
    end,
  }));
}

/** From a marker to the slide's last word. The blank lines after that may be part of a separator. */
export function noteAfter(slide: string, marker: RegExpExecArray): Span | undefined {
  const { end: start } = spanOf(marker);
  const end = slide.trimEnd().length;
  return end > start ? { start, end } : undefined;
}

/**
 * Whether a text has words, rather than being a key or a musical note. Some writing systems put no
 * spaces between words.
 */
export const isProse = (text: string): boolean =>
  /\p{L}{2}\S{0,20}\s+\p{L}{2}|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Thai}]{3}/u.test(
    text.slice(0, 2000),
  );
