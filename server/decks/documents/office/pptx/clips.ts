/** Finds the videos, sounds and animated GIFs on a PowerPoint slide. */
import type { Rect } from '../../../../../protocol/pdf-deck.js';
import { relativeTo } from '../../rects.js';
import type { Build } from '../builds.js';
import { wouldCover, type ClipUnpacker } from '../clips.js';
import type { OfficeClip } from '../types.js';
import {
  ancestors,
  attribute,
  childAt,
  children,
  descendants,
  isNamed,
  remove,
  type Element,
} from '../xml.js';
import { isOn, type Relation } from './parts.js';
import { idOf, shapesIn, type Template } from './template.js';

/** A crop is written in thousandths of a percent. */
const WHOLE = 100_000;

export interface SlideContext {
  relations: Relation[];
  template: Template;
  /** The slide's own rectangle, in the file's units. */
  area: Rect;
  unpacker: ClipUnpacker;
}

/** Leaves each video or sound on the slide as its poster, which is all that LibreOffice should see. */
export function takeClips(slide: Element, build: Build, context: SlideContext) {
  const { relations, unpacker } = context;
  const relationsIn = (elements: Element[]) =>
    elements
      .flatMap((element) => [attribute(element, 'embed'), attribute(element, 'link')])
      .flatMap((id) => relations.find((relation) => id && relation.id === id) ?? []);
  const shapes = shapesIn(slide).filter((shape) => !isNamed(shape, 'grpSp') && isDrawn(shape));
  const clips: OfficeClip[] = [];
  let hasCoveredAnimation = false;
  for (const [index, shape] of shapes.entries()) {
    const box = isNamed(shape, 'pic') && boxOf(shape, context);
    if (!box) continue;
    const players = ['media', 'videoFile', 'audioFile', 'quickTimeFile', 'wavAudioFile'].flatMap(
      (name) => descendants(shape, name),
    );
    const sources = relationsIn(players);
    const source = sources.find(({ isExternal }) => !isExternal) ?? sources[0];
    const [picture] = relationsIn(descendants(shape, 'blip'));
    const crop = cropOf(shape);
    remove(...players);
    if (source) {
      const { target, isExternal: isLinked } = source;
      const autoplay = build.played.has(idOf(shape) ?? '');
      clips.push({
        box,
        crop,
        autoplay,
        isLinked,
        file: isLinked ? target : unpacker.unpack(target),
      });
    } else if (picture && unpacker.isAnimatedGif(picture.target)) {
      const inFront = shapes.slice(index + 1).map((other) => boxOf(other, context));
      if (isTurned(shape) || wouldCover(box, inFront)) hasCoveredAnimation = true;
      else clips.push({ box, crop, isLinked: false, file: unpacker.unpack(picture.target) });
    }
  }
  return { clips, hasCoveredAnimation };
}

const groupsOf = (shape: Element) => ancestors(shape).filter((it) => isNamed(it, 'grpSp'));

const isDrawn = (shape: Element) =>
  ![shape, ...groupsOf(shape)].some((it) =>
    isOn(attribute(childAt(children(it)[0], 'cNvPr'), 'hidden')),
  );

const transformOf = (shape: Element) =>
  childAt(children(shape, 'spPr', 'grpSpPr')[0] ?? shape, 'xfrm');

const isTurned = (shape: Element) =>
  [shape, ...groupsOf(shape)]
    .map(transformOf)
    .some(
      (it) =>
        Number(attribute(it, 'rot')) ||
        isOn(attribute(it, 'flipH')) ||
        isOn(attribute(it, 'flipV')),
    );

function rectOf(transform: Element | undefined, offset: string, extent: string): Rect {
  const number = (child: string, name: string) =>
    Number(attribute(childAt(transform, child), name));
  return {
    x: number(offset, 'x'),
    y: number(offset, 'y'),
    width: number(extent, 'cx'),
    height: number(extent, 'cy'),
  };
}

/** In fractions of the slide. A group has a scale and an origin of its own for its members. */
function boxOf(shape: Element, { template, area }: SlideContext): Rect | undefined {
  let box = rectOf(template.lineage(shape).map(transformOf).find(Boolean), 'off', 'ext');
  for (const transform of groupsOf(shape).map(transformOf)) {
    const [outer, inner] = [rectOf(transform, 'off', 'ext'), rectOf(transform, 'chOff', 'chExt')];
    if (!inner.width || !inner.height) continue;
    const { x, y, width, height } = relativeTo(inner, box);
    box = {
      x: outer.x + x * outer.width,
      y: outer.y + y * outer.height,
      width: width * outer.width,
      height: height * outer.height,
    };
  }
  return box.width > 0 && box.height > 0 ? relativeTo(area, box) : undefined;
}

function cropOf(picture: Element): Rect | undefined {
  const edges = childAt(picture, 'blipFill', 'srcRect');
  const cut = (edge: string) => (Number(attribute(edges, edge)) || 0) / WHOLE;
  const crop = {
    x: cut('l'),
    y: cut('t'),
    width: 1 - cut('l') - cut('r'),
    height: 1 - cut('t') - cut('b'),
  };
  return crop.width === 1 && crop.height === 1 ? undefined : crop;
}
