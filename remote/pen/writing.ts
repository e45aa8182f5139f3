/** The stroke under the pen. It shows here at once, and in the hall as fast as the network allows. */
import { randomId } from '../../browser/random.js';
import { Store } from '../../browser/store.js';
import { FULL_PRESSURE, type Sheet, type Stroke } from '../../protocol/ink.js';
import { LIMITS } from '../../protocol/limits.js';
import { SLIDE_UNITS, type Point } from '../../protocol/messages.js';
import { showProblem } from '../notices.js';
import { clamp } from '../numbers.js';
import { sendLivePoints } from '../session.js';
import { strokeStyle } from './nib.js';
import { currentSheet, sendInk } from './outbox.js';
import { simplify, smooth, type Sample } from './smoothing.js';
import { spaceWarning } from './space.js';

const LIVE_EVERY_MS = 33;
/** Screens drop a live stroke that they hear nothing of, so a pen that rests is reported too. */
const RESTING_MS = 1_000;
/** How far a simplified line may be from the true one: in the writer's pixels, and in slide units. */
const TOLERANCE = { pixels: 0.4, units: 4 };
/** A stroke that reaches this many samples or points goes on as a new one. */
const LONGEST = LIMITS.pointsPerStroke / 2;

export interface PenPoint extends Point {
  /** From 0 to 1. Only a stylus has one. */
  pressure?: number;
}

export const strokeUnderPen = new Store<Stroke | undefined>(undefined);
let writing: Writing | undefined;

class Writing {
  private readonly style;
  private readonly tolerance: number;
  private readonly samples: Sample[] = [];
  private sent = { samples: 0, at: -Infinity };
  private readonly timer = setInterval(() => this.sendLive(), LIVE_EVERY_MS);

  constructor(
    readonly sheet: Sheet,
    private readonly pixel: number,
    private readonly hasPressure: boolean,
  ) {
    this.style = { id: randomId().slice(0, 10), ...strokeStyle(sheet.board > 0) };
    this.tolerance = Math.min(TOLERANCE.pixels * pixel, TOLERANCE.units);
  }

  /** Returns whether the stroke has room for more. */
  add(points: PenPoint[]): boolean {
    const isFirst = this.samples.length === 0;
    for (const { x, y, pressure = 0 } of points) {
      const [lastX = Infinity, lastY = Infinity] = this.samples[this.samples.length - 1] ?? [];
      if (Math.hypot(x - lastX, y - lastY) < this.pixel / 2) continue;
      this.samples.push([x, y, this.style.highlighter ? 0 : (pressure * this.style.width) / 2]);
    }
    const stroke = this.strokeOf(simplify(smooth(this.samples, this.pixel), this.tolerance));
    strokeUnderPen.set(stroke);
    if (isFirst) this.sendLive();
    return Math.max(this.samples.length, stroke.points.length / 2) < LONGEST;
  }

  end(isKept: boolean): void {
    clearInterval(this.timer);
    const stroke = strokeUnderPen.value;
    if (isKept && stroke) sendInk({ type: 'ink', ...this.sheet, stroke });
    else sendLivePoints({ ...this.sheet, stroke: { ...this.style, points: [] } });
    strokeUnderPen.set(undefined);
  }

  private sendLive(): void {
    const { samples, sent } = this;
    const now = performance.now();
    if (sent.samples === samples.length && now - sent.at < RESTING_MS) return;
    // The line is simplified from the last point that was sent, which the screens have already.
    const line = simplify(samples.slice(Math.max(0, sent.samples - 1)), 2 * this.tolerance);
    const fresh = sent.samples > 0 && line.length > 1 ? line.slice(1) : line;
    sendLivePoints({ ...this.sheet, stroke: this.strokeOf(fresh) });
    this.sent = { samples: samples.length, at: now };
  }

  private strokeOf(samples: Sample[]) {
    const unit = (value: number) => Math.round(clamp(value, 0, SLIDE_UNITS));
    const points = samples.flatMap(([x, y]) => [unit(x), unit(y)]);
    const { style } = this;
    if (!this.hasPressure || style.highlighter) return { ...style, points };
    const pressureOf = ([, , radius]: Sample) =>
      Math.round(FULL_PRESSURE * clamp((2 * radius) / style.width, 0, 1));
    return { ...style, points, pressures: samples.map(pressureOf) };
  }
}

/** `pixel` is the size of one of the screen's pixels in slide units. */
export function startStroke(point: PenPoint, pixel: number): void {
  const [sheet, warning] = [currentSheet(), spaceWarning()];
  if (warning?.isFull) return showProblem(warning.text);
  writing = sheet && new Writing(sheet, pixel, point.pressure !== undefined);
  writing?.add([point]);
}

export function continueStroke(points: PenPoint[], pixel: number): void {
  const last = points[points.length - 1];
  if (!writing || !last || writing.add(points)) return;
  endStroke(true);
  startStroke(last, pixel);
}

/** A stroke is not kept if it turns out to be a palm, or the start of a pinch. */
export function endStroke(isKept: boolean): void {
  writing?.end(isKept);
  writing = undefined;
}
