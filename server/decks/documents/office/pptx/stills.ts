/** Puts the stills, one for each page of the PDF to come, in place of a PowerPoint file's slides. */
import { posix } from 'node:path';
import type { Archive } from '../archive.js';
import { childAt, children, copyOf, remove, type Element } from '../xml.js';
import { readRelation, relationsPartOf } from './parts.js';

const FIRST_SLIDE_ID = 256;

export interface Still {
  /** The part of the slide that it was made from. */
  part: string;
  root: Element;
}

/** LibreOffice takes a link's target from the number in a part's name, so they are named in order. */
export function writeStills(
  archive: Archive,
  main: string,
  presentation: Element,
  parts: string[],
  stills: Still[],
): void {
  const nameOf = (page: number) => `ppt/slides/slide${page + 1}.xml`;
  /** A link to a hidden slide leads to the next one that is shown. */
  const pageFor = (part: string) => {
    const page = stills.findIndex((still) => parts.indexOf(still.part) >= parts.indexOf(part));
    return page < 0 ? stills.length - 1 : page;
  };
  const withRelations = parts.filter((part) => archive.has(relationsPartOf(part)));
  const relationsByPart = new Map(
    withRelations.map((part) => [part, archive.read(relationsPartOf(part))]),
  );
  for (const [part, relations] of relationsByPart) {
    for (const element of children(relations)) {
      const { type, target, isExternal } = readRelation(element, part);
      if (type === 'notesSlide' || type === 'comments') remove(element);
      const moved = type === 'slide' ? nameOf(pageFor(target)) : target;
      if (!isExternal) element.setAttribute('Target', posix.relative('/ppt/slides', `/${moved}`));
    }
    archive.delete(relationsPartOf(part));
  }

  const mainRelations = archive.read(relationsPartOf(main));
  const oldRelations = children(mainRelations).filter(
    (it) => readRelation(it, main).type === 'slide',
  );
  const oldEntries = children(childAt(presentation, 'sldIdLst'));
  const [relationModel, entryModel] = [oldRelations[0], oldEntries[0]];
  if (!relationModel || !entryModel) throw new Error('its list of slides is broken');
  for (const [page, { part, root }] of stills.entries()) {
    archive.write(nameOf(page), root);
    const relations = relationsByPart.get(part);
    if (relations) archive.write(relationsPartOf(nameOf(page)), relations);
    const [relation, entry] = [copyOf(relationModel), copyOf(entryModel)];
    relation.setAttribute('Id', `step${page}`);
    relation.setAttribute('Target', posix.relative(`/${posix.dirname(main)}`, `/${nameOf(page)}`));
    mainRelations.appendChild(relation);
    entry.setAttribute('id', `${FIRST_SLIDE_ID + page}`);
    for (const id of [...entry.attributes].filter((it) => it.prefix && it.localName === 'id'))
      entry.setAttribute(id.name, `step${page}`);
    entryModel.parentNode?.appendChild(entry);
  }
  // Custom shows and sections refer to the old slides.
  remove(...oldRelations, ...oldEntries, ...children(presentation, 'custShowLst', 'extLst'));
  archive.write(relationsPartOf(main), mainRelations);
  archive.write(main, presentation);
}
