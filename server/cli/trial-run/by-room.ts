/** Moves a room step by step, and compares what a viewer then sees with what the deck's key showed. */
import type { PageText, View } from '../../decks/rehearsal/in-page/readings.js';
import { LONGEST_PASS_MS, MOST_STEPS, type Step } from '../../decks/rehearsal/by-key.js';
import { HangError } from '../../decks/rehearsal/deadline.js';
import type { RehearsalServer } from './server.js';
import type { Tab } from '../../decks/rehearsal/tab.js';
import {
  isBlank,
  isSame,
  labelOf,
  partsOf,
  similarity,
  without,
} from '../../decks/rehearsal/views.js';

/** The snippet gives an engine 15 s to start. */
const START_MS = 20_000;
const MOVE_MS = 6_000;
/** How long the screen gets to catch up with a viewer that says it has arrived. */
const GRACE_MS = 1_800;
const SHORT_GRACE_MS = 200;
const MOST_DIFFERENCES = 5;
const MOST_IDLE_SWIPES = 2;
const LEAST_SIMILARITY = 0.3;
const SURE_SIMILARITY = 0.8;

export interface Difference {
  step: number;
  expected: string;
  /** Empty for a blank screen. */
  shown: string;
}

export interface Following {
  tab: Tab;
  /** How many of the room's steps were gone through. */
  steps: number;
  /** The viewer's screen at each. */
  views: View[];
  /** The steps of the walk by key that the viewer arrived at. */
  reached: Step[];
  differences: Difference[];
  /** How many differences are left out, because another try did not show them. */
  unrepeated: number;
  /** Steps at which a swipe showed nothing new, although the key did. */
  idleSwipes: number[];
  /** Steps beyond those that the key reached, which there is nothing to compare with. */
  uncompared: number;
  /** `stuck`: it stopped moving. `diverged`: too much differed to go on. */
  ending: 'end' | 'stuck' | 'diverged' | 'limit' | 'hang';
  text: PageText[];
}

/** Which of the steps this view is, with ties going to the one at `expected`; -1 for none. */
function nearest(view: View, steps: Step[], expected: number): number {
  // What the first step shows is left out when later ones are compared, since it may be a footer or
  // a hint that fades.
  const [first = view] = steps;
  if (isBlank(view) !== isBlank(steps[expected] ?? view)) return -1;
  if (expected === 0 && similarity(view, first) >= LEAST_SIMILARITY) return 0;
  const scores = steps.map((step) => similarity(without(view, first), without(step, first)));
  const best = Math.max(...scores);
  if (best < LEAST_SIMILARITY) return -1;
  if (scores[expected] === best) return expected;
  const ahead = scores.indexOf(best, expected);
  return ahead >= 0 ? ahead : scores.lastIndexOf(best);
}

class Comparison {
  private step = 1;
  private isSynced = false;
  /**
   * How often the screen failed to match within the grace time. After three, a near match is
   * accepted at once, so that a deck that always differs a little is not slow to check.
   */
  private timedOutWaits = 0;
  private readonly deadline = Date.now() + LONGEST_PASS_MS;

  constructor(
    private readonly result: Following,
    private readonly expected: Step[],
    private readonly server: RehearsalServer,
    private readonly progress: (step: number) => void,
  ) {}

