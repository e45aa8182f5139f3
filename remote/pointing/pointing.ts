/** Turns fingers, a stylus and a mouse on the current slide's preview into laser, ink and zoom. */
import { createRef } from 'preact';
import { Store } from '../../browser/store.js';
import { SLIDE_UNITS, type Point } from '../../protocol/messages.js';
import { hasStylus, landedOn } from '../input/palm.js';
import { clamp } from '../numbers.js';
import { endSweep, erase } from '../pen/eraser.js';
import { nib } from '../pen/nib.js';
import { continueStroke, endStroke, startStroke, type PenPoint } from '../pen/writing.js';
import { onSession } from '../session.js';
import { pointAt, type Spot } from './geometry.js';
import { liftLaser, moveLaser } from './laser.js';
import { currentZoom, zoomBy, zoomTo } from './zoom.js';

/** The laser waits this long, so a brush of the hand or the first finger of a pinch shows nothing. */
const HOLD_MS = 120;
/**
 * A resting palm can count as two fingers that drift. So once a stylus has been seen, the fingers
 * must move this far to start a pinch.
 */
const CLEAR_PINCH_PX = 24;
/** In `buttons`: the one on a stylus's barrel, and its eraser end. */
const ERASING_BUTTONS = 2 | 32;
const WHEEL_FACTOR = 1.2;
/** A wheel that has sent nothing for this long has stopped turning. */
const WHEEL_REST_MS = 400;

/** With `none`, fingers that are still down do nothing more. */
type Gesture = 'none' | 'holding' | 'laser' | 'pen' | 'eraser' | 'pinch';

/** Either tool enlarges the preview. With none, a finger on it is the laser, and a stylus writes. */
export const tool = new Store<'none' | 'laser' | 'pen'>('none');
/** Lets fingers draw although a stylus has been seen, as when its battery has run out. */
export const fingerDraws = new Store(false);
/** The element that has the size and place of the current slide. */
export const slideSurface = createRef<HTMLDivElement>();

const fingers = new Map<number, PointerEvent>();
let gesture: Gesture = 'none';
let holdTimer: number | undefined;
/** `start` holds the fingers' first coordinates, until they have moved enough to mean a pinch. */
let pinch: { anchor: Point; scalePerPixel: number; start?: number[] } | undefined;
let wheelTurnedAt = -Infinity;
/**
 * Whether the wheel has been turning since before the slide changed. Such a turn must not zoom the
 * new slide.
 */
let isWheelLeftOver = false;

export const isPointing = () => fingers.size > 0;

function spotAt(clientX: number, clientY: number): Spot {
  const { left, top, width, height } =
    slideSurface.current?.getBoundingClientRect() ?? new DOMRect();
  return {
    across: clamp((clientX - left) / width, 0, 1),
    down: clamp((clientY - top) / height, 0, 1),
  };
}

/** The size of one of the screen's pixels in slide units, across and down. */
function pixelSize(): Point {
  const { width, height } = slideSurface.current?.getBoundingClientRect() ?? new DOMRect();
  const units = SLIDE_UNITS / currentZoom().scale;
  return { x: units / width, y: units / height };
}

function penPointOf({ clientX, clientY, pointerType, pressure }: PointerEvent): PenPoint {
  const point = pointAt(spotAt(clientX, clientY), currentZoom());
  return pointerType === 'pen' ? { ...point, pressure } : point;
}

function followPinch(one: PointerEvent, two: PointerEvent): void {
  const middle = spotAt((one.clientX + two.clientX) / 2, (one.clientY + two.clientY) / 2);
  const spread = Math.max(1, Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY));
  const zoom = currentZoom();
  const place = [one.clientX, one.clientY, two.clientX, two.clientY];
  pinch ??= { anchor: pointAt(middle, zoom), scalePerPixel: zoom.scale / spread, start: place };
  const moved = Math.hypot(
    ...place.map((value, index) => value - (pinch?.start?.[index] ?? value)),
  );
  if (moved > (hasStylus.value ? CLEAR_PINCH_PX : 0)) pinch.start = undefined;
  if (!pinch.start) zoomTo(pinch.anchor, middle, pinch.scalePerPixel * spread);
}

function followFingers(): void {
  const [one, two] = fingers.values();
  if (one && two && gesture === 'pinch') followPinch(one, two);
  if (one && gesture === 'eraser') erase(penPointOf(one), pixelSize());
  if (!one || gesture !== 'laser') return;
  const spot = spotAt(one.clientX, one.clientY);
  moveLaser(pointAt(spot, currentZoom()), spot);
}

/** `keepsInk` is false if what the last gesture wrote or erased was not meant. */
function startGesture(next: Gesture, keepsInk = true): void {
  clearTimeout(holdTimer);
  endStroke(keepsInk);
  endSweep(keepsInk);
  liftLaser();
  pinch = undefined;
  gesture = next;
  const [first] = fingers.values();
  if (next === 'pen' && first) startStroke(penPointOf(first), pixelSize().x);
  if (next === 'holding') holdTimer = window.setTimeout(() => startGesture('laser'), HOLD_MS);
  followFingers();
}

const isIdleFinger = ({ pointerType }: PointerEvent) =>
  pointerType === 'touch' && hasStylus.value && !fingerDraws.value;

function gestureOf(event: PointerEvent): Gesture {
  const isStylus = event.pointerType === 'pen';
  if (!landedOn(event, '#current')) return 'none';
  if (isStylus && event.buttons & ERASING_BUTTONS) return 'eraser';
  if (tool.value === 'laser' || (tool.value === 'none' && !isStylus)) return 'holding';
  if (isIdleFinger(event)) return 'none';
  return nib.value.kind === 'eraser' ? 'eraser' : 'pen';
}

function press(event: PointerEvent): void {
  if (event.button !== 0 && event.pointerType !== 'pen') return;
  // The slide is small, so a pinch may start beside it, and its second finger anywhere.
  if (fingers.size === 0 && !landedOn(event, '#previews')) return;
  fingers.set(event.pointerId, event);
  if (fingers.size > 1) startGesture('pinch', false);
  else startGesture(gestureOf(event));
}

function move(event: PointerEvent): void {
  if (!fingers.has(event.pointerId)) return;
  fingers.set(event.pointerId, event);
  if (gesture !== 'pen') return followFingers();
  // A stylus reports several positions in each frame, but browsers only pass them all to a secure
  // page.
  const coalesced = event.getCoalescedEvents?.() ?? [];
  continueStroke((coalesced.length > 0 ? coalesced : [event]).map(penPointOf), pixelSize().x);
}

function release({ type, pointerId }: PointerEvent): void {
  const last = fingers.get(pointerId);
  if (!last) return;
  fingers.delete(pointerId);
  // A palm that came down before the first stylus has been taken for a finger until now.
  const wasPalm = type === 'pointercancel' && last.pointerType === 'touch' && hasStylus.value;
  startGesture('none', !wasPalm);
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
    if (gesture !== 'laser' && gesture !== 'holding') startGesture('none');
    isWheelLeftOver = true;
  });
}
