/** Notes become HTML that keeps their lines and lists, since polls are written with them. */
import { Marked } from 'marked';
import { LIMITS } from '../../../../protocol/limits.js';
import { escapeHtml } from '../../../common/text.js';

export interface Paragraph {
  html: string;
  /** For a list's item. `depth` counts from 0. */
  list?: { tag: 'ul' | 'ol'; depth: number };
}

export const hasRightToLeft = (text: string) => /[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(text);
const directionOf = (html: string) => (hasRightToLeft(html) ? ' dir="auto"' : '');

export function paragraphsAsHtml(paragraphs: Paragraph[]): string {
  let result = '';
  const open: string[] = [];
  const closeDownTo = (count: number) => {
    while (open.length > count) result += `</li></${open.pop()}>`;
  };
  for (const { html, list } of paragraphs) {
    if (!html.replace(/<[^>]*>/g, '').trim()) continue;
    const depth = Math.min(list?.depth ?? 0, open.length);
    closeDownTo(list && open[depth] === list.tag ? depth + 1 : depth);
    if (!list) result += `<p${directionOf(html)}>${html}</p>`;
    else if (open.length > depth) result += `</li><li>${html}`;
    else {
      open.push(list.tag);
      result += `<${list.tag}${directionOf(html)}><li>${html}`;
    }
  }
  closeDownTo(0);
  return result;
}

export function textAsHtml(text: string): string {
  return paragraphsAsHtml(text.split(/\r\n?|\n/).map((line) => ({ html: escapeHtml(line) })));
}

/** What looks like a tag, as in `List<T>`, is the speaker's text. */
const markdown = new Marked({
  breaks: true,
  tokenizer: { html: () => undefined, tag: () => undefined },
});

export function markdownAsHtml(text: string): string {
  const html = markdown.parse(text.slice(0, LIMITS.notesLength), { async: false }).trim();
  return html.replace(/<(p|ul|ol|h\d)(?=[ >])/g, `<$1${directionOf(html)}`);
}
