/**
 * Reads what a person sees, whatever the engine. It shares no code with the snippet on purpose,
 * since its readings are used to check the snippet.
 */
import { decoded, OFFLINE_PATH } from '../../offline/addresses.js';
import { isTicking } from './activity.js';
import type { View } from './readings.js';
import { childrenOf, frameRoot, isContent, isElement, isText, tidy } from './tree.js';

type Box = Pick<DOMRect, 'left' | 'top' | 'right' | 'bottom'>;

interface Surroundings {
  opacity: number;
  clip: Box;
  /** What clips an absolutely positioned child. */
  outerClip: Box;
  window: Box;
}

/** Engines dim the slides and lines that are not current to less than this. */
const LEAST_OPACITY = 0.55;
/** A subtitle or a caption is often set at half its strength, and is still meant to be read. */
const LEAST_READABLE_OPACITY = 0.4;
const MOST_HIT_TESTS = 300;
const PICTURE = /^(img|svg|canvas|video|iframe|object|embed)$/;
const SHAPE = /^(path|rect|circle|ellipse|line|polyline|polygon|use|image)$/;
/** Controls are left out, because they appear and disappear with the mouse and with time. */
const CONTROLS = 'button, .bespoke-marp-osc';
const TIME_OF_DAY = /\d+:\d\d(:\d\d)?/g;

/** Text that was drawn at some step, if perhaps outside the window. */
export const drawn = new WeakSet<Node>();
export const seen = new WeakSet<Node>();

const overlap = (a: Box, b: Box): Box => ({
  left: Math.max(a.left, b.left),
  top: Math.max(a.top, b.top),
  right: Math.min(a.right, b.right),
  bottom: Math.min(a.bottom, b.bottom),
});
const hasArea = ({ left, top, right, bottom }: Box) => right - left > 2 && bottom - top > 2;

function digest(text: string): string {
  let sum = text.length;
  const stride = Math.ceil(text.length / 2_000);
  for (let at = 0; at < text.length; at += stride) sum = (sum * 31 + text.charCodeAt(at)) | 0;
  return (sum >>> 0).toString(36);
}

/**
 * Names a picture by its address, in a form that is the same on any server and in an offline copy.
 */
function nameOf(address: string): string {
  if (/data:|blob:/.test(address)) return digest(address.replace(/blob:.*/, ''));
  const variableParts = /url\("|"\)|https?:\/\/|\d{10,}/g;
  const own = `${location.origin}/`;
  return decoded(address.replaceAll(own + OFFLINE_PATH, '').replaceAll(own, '')).replace(
    variableParts,
    '',
  );
}

function pictureName(element: Element): string | undefined {
  const { localName } = element;
  if (localName !== 'img') return localName;
  const { complete, naturalWidth, src } = element as HTMLImageElement;
  return complete && !naturalWidth && !src.includes('svg') ? undefined : `img ${nameOf(src)}`;
}

function isCovered(element: Element, { left, top, right, bottom }: Box): boolean {
  const root = element.getRootNode() as Document;
  const stack = root.elementsFromPoint((left + right) / 2, (top + bottom) / 2);
  return stack.slice(0, Math.max(0, stack.indexOf(element))).some((above) => {
    if (element.contains(above) || above.contains(element)) return false;
    const { backgroundColor, opacity } = getComputedStyle(above);
    const isOpaque = backgroundColor.startsWith('rgb(') && opacity === '1';
    return isOpaque && above.checkVisibility({ opacityProperty: true });
  });
}

function drawingOn(canvas: HTMLCanvasElement): string {
  try {
    const context = new OffscreenCanvas(48, 32).getContext('2d');
    context?.drawImage(canvas, 0, 0, 48, 32);
    return `canvas ${digest(context?.getImageData(0, 0, 48, 32).data.join() ?? '')}`;
  } catch {
    return 'canvas';
  }
}

interface Search {
  leastOpacity: number;
  /** A selector for further elements that count as pictures. */
  alsoPictures?: string;
  /** Gets the text and the pictures that are on screen, and every element that holds any. */
  found?: Set<Node>;
}

