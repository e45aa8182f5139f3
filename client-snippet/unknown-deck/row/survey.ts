/** Runs in a copy of the deck that nobody sees: pages it to its end, and reports every slide's steps. */
import { withoutNewEntries } from '../../page/history.js';
import { listSlides } from '../../page/slides.js';
import { until } from '../../page/wait.js';
import type { ControlContext } from '../controls.js';
import { findScheme } from '../hash-probe.js';
import { listensToKeys } from '../listening.js';
import { untilQuiet } from '../observe.js';
import { listBySnapshots } from '../survey-by-snapshots.js';
import { findRow } from './find-row.js';
import { Pager } from './pager.js';
import { Row } from './row.js';
import { postReport } from './survey-frame.js';
import type { Expectation, SurveyedSlide } from './survey-report.js';
import { Stepper } from './stepper.js';

const STARTED_MS = 100;

export const listRow = (elements: Element[]) => listSlides({ name: '' }, elements);

export async function survey(expected: Expectation, given: ControlContext): Promise<void> {
  postReport({ deckhand: 'survey', slides: [], length: 0, isNumbered: false });
  const count = expected.slides ? countAll : countBySnapshots;
  const done = await count(expected, given).catch(() => false);
  postReport({ deckhand: 'survey', ended: done ? 'done' : 'failed' });
}

async function countBySnapshots(expected: Expectation, given: ControlContext): Promise<boolean> {
  const report = (slides: SurveyedSlide[]) =>
    postReport({ deckhand: 'survey', slides, length: slides.length, isNumbered: false });
  // Titles can be told from a running header only once every step has been seen. Until then, empty
  // reports tell the parent that the survey is still alive.
  const slides = await listBySnapshots(expected, given, () => report([]));
  report(slides.map((slide) => ({ ...slide, builds: [] })));
  return slides.length > 0;
}

async function countAll(
  { slides, hasKeys, withinMs }: Expectation,
  given: ControlContext,
): Promise<boolean> {
  await until(() => !hasKeys || listensToKeys(), withinMs);
  await untilQuiet(STARTED_MS);
  const isComplete = () => (findRow()?.().length ?? 0) >= slides;
  while (!isComplete() && performance.now() < withinMs) await untilQuiet(2 * STARTED_MS);
  const list = findRow();
  if (!list) return false;

  const row = new Row(list);
  row.tryNumbers(([first]) => first === row.shown() && first !== row.slides[0]);
  let reported = 0;
  function report() {
    const described = listRow(row.elements);
    const counted: SurveyedSlide[] = [];
    for (const { steps, builds, leaving, hash } of row.slides.slice(reported)) {
      if (steps === undefined) break;
      const { title = '', notes } = described[reported++] ?? {};
      counted.push({ title, notes, steps, builds, leaving, hash });
    }
    postReport({
      deckhand: 'survey',
      slides: counted,
      length: described.length,
      isNumbered: row.isNumbered,
    });
  }

  const stepper = new Stepper(row, given);
  const pager = new Pager(row, stepper, report);
  const request = { step: Infinity, hurried: () => true, overtaken: () => row.isCounted };
  await withoutNewEntries(async () => {
    await pager.rewind();
    if ((await pager.reach(request)) !== 'unmoved') return;
    if ((await findScheme({}))?.slides?.length === row.slides.length) {
      for (const slide of row.slides) slide.steps = 1;
      return report();
    }
    stepper.triesRareControls = true;
    await pager.reach(request);
  });
  return row.isCounted && row.slides.filter(({ steps }) => steps).length > 1;
}
