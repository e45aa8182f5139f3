/** Runs in the hidden copy of a deck: pages it to its end, and reports the plan that this gives. */
import type { Slide } from '../../../protocol/messages.js';
import type { Paging } from '../../../protocol/paging.js';
import { stepOf } from '../../../protocol/steps.js';
import { withoutNewEntries } from '../../page/history.js';
import { signed } from '../../page/signature.js';
import { listSlides } from '../../page/slides.js';
import { sleep } from '../../page/wait.js';
import { findButton } from '../buttons.js';
import { listensToKeys } from '../listening.js';
import { finishMove, untilQuiet } from '../move.js';
import { Pager } from '../pager.js';
import type { Plan } from '../plan.js';
import { forbidReloads } from '../restart.js';
import { findRow } from '../row/find-row.js';
import { isScrolled } from '../row/shown.js';
import { finishAnimations, takeSnapshot } from '../snapshots/snapshot.js';
import { tryStrategies } from '../strategies.js';
import { ANSWER_MS, POLL_MS, QUIET_MS } from '../timing.js';
import { postReport, type Expectation } from './frame.js';
import { screenOf, slidesOf, type Screen } from './screens.js';

/** A deck or a slide that goes on for longer is changing by itself, or has no end. */
const MOST_STEPS = { deck: 2_000, slide: 150 };
const UNSEEN = { hurried: () => true, overtaken: () => false, giveUp: () => false };

/** The copy is thrown away once it has reported, so it never offers a deck. */
const never = () => new Promise<never>(() => {});

async function untilLikeParent({ slides, withinMs }: Expectation): Promise<void> {
  const hasStarted = () => {
    const row = findRow()?.() ?? [];
    const hasControls = listensToKeys() || isScrolled(row) || findButton(1);
    return hasControls && row.length >= slides && takeSnapshot().length;
  };
  while (!hasStarted() && performance.now() < withinMs) await sleep(QUIET_MS);
  await untilQuiet();
}

/** The address may name a later slide, so this goes back until the deck won't or wraps round. */
async function rewind({ readers: { row }, stepper }: Pager): Promise<void> {
  const index = () => row?.row.elements.findIndex((slide) => slide === row.slide()) ?? 0;
  for (let before = index(); before > 0; before = index()) {
    if (!(await stepper.step({ from: null, direction: -1, ...UNSEEN }))) return;
    if (index() > before) return void (await stepper.step({ from: null, direction: 1, ...UNSEEN }));
  }
}

class Survey {
  /** What was on screen at each step, while it isn't certain that the deck has a row. */
  private readonly screens: Screen[] = [];
  /** The row's slides as they were while shown, since a deck may empty them afterwards. */
  private readonly described = new Map<number, Slide>();

  constructor(
    private readonly pager: Pager,
    private readonly options: DOMStringMap,
  ) {}

  async run(): Promise<Plan | null> {
    const { pager, options } = this;
    const { readers } = pager;
    if (pager.at === null) {
      await rewind(pager);
      readers.enter((pager.at = 1));
      pager.hasMoved = true;
    }
    const attempts = { pager, options };
    for (let [reportedAt, triedAgain] = [0, false]; !pager.wrapsAfter;) {
      await this.readStep();
      const from: number = pager.at ?? 0;
      const journey = { ...UNSEEN, step: from + 1, overtaken: () => !!pager.wrapsAfter };
      const outcome = await tryStrategies(attempts, journey);
      if (typeof outcome === 'object') {
        return ((await outcome.outline())?.map(signed) ?? null) as Plan | null;
      }
      if (outcome !== 'there' || this.isEndless()) return null;
      if (pager.at === from && pager.stuckAt === from) {
        // The list bounds the room, so a deck whose end can't be seen gets a second chance.
        if (triedAgain || readers.row) break;
        await sleep(ANSWER_MS.slow);
      }
      triedAgain = pager.at === from;
      if (performance.now() - reportedAt < POLL_MS) continue;
      postReport({ progress: this.rowPlan().slice(0, -1) });
      reportedAt = performance.now();
    }
    const byRow = this.rowPlan();
    const plan = byRow.length > 1 ? byRow : this.snapshotPlan();
    if (readers.length < 2) return null;
    await this.learnWaysBack(plan);
    return plan;
  }

  private isEndless(): boolean {
    const { readers } = this.pager;
    const latest = this.screens.slice(-MOST_STEPS.slide / 2);
    const titles = new Set(latest.map(({ headings }) => headings.slice(0, 2).join()));
    const isStuck = readers.row
      ? readers.row.visits.some(({ steps }) => steps > MOST_STEPS.slide)
      : latest.length === MOST_STEPS.slide / 2 && titles.size === 1;
    return isStuck || readers.length > MOST_STEPS.deck;
  }

