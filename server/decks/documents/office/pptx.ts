import { posix } from 'node:path';
import { escapeHtml } from '../../../common/text.js';
import { paragraphsAsHtml, type Paragraph } from '../notes/html.js';
import { attribute, children, descendants, type Archive, type Element } from './archive.js';
import type { OfficeSlide } from './types.js';

const isOn = (value: string | undefined) => value === '1' || value === 'true';

/** In the order of the show, which is not that of the parts' names. */
export function readPptx(archive: Archive): OfficeSlide[] {
  const main = relationsOf(archive, '').find(({ type }) => type === 'officeDocument')?.part;
  if (!main) throw new Error('it has no presentation');
  const parts = new Map(relationsOf(archive, main).map(({ id, part }) => [id, part]));
  const [list] = descendants(archive.read(main), 'sldIdLst');
  return descendants(list, 'sldId').flatMap((entry) => {
    // It has an `id` of its own too, without a prefix.
    const id = [...entry.attributes].find(({ localName, prefix }) => prefix && localName === 'id');
    const part = parts.get(id?.value) ?? '';
    const slide = archive.read(part);
    if (!isOn(attribute(slide, 'show') ?? '1')) return [];
    const notes = relationsOf(archive, part).find(({ type }) => type === 'notesSlide')?.part;
    const written = notes && archive.has(notes) ? paragraphsIn(archive.read(notes), ['body']) : [];
    return {
      title: paragraphsIn(slide, ['title', 'ctrTitle']).map(plainText).join(' '),
      notes: paragraphsAsHtml(written.map(asParagraph)),
    };
  });
}

function relationsOf(archive: Archive, part: string) {
  const folder = posix.dirname(part);
  const name = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  return (archive.has(name) ? children(archive.read(name)) : []).map((relation) => ({
    id: attribute(relation, 'Id'),
    type: posix.basename(attribute(relation, 'Type') ?? ''),
    part: posix.resolve('/', folder, attribute(relation, 'Target') ?? '').slice(1),
  }));
}

function paragraphsIn(slide: Element, placeholders: string[]): Element[] {
  return descendants(slide, 'sp')
    .filter((shape) => placeholders.includes(attribute(descendants(shape, 'ph')[0], 'type') ?? ''))
    .flatMap((shape) => descendants(shape, 'p'));
}

const textOf = (run: Element) =>
  descendants(run, 't')
    .map(({ textContent }) => textContent)
    .join('');

const plainText = (paragraph: Element) =>
  children(paragraph)
    .map((run) => (run.localName === 'br' ? ' ' : textOf(run)))
    .join('');

function runAsHtml(run: Element): string {
  if (run.localName === 'br') return '<br>';
  const [style] = descendants(run, 'rPr');
  return ['b', 'i']
    .filter((tag) => isOn(attribute(style, tag)))
    .reduce((html, tag) => `<${tag}>${html}</${tag}>`, escapeHtml(textOf(run)));
}

function asParagraph(paragraph: Element): Paragraph {
  const [style] = descendants(paragraph, 'pPr');
  const has = (name: string) => descendants(style, name).length > 0;
  const tag = has('buAutoNum') ? 'ol' : has('buChar') || has('buBlip') ? 'ul' : undefined;
  return {
    html: children(paragraph).map(runAsHtml).join(''),
    list: tag && { tag, depth: Number(attribute(style, 'lvl')) || 0 },
  };
}
