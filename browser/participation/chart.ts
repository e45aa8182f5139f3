import type { Poll } from '../../protocol/participation.js';
import { make, withAria } from './dom.js';

/** In `em`, so that one chart fits a phone and a projector. */
export const CHART_CSS = `
.bars,.cloud{margin:0;padding:0;list-style:none}
.bars li{display:grid;grid-template-columns:minmax(0,1fr) auto;gap:.15em .8em;align-items:end;margin-top:.55em}
.bars b{font-variant-numeric:tabular-nums;white-space:nowrap}
.bars small{margin-left:.5em;color:var(--dh-quiet,#b6c2d1);font-size:.75em;font-weight:500}
.bars em{display:inline-block;margin:0 .5em;color:var(--dh-quiet,#b6c2d1);font-size:.75em;font-style:normal}
.bars .bar{grid-column:1/-1;height:.7em;border-radius:.15em;background:var(--dh-raised,#1c2738)}
.bars .bar i{display:block;height:100%;border-radius:.15em;background:var(--dh-bar,#60a5fa);forced-color-adjust:none}
.quiz .bar i{background:#8494a9}
.quiz .right .bar i{background:var(--dh-good,#4ade80)}
.bars .right,.bars .right .tick{color:var(--dh-good-text,#86efac)}
.bars.brief li{grid-template-columns:2em minmax(0,1fr) 5em;align-items:center}
.brief .bar{grid-area:1/2;height:1.2em}
.brief b{text-align:right}
.cloud{display:flex;flex-wrap:wrap;align-items:center;justify-content:center;gap:.1em .7em;
margin-top:.5em;font-weight:700;line-height:1.15;text-align:center}
.cloud li:nth-child(4n){color:var(--dh-blue,#7dd3fc)}
.cloud li:nth-child(4n+1){color:var(--dh-warning,#fcd34d)}
.cloud li:nth-child(4n+2){color:var(--dh-accent,#5eead4)}
.total{margin:.7em 0 0;color:var(--dh-quiet,#b6c2d1);font-size:.85em}
.total b{color:var(--dh-text,#fff);font-size:1.4em}`;

const LARGEST_WORD_EM = 2.6;
const SMALLEST_WORD_EM = 0.8;

/** Whether the options are as short as A to D, or 1 to 5. */
export const hasBriefOptions = ({ options }: Poll) => options.every(({ length }) => length <= 2);

function bars(poll: Poll, own: number[]): HTMLElement {
  const { options, counts, correct, answered } = poll;
  const rows = options.map((option, index) => {
    const count = counts?.[index] ?? 0;
    const isRight = correct?.includes(index);
    const label = make('span', {}, make('bdi', {}, option));
    if (isRight) label.append(make('em', { className: 'tick' }, '✓ Right'));
    if (own.includes(index)) label.append(make('em', {}, 'Your answer'));
    const share = `${Math.round((100 * count) / (answered || 1))}%`;
    const fill = make('i');
    fill.style.width = share;
    const figures = make('b', {}, share, ' ', make('small', {}, String(count)));
    const bar = make('div', { className: 'bar' }, fill);
    return make('li', { className: isRight ? 'right' : '' }, label, figures, bar);
  });
  const list = make('ul', { className: 'bars' }, ...rows);
  list.classList.toggle('quiz', Boolean(correct?.length));
  list.classList.toggle('brief', hasBriefOptions(poll) && !correct?.length && !own.length);
  return list;
}

function cloud({ options, counts }: Poll): HTMLElement {
  const list = make('ul', { className: 'cloud' });
  for (const [rank, word] of options.entries()) {
    const count = counts?.[rank] ?? 0;
    const item = withAria(make('li', { dir: 'auto' }, word), { label: `${word}: ${count}` });
    const size = LARGEST_WORD_EM * Math.sqrt(count / Math.max(2, counts?.[0] ?? 0));
    item.style.fontSize = `${Math.max(SMALLEST_WORD_EM, size)}em`;
    // Words go on alternate sides, so that the commonest ends up in the middle.
    list[rank % 2 ? 'prepend' : 'append'](item);
  }
  return list;
}

/** A revealed poll's results. `own` are the choices to mark as this viewer's. */
export function chartOf(poll: Poll, own: number[] = []): HTMLElement {
  const { kind, mean, answered } = poll;
  const total = make('p', { className: 'total' }, `${answered} answer${answered === 1 ? '' : 's'}`);
  if (mean !== null) total.prepend('Mean ', make('b', {}, mean.toFixed(1)), ' of 5 · ');
  return make('div', {}, kind === 'words' ? cloud(poll) : bars(poll, own), total);
}
