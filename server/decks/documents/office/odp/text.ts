/** An OpenDocument slide's title and notes. */
import { escapeHtml } from '../../../../common/text.js';
import { paragraphsAsHtml, type Paragraph } from '../../notes/html.js';
import {
  ancestors,
  attribute,
  children,
  descendants,
  isElement,
  isNamed,
  type Element,
} from '../xml.js';
import type { Styles } from './styles.js';

const BREAKS: Record<string, string> = { s: ' ', tab: ' ', 'line-break': '\n' };

const framesOf = (page: Element, kind: string) =>
  descendants(page, 'frame').filter((frame) => attribute(frame, 'class') === kind);

export const titleParagraphs = (page: Element) => descendants(framesOf(page, 'title')[0], 'p');

export function plainText(element: Element): string {
  const texts = [...element.childNodes].map((node) =>
    isElement(node) ? plainText(node) : node.nodeValue,
  );
  return BREAKS[element.localName ?? ''] ?? texts.join('');
}

export function notesAsHtml(page: Element, styles: Styles): string {
  function asHtml(element: Element): string {
    let html = [...element.childNodes]
      .map((node) => (isElement(node) ? asHtml(node) : escapeHtml(node.nodeValue ?? '')))
      .join('');
    if (styles.property(element, 'font-weight') === 'bold') html = `<b>${html}</b>`;
    if (styles.property(element, 'font-style') === 'italic') html = `<i>${html}</i>`;
    return BREAKS[element.localName ?? '']?.replace('\n', '<br>') ?? html;
  }

  function asParagraph(paragraph: Element): Paragraph {
    const html = asHtml(paragraph);
    const [item, ...outer] = ancestors(paragraph);
    if (!item || !isNamed(item, 'list-item')) return { html };
    const lists = outer.filter((element) => isNamed(element, 'list'));
    const depth = lists.length - 1;
    const level = children(lists.map((list) => styles.of(list)).find(Boolean))[depth];
    // A list without a number format has no marks, and is only the way that some files indent.
    if (attribute(level, 'num-format') === '') return { html };
    return {
      html,
      list: { tag: level?.localName === 'list-level-style-number' ? 'ol' : 'ul', depth },
    };
  }

  const paragraphs = framesOf(page, 'notes').flatMap((frame) =>
    descendants(frame, '*').filter((it) => isNamed(it, 'p', 'h')),
  );
  return paragraphsAsHtml(paragraphs.map(asParagraph));
}
