/** How the parts of a PowerPoint file refer to each other. */
import { posix } from 'node:path';
import type { Archive } from '../archive.js';
import { attribute, children, elementMaker, type Element } from '../xml.js';

/** Makes an element of DrawingML, in which shapes and their text are written. */
export const drawing = elementMaker('http://schemas.openxmlformats.org/drawingml/2006/main', 'a');

export const isOn = (value: string | undefined) => value === '1' || value === 'true';

export interface Relation {
  id: string | undefined;
  type: string;
  /** A part's name, or the address of something outside the file. */
  target: string;
  isExternal: boolean;
}

export const relationsPartOf = (part: string) =>
  posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);

/** `element` is one of the relations of `part`. */
export function readRelation(element: Element, part: string): Relation {
  const written = attribute(element, 'Target') ?? '';
  const isExternal = attribute(element, 'TargetMode') === 'External';
  return {
    id: attribute(element, 'Id'),
    type: posix.basename(attribute(element, 'Type') ?? ''),
    target: isExternal ? written : posix.resolve('/', posix.dirname(part), written).slice(1),
    isExternal,
  };
}

export function relationsOf(archive: Archive, part: string): Relation[] {
  const name = relationsPartOf(part);
  const elements = archive.has(name) ? children(archive.read(name)) : [];
  return elements.map((element) => readRelation(element, part));
}

/** The first part of that type that `part` refers to. */
export function relatedPart(archive: Archive, part: string | undefined, type: string) {
  const relations = part === undefined ? [] : relationsOf(archive, part);
  return relations.find((it) => it.type === type && archive.has(it.target))?.target;
}
