/** An OpenDocument slide's title and notes. */
import { escapeHtml } from '../../../../common/text.js';
import { paragraphsAsHtml, type Paragraph } from '../../notes/html.js';
import { attribute, children, descendants, isElement, isNamed, type Element } from '../xml.js';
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

  function paragraphsIn(element: Element, list?: Paragraph['list']): Paragraph[] {
    if (isNamed(element, 'p', 'h')) return [{ html: asHtml(element), list }];
    let inner = list;
    if (isNamed(element, 'list')) {
      const isNumbered = children(styles.of(element))[0]?.localName === 'list-level-style-number';
      inner = { tag: list?.tag ?? (isNumbered ? 'ol' : 'ul'), depth: list ? list.depth + 1 : 0 };
    }
    return children(element).flatMap((child) => paragraphsIn(child, inner));
  }

  return paragraphsAsHtml(framesOf(page, 'notes').flatMap((frame) => paragraphsIn(frame)));
}
