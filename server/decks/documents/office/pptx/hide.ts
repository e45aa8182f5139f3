/** Takes off a PowerPoint slide what a step doesn't show, and leaves the rest where it was. */
import { attribute, childAt, children, descendants, remove, type Element } from '../xml.js';
import { drawing } from './parts.js';
import { idOf, shapesIn, type Template } from './template.js';
import { paragraphsOf } from './text.js';
import { backgroundTarget, paragraphTarget } from './timing.js';

const FILLS = ['noFill', 'solidFill', 'gradFill', 'blipFill', 'pattFill', 'grpFill'];
const PAINT = [...FILLS, 'ln', 'effectLst', 'effectDag'];
const TEXT_PAINT = [...PAINT, 'highlight', 'uLn', 'uFill', 'hlinkClick', 'hlinkMouseOver'];
const BULLETS = ['buNone', 'buChar', 'buAutoNum', 'buBlip'];

export function hideTargets(slide: Element, hidden: Set<string>, template: Template): void {
  for (const shape of shapesIn(slide)) {
    const id = idOf(shape) ?? '';
    if (hidden.has(id)) remove(shape);
    if (hidden.has(backgroundTarget(id))) hideBackground(shape);
    const paragraphs = paragraphsOf(shape);
    const isHidden = (index: number) => hidden.has(paragraphTarget(id, index));
    if (paragraphs.some((_, index) => isHidden(index)))
      hideParagraphs(paragraphs, isHidden, template);
  }
}

/** LibreOffice routes a connector anew when a shape at its end is missing, so it would move. */
export function detachConnectors(slide: Element, everHidden: Set<string>): void {
  const isEverHidden = (shape: Element) => everHidden.has(idOf(shape) ?? '');
  const members = shapesIn(slide)
    .filter(isEverHidden)
    .flatMap((shape) => descendants(shape, 'cNvPr'));
  const ids = new Set(members.map((member) => attribute(member, 'id')));
  const ends = [...descendants(slide, 'stCxn'), ...descendants(slide, 'endCxn')];
  remove(...ends.filter((end) => ids.has(attribute(end, 'id'))));
}

/** The element that holds a run's or a paragraph's properties, which is made if it is missing. */
function propertiesOf(parent: Element, name: string): Element {
  const properties = childAt(parent, name) ?? drawing(parent, name);
  if (!properties.parentNode) parent.insertBefore(properties, parent.firstChild);
  return properties;
}

function hideBackground(shape: Element): void {
  const properties = childAt(shape, 'spPr');
  remove(...children(properties, ...PAINT));
  const noLine = drawing(shape, 'ln', {}, drawing(shape, 'noFill'));
  for (const paint of [drawing(shape, 'noFill'), noLine, drawing(shape, 'effectLst')])
    properties?.appendChild(paint);
}

/** Deleting a paragraph would move the others. LibreOffice leaves transparent text out of its PDF. */
function hideParagraphs(
  paragraphs: Element[],
  isHidden: (index: number) => boolean,
  template: Template,
): void {
  /** The number that each level of a numbered list has reached. */
  const counts: number[] = [];
  let followsHidden = false;
  for (const [index, paragraph] of paragraphs.entries()) {
    const runs = children(paragraph, 'r', 'fld');
    if (runs.length === 0) continue;
    const [bullet] = template.stylesOf(paragraph).flatMap((style) => children(style, ...BULLETS));
    const isNumbered = bullet?.localName === 'buAutoNum';
    const level = Number(attribute(childAt(paragraph, 'pPr'), 'lvl') ?? 0);
    counts.length = level + 1;
    counts[level] = isNumbered
      ? (counts[level] || Number(attribute(bullet, 'startAt') ?? 1) - 1) + 1
      : 0;

    if (isHidden(index)) {
      runs.forEach(makeTransparent);
      // A bullet can't be transparent, and without one the first line would start further left.
      if (bullet && bullet.localName !== 'buNone') setBullet(paragraph, 'buChar', { char: ' ' });
      followsHidden = true;
    } else if (isNumbered && followsHidden) {
      setBullet(paragraph, 'buAutoNum', {
        type: attribute(bullet, 'type'),
        startAt: counts[level],
      });
    }
  }
}

function setBullet(paragraph: Element, kind: string, attributes: object): void {
  const properties = propertiesOf(paragraph, 'pPr');
  remove(...children(properties, ...BULLETS));
  properties.appendChild(drawing(paragraph, kind, attributes));
}

function makeTransparent(run: Element): void {
  const properties = propertiesOf(run, 'rPr');
  remove(...children(properties, ...TEXT_PAINT));
  const clear = drawing(run, 'srgbClr', { val: '000000' }, drawing(run, 'alpha', { val: 0 }));
  properties.insertBefore(drawing(run, 'solidFill', {}, clear), properties.firstChild);
}
