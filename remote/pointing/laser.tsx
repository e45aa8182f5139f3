import { Store, useStore } from '../../browser/store.js';
import type { Point } from '../../protocol/messages.js';
import { sendPointer } from '../session.js';
import type { Spot } from './geometry.js';

/** Viewers fade a dot that is idle, so the position of a finger held still is sent again. */
const REPEAT_MS = 700;

const laser = new Store<{ at: Point; spot: Spot } | null>(null);
let frame: number | undefined;
let repeat: number | undefined;

function sendNow(): void {
  if (frame !== undefined) cancelAnimationFrame(frame);
  frame = undefined;
  clearTimeout(repeat);
  sendPointer(laser.value?.at ?? null);
  if (laser.value) repeat = window.setTimeout(sendNow, REPEAT_MS);
}

export function moveLaser(at: Point, spot: Spot): void {
  laser.set({ at, spot });
  frame ??= requestAnimationFrame(sendNow);
}

export function liftLaser(): void {
  if (!laser.value) return;
  if (frame !== undefined) sendNow();
  laser.set(null);
  sendNow();
}

export function LaserDot() {
  const spot = useStore(laser)?.spot;
  const style = spot && { left: `${spot.across * 100}%`, top: `${spot.down * 100}%` };
  return <div id="laser-dot" class="laser-dot" hidden={!spot} style={style} />;
}
