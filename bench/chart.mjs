import { figure } from './figures.mjs';

const SERIES = {
  deckhand: ['Deckhand', '#1f6feb'],
  stock: ['Stock Socket.IO', '#d97706'],
  floor: ['Floor', '#8b949e'],
};
const PANELS = [
  ['Command to last viewer, ms', (row) => row.medianMs],
  ['Server CPU per delivery, µs', (row) => row.serverMicros],
  ['Memory per viewer, kB', (row) => row.liveBytes / 1000],
];
const [PANEL_WIDTH, BAR_WIDTH, LEFT, TOP, BAR, GROUP] = [240, 180, 120, 76, 14, 58];

const text = (x, y, words, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${words}</text>`;
const box = (x, y, width, height, fill) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${height}" rx="2" fill="${fill}"/>`;

/** Bars from zero, in one panel for each measure. */
export function drawChart(rows) {
  const sizes = [...new Set(rows.map(({ viewers }) => viewers))];
  const kinds = Object.keys(SERIES);
  const [width, height] = [LEFT + PANELS.length * PANEL_WIDTH, TOP + sizes.length * GROUP];
  const legend = Object.values(SERIES).map(
    ([name, colour], i) =>
      box(LEFT + i * 150, 14, 12, 12, colour) + text(LEFT + 18 + i * 150, 24, name),
  );
  const labels = sizes.map((size, i) =>
    text(LEFT - 12, TOP + i * GROUP + 25, `${figure(size)} viewers`, 'text-anchor="end"'),
  );
  const panels = PANELS.flatMap(([title, valueOf], panel) => {
    const [x, most] = [LEFT + panel * PANEL_WIDTH, Math.max(...rows.map(valueOf))];
    const bars = rows.map((row) => {
      const y = TOP + sizes.indexOf(row.viewers) * GROUP + kinds.indexOf(row.kind) * BAR;
      const length = (BAR_WIDTH * Math.max(0, valueOf(row))) / most;
      return (
        box(x, y, length, BAR - 2, SERIES[row.kind][1]) +
        text(Math.round(x + length + 5), y + 10, figure(valueOf(row)), 'font-size="11"')
      );
    });
    return [text(x, TOP - 14, title, 'font-weight="600"'), ...bars];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">`,
    '<title>Deckhand, stock Socket.IO and the floor. Shorter is better.</title>',
    box(0, 0, width, height, '#fff'),
    ...legend,
    ...labels,
    ...panels,
    '</svg>\n',
  ].join('\n');
}
