import { escapeHtml } from '../../../common/text.js';
import { paragraphsAsHtml, type Paragraph } from '../notes/html.js';
import {
  attribute,
  children,
  descendants,
  isElement,
  type Archive,
  type Element,
} from './archive.js';
import type { OfficeSlide } from './types.js';

const MANIFEST = 'META-INF/manifest.xml';
const BREAKS: Record<string, string> = { s: ' ', tab: ' ', 'line-break': '\n' };

export const isLockedOdp = (archive: Archive) =>
  archive.has(MANIFEST) && descendants(archive.read(MANIFEST), 'encryption-data').length > 0;

export function readOdp(archive: Archive): OfficeSlide[] {
  const content = archive.read('content.xml');
  const [presentation] = descendants(content, 'presentation');
  if (!presentation) throw new Error('it has no presentation');
  const styles = new Map(
    [...descendants(content, 'style'), ...descendants(content, 'list-style')].map((style) => [
      attribute(style, 'name'),
      children(style),
    ]),
  );
  const styleOf = (element: Element) => styles.get(attribute(element, 'style-name') ?? '') ?? [];
  const isSet = (element: Element, name: string, value: string) =>
    styleOf(element).some((properties) => attribute(properties, name) === value);

  function asHtml(element: Element): string {
    let html = [...element.childNodes]
      .map((node) => (isElement(node) ? asHtml(node) : escapeHtml(node.nodeValue ?? '')))
      .join('');
    if (isSet(element, 'font-weight', 'bold')) html = `<b>${html}</b>`;
    if (isSet(element, 'font-style', 'italic')) html = `<i>${html}</i>`;
    return BREAKS[element.localName ?? '']?.replace('\n', '<br>') ?? html;
  }

  function paragraphsIn(element: Element, list?: Paragraph['list']): Paragraph[] {
    const { localName } = element;
    if (localName === 'p' || localName === 'h') return [{ html: asHtml(element), list }];
    let inner = list;
    if (localName === 'list') {
      const isNumbered = styleOf(element)[0]?.localName === 'list-level-style-number';
      inner = { tag: list?.tag ?? (isNumbered ? 'ol' : 'ul'), depth: list ? list.depth + 1 : 0 };
    }
    return children(element).flatMap((child) => paragraphsIn(child, inner));
  }

  return children(presentation)
    .filter((page) => page.localName === 'page' && !isSet(page, 'visibility', 'hidden'))
    .map((page) => {
      const frames = (kind: string) =>
        descendants(page, 'frame').filter((frame) => attribute(frame, 'class') === kind);
      return {
        title: descendants(frames('title')[0], 'p').map(plainText).join(' '),
        notes: paragraphsAsHtml(frames('notes').flatMap((frame) => paragraphsIn(frame))),
      };
    });
}

function plainText(element: Element): string {
  const texts = [...element.childNodes].map((node) =>
    isElement(node) ? plainText(node) : node.nodeValue,
  );
  return BREAKS[element.localName ?? ''] ?? texts.join('');
}
