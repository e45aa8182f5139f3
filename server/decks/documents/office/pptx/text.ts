/** A PowerPoint slide's title and notes. */
import { escapeHtml } from '../../../../common/text.js';
import { paragraphsAsHtml, type Paragraph } from '../../notes/html.js';
import { attribute, childAt, children, descendants, type Element } from '../xml.js';
import { isOn } from './parts.js';
import { placeholderOf } from './template.js';

export const paragraphsOf = (shape: Element | undefined) => children(childAt(shape, 'txBody'), 'p');

const textOf = (run: Element) =>
  descendants(run, 't')
    .map(({ textContent }) => textContent)
    .join('');

export const plainText = (paragraph: Element) =>
  children(paragraph)
    .map((run) => (run.localName === 'br' ? ' ' : textOf(run)))
    .join('');

export function notesAsHtml(notesSlide: Element): string {
  const bodies = descendants(notesSlide, 'sp').filter(
    (shape) => attribute(placeholderOf(shape), 'type') === 'body',
  );
  return paragraphsAsHtml(bodies.flatMap(paragraphsOf).map(asParagraph));
}

function runAsHtml(run: Element): string {
  if (run.localName === 'br') return '<br>';
  const [style] = descendants(run, 'rPr');
  return ['b', 'i']
    .filter((tag) => isOn(attribute(style, tag)))
    .reduce((html, tag) => `<${tag}>${html}</${tag}>`, escapeHtml(textOf(run)));
}

function asParagraph(paragraph: Element): Paragraph {
  const style = childAt(paragraph, 'pPr');
  const has = (name: string) => children(style, name).length > 0;
  const tag = has('buAutoNum') ? 'ol' : has('buChar') || has('buBlip') ? 'ul' : undefined;
  return {
    html: children(paragraph).map(runAsHtml).join(''),
    list: tag && { tag, depth: Number(attribute(style, 'lvl')) || 0 },
  };
}
