import { expect, test } from 'vitest';
import { strokeShape } from '../../protocol/stroke-shape.js';
import { distanceToLine, simplify, smooth } from '../../remote/pen/smoothing.js';
import { LiveInk } from '../../server/rooms/room/live-ink.js';

const BOX = { width: 1_000, height: 500 };
const level = { color: '#000000', points: [1_000, 5_000, 9_000, 5_000] };
const circle = (count, radius) =>
  Array.from({ length: count + 1 }, (_, n) => {
    const angle = (2 * Math.PI * n) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
  });
const distanceTo = (line, point) =>
  Math.min(...line.slice(1).map((to, at) => distanceToLine(point, line[at], to)));

test('a stroke of an earlier release is the line that it was', () => {
  expect(strokeShape(level, BOX)).toMatchObject({
    points: [
      [100, 250],
      [100, 250],
      [900, 250],
    ],
    lineWidth: 5,
    opacity: 1,
  });
});

test('pressure sets the width of the outline', () => {
  const { points, lineWidth } = strokeShape({ ...level, width: 100, pressures: [0, 100] }, BOX);
  const widthAt = (x) =>
    2 * Math.max(...points.filter(([at]) => Math.abs(at - x) < 5).map(([, y]) => y - 250));
  expect(lineWidth).toBeNull();
  expect(widthAt(500)).toBeCloseTo(10, 0);
  expect(widthAt(880)).toBeGreaterThan(2 * widthAt(120));
});

test('a slow letter keeps its shape with a fraction of its samples', () => {
  const samples = circle(200, 100);
  const kept = simplify(smooth(samples, 8), 3);
  expect(kept.length).toBeLessThan(20);
  expect(Math.max(...samples.map((sample) => distanceTo(kept, sample)))).toBeLessThan(4);
});

test('a fast circle is no polygon', () => {
  const [few, middle] = [circle(10, 1_000), circle(200, 1_000).slice(20, -20)];
  const worst = (line) => Math.max(...middle.map((point) => distanceTo(line, point)));
  expect(worst(few)).toBeGreaterThan(45);
  expect(worst(simplify(smooth(few, 8), 3))).toBeLessThan(10);
});

test('a flood of live points reaches presenters whole, and viewers thinned out to its end', async () => {
  const [presenters, viewers] = [[], []];
  const liveInk = new LiveInk({
    toPresenters: (_, { stroke }) => presenters.push(stroke),
    toViewers: async (_, round) => void viewers.push(round[0].stroke),
  });
  for (let n = 0; n < 500; n++) {
    const stroke = { id: 'a', color: '#000000', points: [n, n], pressures: [n % 100] };
    liveInk.write('main', { slide: 1, board: 0, stroke }, 1);
  }
  await expect.poll(() => viewers.length).toBe(2);
  expect(presenters).toHaveLength(500);
  expect(viewers[1].points).toHaveLength(24);
  expect(viewers[1].points.slice(-2)).toEqual([499, 499]);
  expect(viewers[1].pressures).toEqual(
    viewers[1].points.filter((_, at) => at % 2).map((n) => n % 100),
  );
});