  private async readStep(): Promise<void> {
    await finishMove();
    const { at, readers } = this.pager;
    if (at && !readers.row?.isProven) this.screens[at - 1] = screenOf(takeSnapshot());
    const shown = readers.row?.slide();
    const element = shown ? (readers.row?.row.ordered.indexOf(shown) ?? -1) : -1;
    if (shown) this.described.set(element, signed(this.listRow()[element] as Slide));
  }

  /** In the order of `Row.ordered`. Notes that are kept in a list go by the order of the talk. */
  private listRow(): Slide[] {
    const row = this.pager.readers.row;
    const isInOrder = row?.visits.every(
      ({ element }, at, all) => element >= (all[at - 1]?.element ?? 0),
    );
    const elements = (isInOrder ? row?.row.ordered : row?.row.elements) ?? [];
    const slides = listSlides({ name: '' }, elements);
    return (row?.row.ordered ?? []).map((element) => slides[elements.indexOf(element)] as Slide);
  }

  private pagingOf(slides: { steps: number }[], index: number, by: Paging['by']): Paging {
    const first = stepOf(slides, { index, build: 0 });
    const steps = Array.from({ length: slides[index]?.steps ?? 0 }, (_, build) => first + build);
    return { by, moves: steps.flatMap((step) => this.pager.moves.get(step) ?? []) };
  }

  private rowPlan(): Plan {
    const visits = this.pager.readers.row?.visits ?? [];
    const now = this.listRow();
    return visits.map(({ element, ...visit }, index) => {
      // A title may have been typed out letter by letter since.
      const [then, latest] = [this.described.get(element), now[element]];
      const slide =
        then && then.title.length >= (latest?.title.length ?? 0) ? then : signed(latest as Slide);
      return { ...slide, ...visit, paging: { ...this.pagingOf(visits, index, 'row'), element } };
    });
  }

  private snapshotPlan(): Plan {
    const screens = Array.from({ length: this.pager.readers.length }, (_, at) => this.screens[at]);
    const slides = slidesOf(screens);
    return slides.map((slide, at) => ({
      ...slide,
      paging: this.pagingOf(slides, at, 'snapshots'),
    }));
  }

  /** Finds the control that goes back, and whether the slides' hashes lead to them. */
  private async learnWaysBack(plan: Plan): Promise<void> {
    const { pager } = this;
    const firsts = plan.map((_, index) => stepOf(plan, { index, build: 0 }));
    const hashes = firsts.map((step) => pager.hashes.get(step) ?? '');
    const back = await pager.stepper.step({ from: pager.at, direction: -1, ...UNSEEN });
    if (plan[0] && back) plan[0].paging.back = back.control;
    const isOwn = (hash: string, index: number) => hash && hashes.indexOf(hash) === index;
    const tried = hashes.findIndex(
      (hash, index) => index && isOwn(hash, index) && hash !== location.hash,
    );
    const [step, hash] = [firsts[tried], hashes[tried]];
    if (!step || !hash || !(await pager.jump(step, hash)) || pager.at !== step) return;
    plan.forEach(({ paging }, index) => {
      if (isOwn(hashes[index] ?? '', index)) paging.hash = hashes[index];
    });
  }
}

export async function surveyDeck(expected: Expectation, options: DOMStringMap): Promise<never> {
  forbidReloads();
  postReport({ progress: [] });
  await untilLikeParent(expected);
  let plan: Plan | null = null;
  const run = async () => void (plan = await new Survey(new Pager(options), options).run());
  await withoutNewEntries(run).finally(() => postReport({ plan }));
  return never();
}

/** For a page that is one slide of a deck: counts its steps, until its next key leads away. */
export async function surveyPage(options: DOMStringMap): Promise<never> {
  let [steps, hasEnded] = [1, false];
  const end = () => {
    hasEnded = true;
    const counted = steps > MOST_STEPS.slide / 2 ? 1 : steps;
    postReport({ plan: [{ title: '', steps: counted, paging: { by: 'pages' } }] });
  };
  addEventListener('beforeunload', end);
  const { stepper } = new Pager(options, false);
  const request = { ...UNSEEN, from: null, direction: 1, giveUp: () => hasEnded } as const;
  while (steps <= MOST_STEPS.slide / 2 && (await stepper.step(request))) {
    // A page may leave only when it has faded out.
    finishAnimations();
    await sleep(QUIET_MS);
    if (!hasEnded) steps++;
    postReport({ progress: [] });
  }
  end();
  return never();
}
