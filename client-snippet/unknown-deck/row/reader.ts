/** Reads a deck's position from its row: which slide is on screen, and how many builds it shows. */
import { countSteps, positionOf, stepOf } from '../../../protocol/steps.js';
import { press } from '../../page/key-presses.js';
import { until } from '../../page/wait.js';
import type { Direction } from '../controls.js';
import type { Changes } from '../move.js';
import type { Plan } from '../plan.js';
import type { Reader, Watch } from '../reader.js';
import { finishAnimations } from '../snapshots/snapshot.js';
import { MOVE_MS, POLL_MS } from '../timing.js';
import {
  changesBetween,
  countShown,
  elementOf,
  isDistinct,
  marksOfLeaving,
  markupOf,
  setShown,
  type Build,
} from './builds.js';
import type { Row } from './row.js';

/** One slide on the way of the next key, which may pass over an element or come back to one. */
export interface Visit {
  /** The slide's place in `Row.ordered`. */
  element: number;
  steps: number;
  /** Those seen so far. Undefined until the slide has been entered at its first step. */
  builds?: Build[];
  /** What leaving the slide changes in its builds' elements. */
  leaving?: Build;
}

const changesOf = ({ builds = [], leaving }: Visit) =>
  leaving?.length ? [...builds, leaving] : builds;

/** A deck may mount a slide's content only once it has moved there. */
const isEmpty = (slide: Element) =>
  !slide.textContent.trim() &&
  !slide.firstElementChild &&
  !slide.shadowRoot &&
  slide.matches('div,section,article') &&
  getComputedStyle(slide).backgroundImage === 'none';

export class RowReader implements Reader {
  hasPlan = false;
  private known: Visit[] = [];
  /** The row as it was when `known` was last checked against it. */
  private knownRow: Element[];
  /** The longest row that a whole plan accounts for. Zero without one. */
  private plannedElements = 0;
  private readonly lateBuilds = new WeakSet<Build>();

  constructor(readonly row: Row) {
    this.knownRow = row.ordered;
  }

  get visits(): Visit[] {
    const [old, now] = [this.knownRow, this.row.ordered];
    if (now.length > old.length) {
      // What was counted from the first inserted slide onwards no longer holds.
      const moved = this.known.findIndex(({ element: at }) => old[at] && old[at] !== now[at]);
      if (moved >= 0) this.known.splice(Math.max(1, moved));
      if (moved >= 0 || now.length > this.plannedElements) this.plannedElements = 0;
    }
    this.knownRow = now;
    return this.known;
  }

  get length(): number {
    return countSteps(this.visits);
  }

  /** Null unless a plan covers the whole row. */
  get lastStep(): number | null {
    return this.visits && this.plannedElements ? this.length : null;
  }

  /** A title slide's layers may turn once or twice, but not as often as this. */
  get isProven(): boolean {
    const isThere = ({ element }: Visit) => element < this.knownRow.length;
    return (this.hasPlan || this.known.length > 3) && this.known.every(isThere);
  }

  adopt(plan: Plan, isWhole: boolean): boolean {
    const visits = plan.map(({ steps, paging, builds, leaving }, at): Visit => {
      const { element = 0 } = paging;
      const own = this.visits[at];
      const isSame = own?.element === element && own.steps <= steps;
      if (!builds && isSame && steps > 1) return { ...own, steps };
      return { element, steps, builds: builds ?? (steps > 1 ? undefined : []), leaving };
    });
    if (!isWhole && countSteps(visits) <= this.length) return false;
    const elements = Math.max(
      this.row.elements.length,
      ...visits.map(({ element }) => element + 1),
    );
    [this.known, this.plannedElements] = [visits, isWhole ? elements : 0];
    return (this.hasPlan = true);
  }

  knows(step: number): boolean {
    const { index, build } = positionOf(this.visits, step);
    return step <= this.length && build <= (this.visits[index]?.builds?.length ?? -1);
  }

  slide = () => this.row.shown();

  private shownElement(): number {
    const shown = this.row.shown();
    return shown ? this.row.ordered.indexOf(shown) : -1;
  }

  enter(step: number): void {
    const element = this.shownElement();
    const visit = (this.visits[positionOf(this.visits, step).index] ??= { element, steps: 1 });
    if (visit.element === element) visit.builds ??= [];
  }

  cutAfter(step: number): void {
    this.visits.splice(positionOf(this.visits, step).index + 1);
  }

  locate(expected: number, limit = Infinity): number | null {
    const { visits } = this;
    const element = this.shownElement();
    const slide = this.row.ordered[element];
    let [first, best] = [1, null as { step: number; index: number } | null];
    for (const [index, visit] of visits.entries()) {
      if (slide && visit.element === element && visit.builds && first <= limit) {
        const count = countShown(slide, changesOf(visit), expected - first);
        const step = first + Math.min(count, visit.builds.length);
        if (!best || Math.abs(step - expected) < Math.abs(best.step - expected))
          best = { step, index };
      }
      first += visit.steps;
    }
    // A slide that was left before all its builds were seen may show any of them on return.
    for (const visit of visits.slice(0, best?.index ?? 0)) {
      if ((visit.builds?.length ?? 0) < visit.steps - 1) visit.builds = undefined;
    }
    return best?.step ?? null;
  }

  recheck = (step: number | null) => this.locate(step ?? this.length);