export function shownNodes(alsoPictures: string): Set<Node> {
  const found = new Set<Node>();
  readScreen({ leastOpacity: LEAST_READABLE_OPACITY, alsoPictures, found });
  return found;
}

export function readScreen(search: Search = { leastOpacity: LEAST_OPACITY }): View {
  const { leastOpacity, alsoPictures, found } = search;
  const view: View = { text: [], pictures: [] };
  const canvases: HTMLCanvasElement[] = [];
  let hitTests = 0;
  let shapes = 0;

  function readText(node: Text, parent: Element, { opacity, clip }: Surroundings): void {
    if (!/\S/.test(node.data)) return;
    const range = node.ownerDocument.createRange();
    range.selectNodeContents(node);
    const whole = range.getBoundingClientRect();
    if (hasArea(whole)) drawn.add(node);
    const box = overlap(whole, clip);
    if (!hasArea(box) || opacity < leastOpacity) return;
    if (hitTests++ < MOST_HIT_TESTS && isCovered(parent, box)) return;
    found?.add(node);
    seen.add(node);
    if (!isTicking(parent)) view.text.push(tidy(node.data).replace(TIME_OF_DAY, '0:00'));
  }

  function readPicture(element: Element, style: CSSStyleDeclaration, around: Surroundings): void {
    const hasBackground = style.backgroundImage.includes('url(');
    const isShape = SHAPE.test(element.localName);
    const isPicture =
      PICTURE.test(element.localName) || (alsoPictures && element.matches(alsoPictures));
    if (!hasBackground && !isShape && !isPicture) return;
    const box = overlap(element.getBoundingClientRect(), around.clip);
    if (!hasArea(box) || around.opacity < leastOpacity) return;
    if (isShape) return void shapes++;
    if (hitTests++ < MOST_HIT_TESTS && isCovered(element, box)) return;
    found?.add(element);
    if (element.localName === 'canvas') canvases.push(element as HTMLCanvasElement);
    const name = hasBackground ? nameOf(style.backgroundImage) : pictureName(element);
    if (name) view.pictures.push(name);
  }

  function read(element: Element, outer: Surroundings): void {
    if (!isContent(element) || element.matches(CONTROLS)) return;
    const style = getComputedStyle(element);
    const opacity = outer.opacity * Number(style.opacity);
    if (style.display === 'none' || style.contentVisibility === 'hidden' || opacity < 0.05) return;
    const { position } = style;
    const foundBefore = found?.size;
    let clip =
      position === 'fixed' ? outer.window : position === 'absolute' ? outer.outerClip : outer.clip;
    const isVisible = style.visibility === 'visible';
    if (isVisible) readPicture(element, style, { ...outer, opacity, clip });

    const isRoot = /^(html|body)$/.test(element.localName);
    if (!isRoot && style.overflow !== 'visible' && !/^(inline|contents)$/.test(style.display)) {
      clip = overlap(clip, element.getBoundingClientRect());
    }
    const holdsAbsolute = position !== 'static' || style.transform !== 'none';
    const inner = { ...outer, opacity, clip, outerClip: holdsAbsolute ? clip : outer.outerClip };
    const framed = frameRoot(element);
    if (framed && isVisible && hasArea(overlap(clip, element.getBoundingClientRect()))) {
      readDocument(framed, opacity);
    }
    for (const child of childrenOf(element)) {
      if (isElement(child)) read(child, inner);
      else if (isText(child) && isVisible) readText(child, element, inner);
    }
    if (found?.size !== foundBefore) found?.add(element);
  }

  function readDocument(root: Element, opacity: number): void {
    const { innerWidth: right, innerHeight: bottom } = root.ownerDocument.defaultView ?? window;
    const box = { left: 0, top: 0, right, bottom };
    read(root, { opacity, clip: box, outerClip: box, window: box });
  }

  if (document.documentElement) readDocument(document.documentElement, 1);
  if (shapes > 0) view.pictures.push(`${shapes} shapes`);
  // Beside text, a canvas is more likely an animation than the slide itself.
  if (view.text.length === 0) view.pictures.push(...canvases.map(drawingOn));
  return view;
}
