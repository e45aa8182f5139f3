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

const plainTextOf = (html: string) => html.replace(/<[^>]*>/g, '').trim();
const isBullet = ({ html, list }: Paragraph) =>
  Boolean(list) || /^([-–—•◦▪*+]|\d+[.)])/.test(plainTextOf(html));

export function paragraphsAsHtml(paragraphs: Paragraph[]): string {
  let result = '';
  const open: string[] = [];
  const closeDownTo = (count: number) => {
    while (open.length > count) result += `</li></${open.pop()}>`;
  };
  let followsBullet = false;
  for (const [index, paragraph] of paragraphs.entries()) {
    const { html, list } = paragraph;
    if (!plainTextOf(html)) {
      // A blank line ends a poll's options, so it is kept where they could seem to go on.
      const next = paragraphs[index + 1];
      if (!followsBullet || !next || !plainTextOf(next.html)) continue;
      if (!isBullet(next) && !/^\s/.test(next.html)) continue;
      closeDownTo(0);
      result += '<p></p>';
      continue;
    }
    followsBullet ||= isBullet(paragraph);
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

/** The line break before an indented line that goes on with a list's item. */
const WRAPPED_ITEM = /(?<=\S) *\n {2,}(?![-*+] |\d+[.)] |```|\s)/g;
const BLANK_BEFORE_ITEM = /\n\s*\n(?=[-*+] |\d+[.)] )/;

/** Markdown forgets a list's blank lines and indents, which tell a poll's options from other notes. */
function splitForPolls(text: string): string[] {
  if (!/^\W*poll\b.{0,14}[:：]/im.test(text)) return [text];
  return markdown
    .lexer(text)
    .flatMap(({ type, raw }) =>
      type === 'list' ? raw.replace(WRAPPED_ITEM, ' ').split(BLANK_BEFORE_ITEM) : raw,
    );
}

export function markdownAsHtml(text: string): string {
  const parts = splitForPolls(text.slice(0, LIMITS.notesLength));
  const html = parts
    .map((part) => markdown.parse(part, { async: false }))
    .join('')
    .trim();
  return html.replace(/<(p|ul|ol|h\d)(?=[ >])/g, `<$1${directionOf(html)}`);
}
