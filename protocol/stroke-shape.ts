/** How a stroke looks. Every screen and the handout draw what `strokeShape` gives. */
import { getStroke } from 'perfect-freehand';
import { DEFAULT_WIDTH, FULL_PRESSURE, type Stroke } from './ink.js';
import { SLIDE_UNITS } from './messages.js';

const HIGHLIGHTER_OPACITY = 0.4;
/** The lightest touch is this much thinner than the stroke's width, and the firmest this much wider. */
const THINNING = 0.45;
/** Bounds the work that a stroke of very long lines can cause. */
const MOST_SAMPLES = 4_000;

export interface StrokeShape {
  /** Measured from the top left corner of the slide's box. */
  points: [x: number, y: number][];
  /**
   * With a width, draw a line through the points, with round caps and joins. With null, the points
   * are an outline: close it and fill it by the nonzero rule.
   */
  lineWidth: number | null;
  color: string;
  opacity: number;
}

type Sample = [x: number, y: number, pressure: number];

/** The shape of a stroke on a slide whose box has this size, in the units of that size. */
export function strokeShape(stroke: Stroke, box: { width: number; height: number }): StrokeShape {
  const { color, points, pressures, highlighter, width = DEFAULT_WIDTH } = stroke;
  // The outline is made at one size and then scaled, so that it is the same on every screen.
  const samples = Array.from({ length: points.length / 2 }, (_, index): Sample => [
    points[2 * index] ?? 0,
    ((points[2 * index + 1] ?? 0) * box.height) / box.width,
    (pressures?.[index] ?? FULL_PRESSURE / 2) / FULL_PRESSURE,
  ]);
  const scale = box.width / SLIDE_UNITS;
  const hasOutline = pressures !== undefined && !highlighter && lengthOf(samples) > width;
  // Repeating the first point makes a single tap a visible dot.
  const path = hasOutline ? outlineOf(samples, width) : [...samples.slice(0, 1), ...samples];
  return {
    points: path.map(([x = 0, y = 0]) => [x * scale, y * scale]),
    lineWidth: hasOutline ? null : width * scale,
    color,
    opacity: highlighter ? HIGHLIGHTER_OPACITY : 1,
  };
}

const distance = (from: Sample, to: Sample) => Math.hypot(to[0] - from[0], to[1] - from[1]);

function lengthOf(samples: Sample[]): number {
  return samples.reduce((sum, to, index) => sum + distance(samples[index - 1] ?? to, to), 0);
}

function outlineOf(samples: Sample[], width: number): number[][] {
  const spacing = Math.max(width / 2, lengthOf(samples) / MOST_SAMPLES);
  return getStroke(subdivide(samples, spacing), {
    size: width,
    thinning: THINNING,
    smoothing: 0.25,
    // The remote has smoothed the points already, and more would round off small letters.
    streamline: 0,
    simulatePressure: false,
    last: true,
  });
}

/** perfect-freehand expects points as dense as a pen reports them, and stored strokes are simplified. */
function subdivide(samples: Sample[], spacing: number): Sample[] {
  return samples.flatMap((to, index) => {
    const from = samples[index - 1];
    if (!from) return [to];
    const parts = Math.ceil(distance(from, to) / spacing);
    return Array.from({ length: parts }, (_, part): Sample => {
      const mix = (axis: 0 | 1 | 2) => from[axis] + ((to[axis] - from[axis]) * (part + 1)) / parts;
      return [mix(0), mix(1), mix(2)];
    });
  });
}
