/** A PDF's text is only lines. This tells the heading and the list items, and joins what has wrapped. */
import type { Block } from '../../../../protocol/pictures.js';
import type { Page } from '../pages.js';

/** Office files often take their bullets from a symbol font's private characters. */
const MARKER = /^(?:[•◦▪▫■□●○‣▶►▸➢➤✓\p{Co}]\s*|[–*·-]\s+|(\d{1,2})[.)]\s+)(?=\S)/u;
const COUNTER = /^\d+( ?\/ ?\d+)?$/;
/** A shorter line has ended by choice, and not for lack of room. */
const SHORTEST_WRAPPED_LINE = 30;

export function blocksOf(page: Pick<Page, 'lines' | 'footer' | 'heading'>): Block[] {
  const { lines, footer, heading } = page;
  const start = lines.findIndex((line) => line !== '' && heading.text.startsWith(line));
  let end = start + 1;
  while (end < lines.length && heading.text.startsWith(lines.slice(start, end + 1).join(' ')))
    end++;
  const body = (from: number, to?: number) =>
    bodyOf(lines.slice(from, to).filter((line) => !footer.includes(line) || !COUNTER.test(line)));
  if (start < 0) return body(0);
  const spans = [{ text: lines.slice(start, end).join(' ') }];
  return [...body(0, start), { type: 'heading', level: 1, spans }, ...body(end)];
}

function bodyOf(lines: string[]): Block[] {
  const blocks: Extract<Block, { type: 'item' | 'paragraph' }>[] = [];
  for (const [at, line] of lines.entries()) {
    const [marker = '', number] = MARKER.exec(line) ?? [];
    const spans = [{ text: line.slice(marker.length) }];
    const last = blocks.at(-1)?.spans[0];
    if (marker) blocks.push({ type: 'item', depth: 0, ...(number && { number: +number }), spans });
    else if (last && isWrapped(lines[at - 1] ?? '', line)) last.text += ` ${line}`;
    else blocks.push({ type: 'paragraph', spans });
  }
  return blocks;
}

const isWrapped = (before: string, line: string) =>
  before.length >= SHORTEST_WRAPPED_LINE && /[\p{L},]$/u.test(before) && /^\p{Ll}/u.test(line);
