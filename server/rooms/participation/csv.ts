import type { Results } from '../../../protocol/participation.js';

type Cell = string | number;

/** Without it, Excel reads the file in the computer's own code page. */
const BYTE_ORDER_MARK = '\ufeff';
const HEAD = ['type', 'slide', 'slide title', 'question', 'answer', 'count', 'of', 'note', 'time'];

/**
 * Matches each place where a spreadsheet could take text for a formula. Where Excel splits cells at
 * semicolons it ignores the quotes, so a cell may also begin after a semicolon or a line break.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

const cell = (value: Cell) =>
  typeof value === 'number' ? value : `"${value.replace(FORMULA, "'").replaceAll('"', '""')}"`;

const time = (at: number) => `${new Date(at).toISOString().slice(0, 19)}Z`;

/** One table: a row for each option, word, mean, question, sum of reactions and slide's time. */
export function toCsv({ polls, questions, reactions, slides }: Results): string {
  const rows: Cell[][] = [HEAD];
  for (const poll of polls) {
    const { kind, slide, slideTitle, question, answered, mean } = poll;
    const type = kind === 'one' || kind === 'several' ? 'poll' : kind;
    const add = (answer: string, count: Cell, note = '') =>
      rows.push([
        type,
        slide,
        slideTitle,
        question,
        answer,
        count,
        answered,
        note,
        time(poll.openedAt),
      ]);
    for (const [index, option] of poll.options.entries()) {
      add(option, poll.counts[index] ?? 0, poll.correct.includes(index) ? 'right' : '');
    }
    if (poll.options.length === 0) add('', 0);
    if (mean !== null) add('', '', `mean ${mean.toFixed(2)}`);
  }
  for (const { slide, slideTitle, text, votes, answered, askedAt } of questions) {
    const note = answered ? 'answered' : '';
    rows.push(['question', slide, slideTitle, text, '', votes, '', note, time(askedAt)]);
  }
  for (const { slide, slideTitle, reaction, count } of reactions) {
    rows.push(['reaction', slide, slideTitle, '', reaction, count, '', '', '']);
  }
  for (const { slide, title, seconds } of slides) {
    rows.push(['time', slide, title, '', '', seconds, '', 'seconds', '']);
  }
  return BYTE_ORDER_MARK + rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('');
}