  /** Whether the slide on screen comes after this step's in the page. */
  isPast(step: number): boolean {
    const [slide, shown] = [this.slideAt(step), this.row.shown()];
    const { elements } = this.row;
    return !!slide && !!shown && elements.indexOf(shown) > elements.indexOf(slide);
  }

  isAtEnd(step: number | null, direction: Direction): boolean {
    if (!step || direction < 0) return step === 1;
    const lasts = [this.row.elements, this.row.ordered].map((all) => all[all.length - 1]);
    return step >= this.length && lasts.every((last) => last === this.slideAt(step));
  }

  /** No slide is in sight during some transitions, and in an overview. */
  async uncover(): Promise<number | null> {
    if (!(await until(this.slide, POLL_MS))) press('Escape');
    await until(this.slide, MOVE_MS);
    return this.recheck(null);
  }

  /** For a deck that was opened on its first slide, and won't go back from there. */
  assumeStart(): number | null {
    const [first] = this.visits;
    if (!first || first.builds) return null;
    this.enter(1);
    return this.locate(1);
  }

  /**
   * Shows a step's builds, or `count` of them, by editing the markup, for a deck that never takes a
   * build back. Returns false if that fails, or the step's slide is not on screen.
   */
  force(step: number, count?: number): boolean {
    const { index, build } = positionOf(this.visits, step);
    const [visit, slide] = [this.visits[index], this.row.shown()];
    if (!visit || !slide || slide !== this.slideAt(step) || !this.knows(step)) return false;
    const wanted = step - build + (count ?? build);
    return setShown(slide, changesOf(visit), count ?? build) && this.locate(wanted) === wanted;
  }

  watch(from: number | null, direction: Direction): Watch {
    const { row } = this;
    const left = this.shownElement();
    const slideLeft = () => row.ordered[left] ?? document.body;
    const before = markupOf(slideLeft());
    const turned = () => ![left, -1].includes(this.shownElement());
    const isFilled = () => !isEmpty(row.shown() ?? document.body);
    const expected = from === null ? this.length : from + direction;
    const isKnown = from !== null && expected > 0 && this.knows(expected);
    const isAtEnd = this.isAtEnd(from, direction);

    /** What the move has changed in the slide that it began on. */
    const buildIn = ({ traced, untraced, movedAddress, isLate, trustsLate }: Changes): Build => {
      const countsAll = movedAddress || (isLate && trustsLate);
      return changesBetween(before, markupOf(slideLeft())).filter(([fact]) => {
        const element = elementOf(fact, slideLeft());
        const isRoot = !!element?.contains(document.documentElement);
        return !element || isRoot || traced.has(element) || (countsAll && untraced.has(element));
      });
    };
    const arrived = () =>
      turned()
        ? isFilled()
        : isKnown && Math.sign((this.locate(expected) ?? from) - from) === direction;

    return {
      arrived,
      moved: (changes) => {
        if (turned() || arrived() || !row.shown()) return true;
        const build = buildIn(changes);
        // At its end, a deck may play the last slide's entrance again for every press.
        const isSeen = this.visitAt(from)?.builds?.some((other) => `${other}` === `${build}`);
        return isAtEnd || changes.isByHand ? isDistinct(build) && !isSeen : build.length > 0;
      },
      async settle() {
        if (turned() && !isFilled()) finishAnimations();
        await until(() => row.shown() && (!turned() || isFilled()), MOVE_MS);
      },
      skipped: () => turned() && row.skips(slideLeft(), row.shown() ?? slideLeft()),
      repeated: () =>
        turned() && this.shownElement() === this.visits[0]?.element ? this.locate(1) : null,
      land: (changes) => {
        if (from === null || direction < 0) return this.locate(expected);
        const visit = this.visitAt(from);
        if (visit && turned()) return this.recordTurn(visit, buildIn(changes), changes.isLate);
        if (!visit?.builds || this.knows(expected)) return this.locate(expected);
        // A plan says how many builds there are, so any further change was no step.
        const isPlanned = visit !== this.visits[this.visits.length - 1] || this.lastStep;
        if (isPlanned && visit.builds.length + 1 >= visit.steps) return from;
        const build = buildIn(changes);
        if (changes.isLate && !changes.movedAddress && !changes.isByHand)
          this.lateBuilds.add(build);
        visit.steps = Math.max(visit.steps, visit.builds.push(build) + 1);
        return expected;
      },
    };
  }

  private visitAt = (step: number | null) => this.visits[positionOf(this.visits, step ?? 1).index];

  private slideAt = (step: number) => this.row.ordered[this.visitAt(step)?.element ?? -1];

  private recordTurn(visit: Visit, changes: Build, wasLate: boolean): number | null {
    const { visits } = this;
    const index = visits.indexOf(visit) + 1;
    visit.leaving ??= marksOfLeaving(visit.builds ?? [], changes);
    if (index === visits.length && !this.lastStep) {
      // In a deck that turns at once, a late change was a slide's entrance beside a lost press.
      visit.builds = visit.builds?.filter((build) => wasLate || !this.lateBuilds.has(build));
      visit.steps = 1 + (visit.builds?.length ?? 0);
      visits.push({ element: this.shownElement(), steps: 1 });
    }
    const step = stepOf(visits, { index, build: 0 });
    this.enter(step);
    return this.locate(step);
  }
}
