/** Reads a PowerPoint file, and rewrites it to have one still slide for each step. */
import type { Archive } from '../archive.js';
import { buildsOf, limitationsOf } from '../builds.js';
import type { ClipUnpacker } from '../clips.js';
import type { OfficeSlide, OfficeStep } from '../types.js';
import {
  attribute,
  childAt,
  children,
  copyOf,
  descendants,
  remove,
  replace,
  type Element,
} from '../xml.js';
import { takeClips, type SlideContext } from './clips.js';
import { settleEquations } from './equations.js';
import { detachConnectors, hideTargets } from './hide.js';
import { drawing, isOn, relatedPart, relationsOf } from './parts.js';
import { writeStills, type Still } from './stills.js';
import { hasRole, idOf, numberFieldsIn, shapesIn, Templates } from './template.js';
import { notesAsHtml, paragraphsOf, plainText } from './text.js';
import { paragraphTarget, readEffects } from './timing.js';

export function expandPptx(archive: Archive, unpacker: ClipUnpacker): OfficeSlide[] {
  const main = relatedPart(archive, '', 'officeDocument');
  if (!main) throw new Error('it has no presentation');
  const presentation = archive.read(main);
  const templates = new Templates(archive, presentation);
  const size = (name: string) => Number(attribute(childAt(presentation, 'sldSz'), name));
  const area = { x: 0, y: 0, width: size('cx'), height: size('cy') };
  const firstNumber = Number(attribute(presentation, 'firstSlideNum') ?? 1);

  // The list has the order of the show, which is not that of the parts' names.
  const relations = relationsOf(archive, main);
  const parts = children(childAt(presentation, 'sldIdLst')).map((entry) => {
    const id = [...entry.attributes].find(({ localName, prefix }) => prefix && localName === 'id');
    return relations.find((relation) => relation.id === id?.value)?.target ?? '';
  });

  const stills: Still[] = [];
  const slides = parts.flatMap((part, index): OfficeSlide[] => {
    const root = archive.read(part);
    if (!isOn(attribute(root, 'show') ?? '1')) return [];
    const template = templates.of(part);
    const context = { relations: relationsOf(archive, part), template, area, unpacker };
    const number = firstNumber + index;
    const addPage = (still: Element) => stills.push({ part, root: still }) - 1;
    return [
      { number, notes: readNotes(archive, part), ...expandSlide(root, number, context, addPage) },
    ];
  });
  if (stills.length > 0) writeStills(archive, main, presentation, parts, stills);
  return slides;
}

function readNotes(archive: Archive, slidePart: string): string {
  const part = relatedPart(archive, slidePart, 'notesSlide');
  if (!part) return '';
  const notes = archive.read(part);
  settleEquations(notes, () => true);
  return notesAsHtml(notes);
}

function expandSlide(
  slide: Element,
  number: number,
  context: SlideContext,
  addPage: (still: Element) => number,
) {
  const { template } = context;
  const effects = readEffects(slide);
  const builds = buildsOf(effects);
  const everHidden = new Set(builds.flatMap(({ hidden }) => [...hidden]));
  const hidesParagraph = (shape: Element, hidden: Set<string> | undefined) =>
    paragraphsOf(shape).some((_, index) => hidden?.has(paragraphTarget(idOf(shape), index)));
  const equations = settleEquations(slide, (shape) => hidesParagraph(shape, everHidden));
  const limitations = new Set(limitationsOf(effects));
  if (equations.hasPlain) limitations.add('plain-equation');

  remove(...descendants(slide, 'timing'), ...descendants(slide, 'transition'));
  // LibreOffice finds a link's target by a name such as "Slide 3", which another slide may have.
  childAt(slide, 'cSld')?.removeAttribute('name');
  detachConnectors(slide, everHidden);
  printNumber(slide, number, template.numbersFor(slide));

  let title = '';
  let page = 0;
  const steps = builds.map((build, index): OfficeStep => {
    const still = copyOf(slide);
    hideTargets(still, build.hidden, template);
    const { clips, hasCoveredAnimation } = takeClips(still, build, context);
    if (hasCoveredAnimation) limitations.add('covered-animation');
    if (!build.isUnchanged) page = addPage(still);
    const shapes = shapesIn(still);
    const heading = index === 0 && shapes.find((shape) => hasRole(shape, 'title'));
    if (heading && !hidesParagraph(heading, build.hidden)) {
      const lines =
        equations.pictureText.get(idOf(heading)) ?? paragraphsOf(heading).map(plainText);
      title = lines.join(' ');
    }
    const pictureText = shapes.flatMap((shape) => equations.pictureText.get(idOf(shape)) ?? []);
    return { page, clips, pictureText };
  });
  return {
    title,
    firstParagraph:
      descendants(slide, 'p')
        .map(plainText)
        .find((text) => /\p{L}/u.test(text)) ?? '',
    steps,
    fonts: [...new Set(template.fontsIn(slide))],
    limitations: [...limitations],
  };
}

/** Writes the slide's number as text, because a number field would count the steps instead. */
function printNumber(slide: Element, number: number, inherited: Element[]): void {
  const tree = childAt(slide, 'cSld', 'spTree');
  const behindAll = childAt(tree, 'grpSpPr')?.nextSibling ?? null;
  for (const shape of inherited) {
    // Its id from the layout could be that of one of the slide's own shapes.
    for (const properties of descendants(shape, 'cNvPr')) properties.setAttribute('id', '0');
    tree?.insertBefore(shape, behindAll);
  }
  for (const field of numberFieldsIn(slide))
    replace(
      field,
      drawing(slide, 'r', {}, ...children(field, 'rPr'), drawing(slide, 't', {}, `${number}`)),
    );
}
