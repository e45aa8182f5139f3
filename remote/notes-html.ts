/** Makes a slide's notes safe and readable. */
import DOMPurify from 'dompurify';

/** Formatting alone. A link keeps its words, but a stray tap must not lead away from the remote. */
const FORMATTING = {
  ALLOWED_TAGS: [
    ...['p', 'div', 'br', 'hr', 'blockquote', 'pre', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6'],
    ...['b', 'strong', 'i', 'em', 'u', 's', 'del', 'mark', 'small', 'sub', 'sup', 'code', 'kbd'],
    ...['ul', 'ol', 'li', 'dl', 'dt', 'dd', 'table', 'thead', 'tbody', 'tr', 'th', 'td'],
  ],
  ALLOWED_ATTR: ['start', 'colspan', 'rowspan', 'dir', 'lang'],
  ALLOW_DATA_ATTR: false,
  ALLOW_ARIA_ATTR: false,
};
const BLOCKS = 'p, div, ul, ol, li, dl, table, blockquote, h1, h2, h3, h4, h5, h6';
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

/** A text runs the way that its first letter does. */
export const directionOf = ({ textContent }: Node) =>
  RIGHT_TO_LEFT.test(textContent ?? '') ? 'rtl' : 'ltr';

/** In notes that have no markup for blocks, a line stays a line, and a blank line starts a paragraph. */
function withLines(html: string): string {
  if (/<(p|div|ul|ol|dl|pre|table)\b/i.test(html)) return html;
  const paragraphs = html
    .trim()
    .split(/\n\s*\n/)
    .map((text) => text.replace(/(<br\s*\/?>\s*?)?\n(\s*<br\s*\/?>)?(?![^<>]*">)/gi, '<br>'));
  if (paragraphs.length === 1) return paragraphs.join('');
  return paragraphs.map((text) => `<p>${text}</p>`).join('');
}

/** Empty if the notes have no words. */
export function safeNotes(html: string): DocumentFragment {
  const notes = DOMPurify.sanitize(withLines(html), { ...FORMATTING, RETURN_DOM_FRAGMENT: true });
  if (!notes?.textContent?.trim()) return new DocumentFragment();
  const blocks = [...notes.querySelectorAll<HTMLElement>(BLOCKS)];
  if ([notes, ...blocks].some((part) => directionOf(part) === 'rtl')) {
    for (const block of blocks) block.dir ||= directionOf(block);
  }
  return notes;
}
