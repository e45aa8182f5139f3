/** Turns fingers and a mouse on the current slide's preview into laser, ink and zoom. */
import { createRef } from 'preact';
import { Store } from '../../browser/store.js';
import type { Point } from '../../protocol/messages.js';
import { clamp } from '../numbers.js';
import { onSession } from '../session.js';
import { pointAt, type Spot } from './geometry.js';
import { liftLaser, moveLaser } from './laser.js';
import { discardStroke, liftPen, movePen } from './pen.js';
import { currentZoom, zoomBy, zoomTo } from './zoom.js';

/** The laser waits this long, so a brush of the hand or the first finger of a pinch shows nothing. */
const HOLD_MS = 120;
const WHEEL_FACTOR = 1.2;
/** A wheel that has sent nothing for this long has stopped turning. */
const WHEEL_REST_MS = 400;

/** With `none`, fingers that are still down do nothing more. */
type Gesture = 'none' | 'holding' | 'laser' | 'pen' | 'pinch';

/** Either tool enlarges the preview. With none, a finger on it is still the laser. */
export const tool = new Store<'none' | 'laser' | 'pen'>('none');
/** The element that has the size and place of the current slide. */
export const slideSurface = createRef<HTMLDivElement>();

const fingers = new Map<number, PointerEvent>();
let gesture: Gesture = 'none';
let holdTimer: number | undefined;
let pinch: { anchor: Point; scalePerPixel: number } | undefined;
let wheelTurnedAt = -Infinity;
/** The wheel has been turning since before the slide changed. */
let isWheelLeftOver = false;

export const isPointing = () => fingers.size > 0;

const landedOn = ({ target }: Event, selector: string) =>
  target instanceof Element && target.closest(selector) !== null;

function spotAt(clientX: number, clientY: number): Spot {
  const { left, top, width, height } =
    slideSurface.current?.getBoundingClientRect() ?? new DOMRect();
  return {
    across: clamp((clientX - left) / width, 0, 1),
    down: clamp((clientY - top) / height, 0, 1),
  };
}

function followPinch(one: PointerEvent, two: PointerEvent): void {
  const middle = spotAt((one.clientX + two.clientX) / 2, (one.clientY + two.clientY) / 2);
  const spread = Math.max(1, Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY));
  const zoom = currentZoom();
  if (pinch) zoomTo(pinch.anchor, middle, pinch.scalePerPixel * spread);
  else pinch = { anchor: pointAt(middle, zoom), scalePerPixel: zoom.scale / spread };
}

function followFingers(): void {
  const [one, two] = fingers.values();
  if (one && two && gesture === 'pinch') followPinch(one, two);
  if (!one || (gesture !== 'laser' && gesture !== 'pen')) return;
  const spot = spotAt(one.clientX, one.clientY);
  const at = pointAt(spot, currentZoom());
  // Ink is sent when the stroke is done, so until then the audience follows the dot.
  moveLaser(at, spot);
  if (gesture === 'pen') movePen(at);
}

function startGesture(next: Gesture): void {
  clearTimeout(holdTimer);
  if (next === 'pinch') discardStroke();
  liftPen();
  liftLaser();
  pinch = undefined;
  gesture = next;
  if (next === 'holding') holdTimer = window.setTimeout(() => startGesture('laser'), HOLD_MS);
  followFingers();
}

function press(event: PointerEvent): void {
  // The slide is small, so a pinch may start beside it, and its second finger anywhere.
  if (event.button !== 0 || (fingers.size === 0 && !landedOn(event, '#previews'))) return;
  fingers.set(event.pointerId, event);
  if (fingers.size > 1) startGesture('pinch');
  else if (landedOn(event, '#current')) startGesture(tool.value === 'pen' ? 'pen' : 'holding');
  else startGesture('none');
}

function move(event: PointerEvent): void {
  if (!fingers.has(event.pointerId)) return;
  fingers.set(event.pointerId, event);
  followFingers();
}

function release({ pointerId }: PointerEvent): void {
  if (fingers.delete(pointerId)) startGesture('none');
}

/** A trackpad's pinch arrives as a wheel with Ctrl too. */
export function zoomByWheel(event: WheelEvent): void {
  if (!event.ctrlKey) return;
  event.preventDefault();
  if (event.timeStamp - wheelTurnedAt > WHEEL_REST_MS) isWheelLeftOver = false;
  wheelTurnedAt = event.timeStamp;
  if (isWheelLeftOver) return;
  zoomBy(WHEEL_FACTOR ** -Math.sign(event.deltaY), spotAt(event.clientX, event.clientY));
}

export function listenForPointing(): void {
  addEventListener('pointerdown', press, true);
  addEventListener('pointermove', move);
  addEventListener('pointerup', release);
  addEventListener('pointercancel', release);
  onSession('leaving', () => {
    // A stroke, a pinch or a turn of the wheel belongs to its slide. The laser may stay on.
    if (gesture === 'pen' || gesture === 'pinch') startGesture('none');
    isWheelLeftOver = true;
  });
}
