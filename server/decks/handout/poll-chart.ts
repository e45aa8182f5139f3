/** A revealed poll as a page: its question, and a bar for each answer. It is white, to suit a printer. */
import type { PDFPage } from '@cantoo/pdf-lib';
import type { PollResult } from '../../../protocol/participation.js';
import { colorOf } from './ink.js';
import type { Lettering } from './lettering.js';

const COLORS = {
  text: colorOf('#16181d'),
  quiet: colorOf('#566070'),
  track: colorOf('#e8ecf1'),
  bar: colorOf('#2563eb'),
  wrong: colorOf('#8494a9'),
  right: colorOf('#15803d'),
};
/** Shares of the page's width. */
const MARGIN = 0.07;
const LARGEST_TEXT = 0.026;
/** In ems of an answer's text. */
const EMS = { question: 1.45, line: 1.3, bar: 0.6, gap: 0.9, figures: 6 };
/** A word cloud's commonest words get bars, and the others are listed. */
const MOST_BARS = 12;

export async function drawPoll(page: PDFPage, poll: PollResult, lettering: Lettering) {
  await lettering.prepare([poll.question, ...poll.options]);
  const { width, height } = page.getSize();
  const [x, inner] = [MARGIN * width, (1 - 2 * MARGIN) * width];

  /** Returns the height that the chart takes at this size. It is only drawn if `top` is given. */
  function layOut(size: number, top?: number): number {
    let y = top ?? 0;
    const write = (text: string, scale: number, color = COLORS.text, room = inner) => {
      for (const line of lettering.wrap(text, scale * size, room)) {
        y -= EMS.line * scale * size;
        if (top) lettering.draw(page, line, { x, y, size: scale * size, color });
      }
    };
    write(poll.question, EMS.question);
    y -= EMS.gap * size;
    for (const [index, option] of poll.options.slice(0, MOST_BARS).entries()) {
      const [count, isRight] = [poll.counts[index] ?? 0, poll.correct.includes(index)];
      const share = count / (poll.answered || 1);
      const label = isRight ? `${option} (right)` : option;
      write(label, 1, isRight ? COLORS.right : COLORS.text, inner - EMS.figures * size);
      const figures = `${Math.round(100 * share)}% · ${count}`;
      const right = x + inner - lettering.widthOf(figures, size);
      if (top) lettering.draw(page, figures, { x: right, y, size, color: COLORS.text });
      y -= (EMS.bar + 0.4) * size;
      if (!top) continue;
      const color = isRight ? COLORS.right : poll.correct.length > 0 ? COLORS.wrong : COLORS.bar;
      const bar = { x, y, height: EMS.bar * size };
      page.drawRectangle({ ...bar, width: inner, color: COLORS.track });
      if (count > 0) page.drawRectangle({ ...bar, width: share * inner, color });
    }
    y -= EMS.gap * size;
    for (const line of summaryOf(poll)) write(line, 0.85, COLORS.quiet);
    return -y;
  }

  let size = LARGEST_TEXT * width;
  while (layOut(size) > height - x && size > 1) size *= 0.92;
  layOut(size, (height + layOut(size)) / 2);
}

function summaryOf({ options, counts, answered, mean }: PollResult): string[] {
  const others = options.map((word, index) => `${word} (${counts[index]})`).slice(MOST_BARS);
  const total = `${answered} answer${answered === 1 ? '' : 's'}`;
  return [
    ...(others.length > 0 ? [others.join(', ')] : []),
    mean === null ? total : `Mean ${mean.toFixed(1)} of 5 · ${total}`,
  ];
}