  async run(isWholeDeck: boolean): Promise<void> {
    const { result, expected } = this;
    await result.tab.open();
    let idle = 0;
    for (let at = 0, wanted = expected[0]; wanted; wanted = expected[at]) {
      if (Date.now() > this.deadline) return void (result.ending = 'limit');
      const before = result.views.at(-1);
      const mayBeInvisibleBuild = idle < wanted.presses - 1;
      if (before) await this.advance();
      const view = await this.arrive(at, mayBeInvisibleBuild ? before : undefined);
      result.views.push(view);
      const found = nearest(view, expected, at);
      const hasMoved = !before || isSame(view, wanted) || !isSame(view, before);
      if (!hasMoved || (found === at - 1 && mayBeInvisibleBuild)) {
        idle++;
        if (mayBeInvisibleBuild) continue;
        if (idle >= wanted.presses + MOST_IDLE_SWIPES - 1) return void (result.ending = 'stuck');
        result.idleSwipes.push(this.step);
        continue;
      }
      idle = 0;
      result.steps = this.step;
      if (found === at) result.reached.push(wanted);
      else {
        const shown = isBlank(view) ? '' : labelOf(view, wanted);
        result.differences.push({ step: this.step, expected: labelOf(wanted, view), shown });
        if (result.differences.length >= MOST_DIFFERENCES) return void (result.ending = 'diverged');
      }
      // After a skip, the comparison goes on from where the viewer is.
      const there = expected[found];
      at = (there && similarity(view, there) >= SURE_SIMILARITY ? found : at) + 1;
    }
    if (isWholeDeck && result.differences.length === 0) await this.goBeyond();
  }

  /**
   * Advances beyond the last step that the key reached. A deck that is paged by its hash, or only
   * by a driver, has such steps.
   */
  private async goBeyond(): Promise<void> {
    const { result } = this;
    while (this.step < MOST_STEPS && Date.now() < this.deadline) {
      await this.advance();
      const view = await this.arrive(-1, result.views.at(-1));
      const known = new Set(result.views.flatMap(partsOf));
      if (partsOf(view).every((part) => known.has(part))) return;
      result.views.push(view);
      result.steps = this.step;
      result.uncompared++;
    }
  }

  private async advance(): Promise<void> {
    await this.result.tab.ask('beginMove', false);
    await this.server.advance();
    this.progress(++this.step);
  }

  /**
   * Resolves to the screen once it shows the expected step `at`, or is as near to that as it will
   * get. `acceptableUnchanged` is the previous screen, if this move may change nothing visible.
   */
  private async arrive(at: number, acceptableUnchanged?: View): Promise<View> {
    const wanted = this.expected[at];
    const isStarting = !this.isSynced && this.step === 1;
    const deadline = Date.now() + (isStarting ? START_MS : wanted ? MOVE_MS : MOVE_MS / 2);
    let syncedAt = Infinity;
    let matchedAt = Infinity;
    for (;;) {
      const view = await this.result.tab.read();
      const now = Date.now();
      if (this.server.isViewerInSync()) [syncedAt, this.isSynced] = [Math.min(syncedAt, now), true];
      const isMatch = !!wanted && isSame(view, wanted);
      matchedAt = isMatch ? Math.min(matchedAt, now) : Infinity;
      if (isMatch && syncedAt <= now) return view;
      // Some decks can't tell which step they show, so their viewers never report being in sync.
      if (!isStarting && now - matchedAt >= (this.isSynced ? GRACE_MS / 2 : 0)) return view;
      if (now > deadline) return view;
      if (now - syncedAt < SHORT_GRACE_MS) continue;
      if (!wanted || (acceptableUnchanged && isSame(view, acceptableUnchanged))) return view;
      const isNear = nearest(view, this.expected, at) === at;
      const before = this.result.views.at(-1);
      const lacksNothing = isBlank(without(wanted, view));
      const hasMoved = !before || !isSame(view, before);
      if (isNear && hasMoved && (lacksNothing || this.timedOutWaits >= 3)) return view;
      if (now - syncedAt < GRACE_MS) continue;
      this.timedOutWaits++;
      return view;
    }
  }
}

export async function pageByRoom(
  tab: Tab,
  server: RehearsalServer,
  { steps: expected, ending }: { steps: Step[]; ending: string },
  progress: (step: number) => void,
): Promise<Following> {
  const result: Following = {
    tab,
    steps: 0,
    views: [],
    reached: [],
    differences: [],
    unrepeated: 0,
    idleSwipes: [],
    uncompared: 0,
    ending: 'end',
    text: [],
  };
  try {
    await new Comparison(result, expected, server, progress).run(ending === 'end');
    result.text = await tab.ask('allText');
  } catch (error) {
    if (!(error instanceof HangError)) throw error;
    result.ending = 'hang';
  }
  await tab.close();
  return result;
}
