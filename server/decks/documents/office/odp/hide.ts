/** Takes off an OpenDocument slide what a step doesn't show, and leaves the rest where it was. */
import {
  ancestors,
  attribute,
  children,
  copyOf,
  descendants,
  isNamed,
  remove,
  replace,
  type Element,
} from '../xml.js';
import { textElement, type Styles } from './styles.js';
import { partTarget } from './timing.js';

const TRANSPARENT = {
  'fo:color': '#000000',
  'loext:opacity': '0%',
  'fo:background-color': 'transparent',
  'fo:text-shadow': 'none',
  'style:text-outline': 'false',
  'style:use-window-font-color': 'false',
};
const UNPAINTED = { 'draw:fill': 'none', 'draw:stroke': 'none', 'draw:shadow': 'hidden' };

/** Returns the paragraphs that it has made transparent. */
export function hideTargets(page: Element, hidden: Set<string>, styles: Styles): Set<Element> {
  const paragraphs = new Set<Element>();
  for (const element of descendants(page, '*')) {
    const id = attribute(element, 'id');
    if (!id) continue;
    if (isNamed(element, 'p', 'h')) {
      if (hidden.has(id) || hidden.has(partTarget(id, 'text'))) paragraphs.add(element);
      continue;
    }
    if (hidden.has(id)) remove(element);
    if (hidden.has(partTarget(id, 'text')))
      descendants(element, 'p').forEach((it) => paragraphs.add(it));
    if (hidden.has(partTarget(id, 'background'))) {
      const family = element.hasAttribute('presentation:style-name') ? 'presentation' : 'graphic';
      const name = `${family === 'graphic' ? 'draw' : family}:style-name`;
      element.setAttribute(name, styles.variant(element, family, 'unpainted', UNPAINTED));
    }
  }
  for (const paragraph of paragraphs) hideParagraph(paragraph, styles);
  return paragraphs;
}

/** Deleting a paragraph would move the others. LibreOffice leaves transparent text out of its PDF. */
function hideParagraph(paragraph: Element, styles: Styles): void {
  for (const link of descendants(paragraph, 'a')) replace(link, ...link.childNodes);
  paragraph.appendChild(textElement(paragraph, 'span', {}, ...paragraph.childNodes));
  for (const span of descendants(paragraph, 'span'))
    span.setAttribute('text:style-name', styles.variant(span, 'text', 'hidden', TRANSPARENT));

  // A bullet can't be transparent, and without one the first line would start further left.
  const [item, ...outer] = ancestors(paragraph);
  const listStyle = outer
    .filter((it) => isNamed(it, 'list'))
    .map((it) => styles.of(it))
    .find(Boolean);
  if (!item || !isNamed(item, 'list-item') || !listStyle) return;
  const name = styles.define(`${attribute(listStyle, 'name')}-blank`, () =>
    withBlankBullets(listStyle),
  );
  item.setAttribute('text:style-override', name);
}

function withBlankBullets(listStyle: Element): Element {
  const blank = copyOf(listStyle);
  for (const level of children(blank)) {
    if (attribute(level, 'num-format') === '') continue;
    const attributes = { 'text:level': attribute(level, 'level'), 'text:bullet-char': ' ' };
    replace(level, textElement(level, 'list-level-style-bullet', attributes, ...children(level)));
  }
  return blank;
}

/** LibreOffice routes a connector anew when a shape at its end is missing, so it would move. */
export function detachConnectors(page: Element, everHidden: Set<string>): void {
  const shapes = descendants(page, '*').filter((it) => everHidden.has(attribute(it, 'id') ?? ''));
  const members = shapes.flatMap((shape) => [shape, ...descendants(shape, '*')]);
  const ids = new Set(members.flatMap((member) => attribute(member, 'id') ?? []));
  for (const connector of descendants(page, 'connector')) {
    for (const end of ['draw:start-shape', 'draw:end-shape'])
      if (ids.has(connector.getAttribute(end) ?? '')) connector.removeAttribute(end);
  }
}
