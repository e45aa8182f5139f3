/** Annotations: those that are notes, and those that are links. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { holdsMiddleOf, relativeTo } from '../rects.js';
import type { Character } from './characters.js';
import type { PageSpace } from './geometry.js';
import { doubleOut, OUT, pdfium, readString } from './library.js';
import { textWithin } from './text.js';
import type { Link } from './types.js';

export const ANNOTATION = {
  text: 1,
  link: 2,
  freeText: 3,
  popup: 16,
  attachment: 17,
  movie: 19,
  widget: 20,
  screen: 21,
  richMedia: 26,
};
/** Highlight, underline, squiggle and strike-out: the mark is public, and its comment is a note. */
const MARKS = [9, 10, 11, 12];
const NOTES = [ANNOTATION.text, ANNOTATION.freeText, ...MARKS];
const NEVER_DRAWN = [ANNOTATION.text, ANNOTATION.freeText, ANNOTATION.popup, ANNOTATION.attachment];
const HIDDEN_FLAG = 2;
const ACTION = { goTo: 1, uri: 3 };
const MOST_LINKS = 500;

export function eachAnnotation<Value>(
  page: number,
  types: number[],
  use: (handle: number) => Value,
) {
  const values: Value[] = [];
  for (let index = 0; index < pdfium.FPDFPage_GetAnnotCount(page); index++) {
    const handle = pdfium.FPDFPage_GetAnnot(page, index);
    if (types.includes(pdfium.FPDFAnnot_GetSubtype(handle))) values.push(use(handle));
    pdfium.FPDFPage_CloseAnnot(handle);
  }
  return values;
}

export function hideNotes(page: number): void {
  eachAnnotation(page, NEVER_DRAWN, (handle) => pdfium.FPDFAnnot_SetFlags(handle, HIDDEN_FLAG));
}

export function readNotes(page: number): string[] {
  return eachAnnotation(page, NOTES, (handle) =>
    readString((...to) => pdfium.FPDFAnnot_GetStringValue(handle, 'Contents', ...to)).trim(),
  ).filter(Boolean);
}

interface Area {
  box: Rect;
  target: Link['target'] | undefined;
}

export function annotatedLinks(document: number, page: number, space: PageSpace): Area[] {
  return eachAnnotation(page, [ANNOTATION.link], (handle) => {
    const target = targetOf(document, pdfium.FPDFAnnot_GetLink(handle));
    return {
      target: pdfium.FPDFAnnot_GetRect(handle, OUT) ? target : undefined,
      box: space.rectOut(),
    };
  });
}

function targetOf(document: number, link: number): Area['target'] {
  const action = pdfium.FPDFLink_GetAction(link);
  const type = action ? pdfium.FPDFAction_GetType(action) : ACTION.goTo;
  if (type === ACTION.uri) {
    return readString((...to) => pdfium.FPDFAction_GetURIPath(document, action, ...to), 'utf8');
  }
  const destination = type === ACTION.goTo && pdfium.FPDFLink_GetDest(document, link);
  return destination ? pdfium.FPDFDest_GetDestPageIndex(document, destination) : undefined;
}

/** Web addresses in the page's text. PDF readers make links of these too. */
export function writtenLinks(textPage: number, space: PageSpace): Area[] {
  const links = pdfium.FPDFLink_LoadWebLinks(textPage);
  const areas: Area[] = [];
  for (let index = 0; index < pdfium.FPDFLink_CountWebLinks(links); index++) {
    const target = readString(
      (to, bytes) => 2 * pdfium.FPDFLink_GetURL(links, index, to, bytes / 2),
    );
    // What only looks like a mail address is usually code.
    if (!target.startsWith('http')) continue;
    for (let part = 0; part < pdfium.FPDFLink_CountRects(links, index); part++) {
      pdfium.FPDFLink_GetRect(links, index, part, OUT, OUT + 8, OUT + 16, OUT + 24);
      areas.push({ target, box: space.rectOut(doubleOut) });
    }
  }
  pdfium.FPDFLink_CloseWebLinks(links);
  return areas;
}

/** Where two overlap, the first is kept. */
export function linksWithin(region: Rect, areas: Area[], characters: Character[]): Link[] {
  const kept: Link[] = [];
  const shown = characters.filter(({ box }) => !box || holdsMiddleOf(region, box));
  for (const { box, target } of areas.slice(0, MOST_LINKS)) {
    if (target === undefined || !holdsMiddleOf(region, box)) continue;
    if (kept.some((link) => holdsMiddleOf(link.box, box))) continue;
    kept.push({ box, target, label: textWithin(box, shown) });
  }
  return kept.map((link) => ({ ...link, box: relativeTo(region, link.box) }));
}
