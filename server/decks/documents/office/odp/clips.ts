/** Finds the videos, sounds and animated GIFs on an OpenDocument slide. */
import type { Rect } from '../../../../../protocol/pdf-deck.js';
import { relativeTo } from '../../rects.js';
import type { Build } from '../builds.js';
import { wouldCover, type ClipUnpacker } from '../clips.js';
import type { OfficeClip } from '../types.js';
import { attribute, childAt, descendants, remove, replace, type Element } from '../xml.js';
import { drawElement, type Styles } from './styles.js';

const POINTS: Record<string, number> = { cm: 72 / 2.54, mm: 72 / 25.4, in: 72, pt: 1, pc: 12 };
const BLACK = { 'draw:fill': 'solid', 'draw:fill-color': '#000000', 'draw:stroke': 'none' };

/** A length such as "2.5cm", in points. */
const lengthOf = (element: Element | undefined, name: string) => {
  const text = attribute(element, name) ?? '0pt';
  return parseFloat(text) * (POINTS[text.slice(-2)] ?? 0);
};

/** The slides' own rectangle, in points. */
export function areaOf(master: Element | undefined, { shared }: Styles): Rect {
  const name = attribute(master, 'page-layout-name');
  const layout = descendants(shared, 'page-layout').find((it) => attribute(it, 'name') === name);
  const size = childAt(layout, 'page-layout-properties');
  return { x: 0, y: 0, width: lengthOf(size, 'page-width'), height: lengthOf(size, 'page-height') };
}

export interface SlideContext {
  styles: Styles;
  area: Rect;
  unpacker: ClipUnpacker;
}

/** Leaves each video or sound on the slide as its poster, which is all that LibreOffice should see. */
export function takeClips(page: Element, build: Build, { styles, area, unpacker }: SlideContext) {
  const boxOf = (shape: Element) => {
    const length = (name: string) => lengthOf(shape, name);
    return relativeTo(area, {
      x: length('x'),
      y: length('y'),
      width: length('width'),
      height: length('height'),
    });
  };
  const shapes = descendants(page, '*').filter((element) => attribute(element, 'width'));
  const clips: OfficeClip[] = [];
  let hasCoveredAnimation = false;
  for (const [index, shape] of shapes.entries()) {
    const [player, picture] = [childAt(shape, 'plugin'), childAt(shape, 'image')];
    const address = attribute(player ?? picture, 'href') ?? '';
    const box = boxOf(shape);
    if (player) {
      // A relative address starts from inside the file, so the file's own folder is "../".
      const isLinked = /^(\.\.\/|\/|\w+:)/.test(address);
      const file = isLinked ? address.replace(/^\.\.\//, '') : unpacker.unpack(address);
      clips.push({ box, file, isLinked, autoplay: build.played.has(attribute(shape, 'id') ?? '') });
      remove(player);
      if (!picture) replace(shape, blackRectangle(shape, styles));
    } else if (unpacker.isAnimatedGif(address)) {
      const isCropped = /[1-9]/.test(styles.property(shape, 'clip') ?? '');
      const inFront = shapes.slice(index + 1).map(boxOf);
      if (isCropped || attribute(shape, 'transform') || wouldCover(box, inFront))
        hasCoveredAnimation = true;
      else clips.push({ box, isLinked: false, file: unpacker.unpack(address) });
    }
  }
  return { clips, hasCoveredAnimation };
}

function blackRectangle(frame: Element, styles: Styles): Element {
  const place = ['x', 'y', 'width', 'height'].map((name) => [
    `svg:${name}`,
    attribute(frame, name) ?? '0cm',
  ]);
  const rectangle = drawElement(frame, 'rect', Object.fromEntries(place));
  rectangle.setAttribute('draw:style-name', styles.variant(rectangle, 'graphic', 'black', BLACK));
  return rectangle;
}
