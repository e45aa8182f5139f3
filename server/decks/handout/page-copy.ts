/** Copies what the audience saw of a PDF's page, and nothing else, to a page of the handout. */
import {
  PDFHexString,
  PDFName,
  PDFString,
  type PDFDocument,
  type PDFObject,
  type PDFPage,
} from '@cantoo/pdf-lib';
import type { Rect } from '../../../protocol/pictures.js';
import type { Copier } from './copier.js';
import {
  contains,
  grown,
  IDENTITY,
  intersection,
  multiply,
  transformBox,
  translation,
  type Box,
  type Matrix,
} from './geometry.js';
import { at, contentOf, itemsOf, nameOf, numberOf, numbersOf } from './objects.js';
import { stateWithin, VisibleContent } from './visible-content.js';

/** By the page's rotation, in quarter turns. */
const UPRIGHT: Matrix[] = [
  IDENTITY,
  [0, -1, 1, 0, 0, 0],
  [-1, 0, 0, -1, 0, 0],
  [0, 1, -1, 0, 0, 0],
];
/** These are notes, or carry files. Of any other annotation only the appearance is kept. */
const NEVER_DRAWN = ['Text', 'FreeText', 'Popup', 'FileAttachment', 'Link'];
const HIDDEN_FLAGS = 0b100010;
/** A picture may reach over the slide's edge by this many points without holding any of the notes. */
const BLEED = 4;

/** Returns undefined if a picture spans both the slide and the notes, as in a scan. */
export function copyPage(
  source: PDFPage,
  crop: Rect,
  target: PDFDocument,
  copier: Copier,
): PDFPage | undefined {
  const { matrix, page, whole } = placementOf(source, crop);
  const isLayerOff = layersOff(source.doc);
  let holdsNotes = false;
  const onPicture = (box: Box) => {
    holdsNotes ||= !contains(grown(page, BLEED), intersection(box, whole));
  };
  const surroundings = { copier, page, isLayerOff, onPicture };
  const visible = new VisibleContent(surroundings, source.node.Resources(), stateWithin(page));
  visible.add(contentOf(source.node.Contents()), matrix);

  const links: PDFObject[] = [];
  for (const annotation of itemsOf(source.node.Annots())) {
    const rect = numbersOf<Box>(at(annotation, 'Rect'), 4);
    const isHidden = (numberOf(at(annotation, 'F')) ?? 0) & HIDDEN_FLAGS;
    if (!rect || isHidden || isLayerOff(at(annotation, 'OC'))) continue;
    const box = transformBox(matrix, rect);
    const address = webAddressOf(annotation);
    if (address && contains(grown(page, BLEED), box)) {
      const action = { S: 'URI', URI: PDFHexString.of(Buffer.from(address).toString('hex')) };
      const link = { Type: 'Annot', Subtype: 'Link', Rect: box, Border: [0, 0, 0], A: action };
      links.push(target.context.register(target.context.obj(link)));
    }
    const appearance = appearanceOf(annotation, transformBox(IDENTITY, rect));
    if (appearance) visible.addForm(appearance.form, multiply(appearance.matrix, matrix));
  }
  if (holdsNotes) return undefined;

  const { content, resources } = visible.finish();
  const copy = target.addPage([page[2], page[3]]);
  const entries = {
    Contents: copier.addStream(target.context.obj({}), content),
    Resources: resources,
    Annots: links.length > 0 && target.context.obj(links),
    Group: at(source.node, 'Group') && copier.copy(at(source.node, 'Group')),
  };
  for (const [key, value] of Object.entries(entries)) {
    if (value) copy.node.set(PDFName.of(key), value);
  }
  return copy;
}

/** `matrix` turns the page upright and brings the cropped part to the origin, where it fills `page`. */
function placementOf(source: PDFPage, crop: Rect) {
  const [media, cropBox] = [source.node.MediaBox(), source.node.CropBox()].map((box) =>
    numbersOf<Box>(box, 4),
  );
  if (!media) throw new Error('the page has no size');
  const turn = UPRIGHT.at((source.getRotation().angle / 90) % 4) ?? IDENTITY;
  const shown = intersection(transformBox(turn, media), transformBox(turn, cropBox ?? media));
  const [left, bottom, right, top] = shown;
  const [width, height] = [right - left, top - bottom];
  const shift = translation(-left - crop.x * width, (crop.y + crop.height) * height - top);
  const page: Box = [0, 0, crop.width * width, crop.height * height];
  return { matrix: multiply(turn, shift), page, whole: transformBox(shift, shown) };
}

/** The handout has no layers, so what is in one that is off would otherwise appear. */
function layersOff(source: PDFDocument): (layer: PDFObject | undefined) => boolean {
  const settings = at(source.catalog, 'OCProperties', 'D');
  const [on, off] = [itemsOf(at(settings, 'ON')), itemsOf(at(settings, 'OFF'))];
  const startsOff = nameOf(at(settings, 'BaseState')) === 'OFF';
  const isOn = (group: PDFObject) =>
    !off.includes(group) &&
    (!startsOff || on.includes(group)) &&
    nameOf(at(group, 'Usage', 'View', 'ViewState')) !== 'OFF';
  return (layer) => {
    const groups = itemsOf(at(layer, 'OCGs') ?? layer);
    const policy = nameOf(at(layer, 'P')) ?? 'AnyOn';
    const meets = (group: PDFObject) => isOn(group) === policy.endsWith('On');
    return (
      groups.length > 0 && !(policy.startsWith('All') ? groups.every(meets) : groups.some(meets))
    );
  };
}

/** A link within an HTML deck names the rehearsal's own server, and so leads nowhere. */
function webAddressOf(annotation: PDFObject): string | undefined {
  const written = at(annotation, 'A', 'URI');
  const isText = written instanceof PDFString || written instanceof PDFHexString;
  const url = isText ? URL.parse(written.decodeText()) : null;
  const isPublic = url && /^(https?|mailto):$/.test(url.protocol) && url.hostname !== '127.0.0.1';
  return isPublic ? url.href : undefined;
}

/** The annotation's form, and the matrix that fits it into the annotation's rectangle. */
function appearanceOf(annotation: PDFObject, [left, bottom, right, top]: Box) {
  if (NEVER_DRAWN.includes(nameOf(at(annotation, 'Subtype')) ?? '')) return undefined;
  const normal = at(annotation, 'AP', 'N');
  const form = at(normal, 'BBox') ? normal : at(normal, nameOf(at(annotation, 'AS')) ?? '');
  const bounds = numbersOf<Box>(at(form, 'BBox'), 4);
  if (!form || !bounds) return undefined;
  const own = transformBox(numbersOf<Matrix>(at(form, 'Matrix'), 6) ?? IDENTITY, bounds);
  const [x, y] = [(right - left) / (own[2] - own[0]), (top - bottom) / (own[3] - own[1])];
  const matrix: Matrix = [x, 0, 0, y, left - own[0] * x, bottom - own[1] * y];
  return matrix.every(Number.isFinite) ? { form, matrix } : undefined;
}
