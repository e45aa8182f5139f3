export function percentile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.ceil(share * sorted.length) - 1];
}

export const median = (values) => percentile(values, 0.5);
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Three significant digits, with no exponent. */
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');

export function progress(text) {
  process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${text}` : `${text}\n`);
}

/** As Markdown, ready for the docs. */
export function printTable(head, rows) {
  if (process.stderr.isTTY) progress('');
  const widths = head.map((_, column) =>
    Math.max(...[head, ...rows].map((row) => `${row[column]}`.length)),
  );
  const line = (cells) =>
    `| ${cells.map((cell, column) => `${cell}`.padEnd(widths[column])).join(' | ')} |`;
  console.log(
    `\n${[head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n')}\n`,
  );
}
