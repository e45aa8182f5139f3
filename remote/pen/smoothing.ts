/** Turns what a pen or a finger reports into few points that still make a smooth line. */

/** In slide units. `radius` is half the line's width there, so that a change of pressure counts too. */
export type Sample = [x: number, y: number, radius: number];

/**
 * Between samples that are closer than this many pixels, the direction is mostly noise from the
 * screen's grid and the hand's tremor.
 */
const JITTER_PX = 4;
const MOST_PARTS = 12;

const distance = (from: Sample, to: Sample) => Math.hypot(to[0] - from[0], to[1] - from[1]);
const perAxis = (value: (axis: 0 | 1 | 2) => number): Sample => [value(0), value(1), value(2)];

/** `pixel` is the size of one of the writer's pixels in slide units. */
export function smooth(samples: Sample[], pixel: number): Sample[] {
  const near = JITTER_PX * pixel;
  const calm = samples.map((sample, index) => {
    const [before, after] = [samples[index - 1], samples[index + 1]];
    const isDense =
      before && after && distance(before, sample) + distance(sample, after) < 2 * near;
    return isDense
      ? perAxis((axis) => (before[axis] + 2 * sample[axis] + after[axis]) / 4)
      : sample;
  });
  return calm.flatMap((to, index) => {
    const from = calm[index - 1];
    if (!from) return [to];
    const parts = Math.min(MOST_PARTS, Math.ceil(distance(from, to) / near));
    return curve([calm[index - 2] ?? from, from, to, calm[index + 1] ?? to], parts);
  });
}

/** A fast stroke has few samples, so a Hermite curve joins each two. A sharp turn stays sharp. */
function curve([before, from, to, after]: [Sample, Sample, Sample, Sample], parts: number) {
  const length = distance(from, to);
  const slope = (start: Sample, end: Sample, axis: 0 | 1 | 2) =>
    start === end || distance(start, end) === 0
      ? to[axis] - from[axis]
      : ((end[axis] - start[axis]) * length) / distance(start, end);
  return Array.from({ length: parts }, (_, part) => {
    const t = (part + 1) / parts;
    return perAxis((axis) => {
      const chord = to[axis] - from[axis];
      if (axis === 2) return from[axis] + chord * t;
      const bendIn = (slope(before, from, axis) - chord) / 2;
      const bendOut = (slope(to, after, axis) - chord) / 2;
      return from[axis] + chord * t + t * (1 - t) * ((1 - t) * bendIn - t * bendOut);
    });
  });
}

export function distanceToLine(point: Sample, from: Sample, to: Sample): number {
  const line = perAxis((axis) => to[axis] - from[axis]);
  const offset = perAxis((axis) => point[axis] - from[axis]);
  const along = (offset[0] * line[0] + offset[1] * line[1]) / (line[0] ** 2 + line[1] ** 2 || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(...perAxis((axis) => offset[axis] - line[axis] * share));
}

/** Leaves out every sample that the line passes within `tolerance` of anyway (Douglas–Peucker). */
export function simplify(samples: Sample[], tolerance: number): Sample[] {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  if (!first || !last || samples.length < 3) return samples;
  const errors = samples.map((sample) => distanceToLine(sample, first, last));
  const worst = Math.max(...errors);
  if (worst <= tolerance) return [first, last];
  const at = errors.indexOf(worst);
  const start = simplify(samples.slice(0, at + 1), tolerance);
  return [...start.slice(0, -1), ...simplify(samples.slice(at), tolerance)];
}
