/** Takes a row to a step, reading after each press where it is, and counting builds on the way. */
import type { Position } from '../../../protocol/steps.js';
import { withHash } from '../../page/history.js';
import { press } from '../../page/key-presses.js';
import { nextTask, until } from '../../page/wait.js';
import type { Direction } from '../controls.js';
import { afterTasks } from '../observe.js';
import { isDistinct, marksOfLeaving, type Build } from './builds.js';
import type { Row, RowSlide } from './row.js';
import type { Stepper } from './stepper.js';

/**
 * - `unmoved`: no control has ever worked.
 * - `lost`: only a reload will get there.
 * - `no row`: the deck doesn't treat these elements as its slides, in their order.
 */
export type Outcome = 'there' | 'unmoved' | 'lost' | 'no row';

export interface MoveRequest {
  step: number;
  overtaken(): boolean;
  /** Whether even the last press needn't be seen. */
  hurried(): boolean;
}

const BLANK_MS = 1_500;
const HASH_MS = 500;
/** A long run of presses lets the browser paint, and hear of a newer step, this often. */
const YIELD_EVERY_MS = 300;
/**
 * Trying every control on a slide can return to it this often. More visits mean that the deck is
 * going in circles.
 */
const MOST_VISITS = 12;
/**
 * An element with more builds than this is not a slide, but a container in which the deck draws all
 * its slides.
 */
const MOST_BUILDS = 150;

const compare = (a: Position, b: Position) => Math.sign(a.index - b.index || a.build - b.build);

export class Pager {
  /** Set while the deck is known to add slides as its end is reached. */
  expectsMore = false;
  /** Each control that has skipped slides, with the slide that it left. */
  private readonly skips = new Set<string>();
  private readonly lateBuilds = new WeakSet<Build>();

  constructor(
    private readonly row: Row,
    private readonly stepper: Stepper,
    private readonly onCounted?: () => void,
  ) {}

  async reach(request: MoveRequest): Promise<Outcome> {
    const { row } = this;
    const visits = new Map<string, number>();
    let [yieldedAt, lastDirection] = [performance.now(), 0];
    /** Set when a press that should have changed a build has left the wanted slide instead. */
    let missedBuild = false;
    let hasReentered = false;

    while (!request.overtaken()) {
      const here = row.position() ?? (await this.waitForSlide());
      if (!here) return this.stepper.works ? 'lost' : 'unmoved';
      const goal = row.positionOf(request.step);
      const slide = row.slides[here.index] as RowSlide;
      const beyond = goal.isShort || (this.expectsMore && (row.stepAt(goal) ?? 0) < request.step);
      const direction = compare(goal, here) || Number(beyond);
      if (!direction) {
        if (!lastDirection) return 'there';
        // The deck may yet answer an event that the last press has queued.
        await afterTasks();
        lastDirection = 0;
        continue;
      }

      const place = `${here.index} ${here.build}`;
      visits.set(place, (visits.get(place) ?? 0) + 1);
      if ((visits.get(place) ?? 0) > MOST_VISITS) return 'lost';
      const isOnSlide = here.index === goal.index && here.build !== goal.build;
      const enteredPastGoal = lastDirection > 0 && direction < 0;
      lastDirection = direction;
      // The slide still shows builds from an earlier visit. Hide them, step back, and enter it
      // again as if for the first time.
      if (isOnSlide && enteredPastGoal && !hasReentered) {
        if (!row.setBuild(slide, 0)) return 'lost';
        await this.turn(-1, { ...here, build: 0 }, () => true, request);
        [hasReentered, missedBuild] = [true, false];
        continue;
      }
      if (isOnSlide && (enteredPastGoal || (missedBuild && visits.get(place) !== 1))) {
        if (!row.setBuild(slide, goal.build)) return 'lost';
        continue;
      }

      const { losses } = row;
      const step = row.stepAt(here);
      const hurried = () => request.hurried() || step === null || step + direction !== request.step;
      const trouble = await (direction > 0
        ? this.forward(here, hurried, request)
        : this.back(here, goal, hurried, request));
      if (row.losses > losses) return 'no row';
      if (trouble === 'lost' && isOnSlide && row.setBuild(slide, goal.build)) continue;
      if (trouble) return request.overtaken() ? 'there' : trouble;
      missedBuild ||= isOnSlide && row.shown() !== slide;
      if (performance.now() - yieldedAt > YIELD_EVERY_MS) {
        await nextTask();
        yieldedAt = performance.now();
      }
    }
    return 'there';
  }

  /**
   * Goes back until the deck stops, and takes that slide for its first. Only a survey's hidden copy
   * does this.
   */
  async rewind(): Promise<void> {
    const { row } = this;
    const move = { hurried: () => true, overtaken: () => false };
    for (let here; (here = row.position()) && here.index > 0;) {
      if (!(await this.turn(-1, here, move.hurried, move))) break;
      // It has wrapped round to its end.
      if ((row.position()?.index ?? 0) <= here.index) continue;
      await this.turn(1, here, move.hurried, move);
      break;
    }
    for (const slide of row.slides.slice(0, row.position()?.index ?? 0)) slide.steps = 0;
  }

  /**
   * Waits for a slide to show. None does during some transitions, or in an overview, which Escape
   * closes.
   */
  private async waitForSlide(): Promise<Position | null> {
    const isShown = () => this.row.shown();
    if (!(await until(isShown, BLANK_MS / 3))) press('Escape');
    await until(isShown, BLANK_MS);
    return this.row.position();
  }

  /** The nearest slide in that direction that the deck doesn't pass over; -1 if there is none. */
  private neighbour(index: number, direction: Direction): number {
    const { slides } = this.row;
    do index += direction;
    while (slides[index]?.steps === 0);
    return slides[index] ? index : -1;
  }

  private turn(
    direction: Direction,
    from: Position,
    hurried: () => boolean,
    { overtaken }: Pick<MoveRequest, 'overtaken'>,
  ) {
    const { row } = this;
    const slide = row.slides[from.index] as RowSlide;
    const build = from.build + direction;
    const isKnownBuild = build >= 0 && build <= slide.builds.length;
    const atEnd = this.neighbour(from.index, direction) < 0 && !isKnownBuild;
    row.asked.build = isKnownBuild ? build : direction > 0 ? 0 : MOST_BUILDS;
    // At its end, a deck may play the last slide's entrance again for every press.
    const isNew = (changes: Build) =>
      isDistinct(changes) && !slide.builds.some((other) => `${other}` === `${changes}`);
    return this.stepper.turn({
      direction,
      hurried: () => hurried() || overtaken(),
      giveUp: overtaken,
      arrived: () => isKnownBuild && compare(row.position() ?? from, from) === direction,
      counts: (changes) => (atEnd ? isNew(changes) : changes.length > 0),
      atEnd,
    });
  }

  private async forward(from: Position, hurried: () => boolean, request: MoveRequest) {
    const { row, stepper } = this;
    const slide = row.slides[from.index] as RowSlide;
    const isAtLastKnownBuild = from.build === slide.builds.length && row.stepAt(from) !== null;
    const isCounting = isAtLastKnownBuild && slide.steps === undefined;
    if (!from.build && isCounting) slide.hash = location.hash;
    const answer = await this.turn(1, from, hurried, request);

    if (!answer) {
      if (!stepper.works) return 'unmoved';
      if (!isAtLastKnownBuild || request.overtaken()) return 'lost';
      if (!isCounting && this.neighbour(from.index, 1) >= 0) return 'lost';
      return this.endAt(from);
    }
    if (!answer.turned) {
      if (!isCounting) return undefined;
      if (answer.late) this.lateBuilds.add(answer.build);
      row.asked.build = slide.builds.push(answer.build);
      return slide.builds.length < MOST_BUILDS ? undefined : 'no row';
    }

    const landed = row.shown();
    const follows = (slides: RowSlide[]) => slides[slides.indexOf(slide) + 1] === landed;
    if (isCounting && !follows(row.slides)) row.tryNumbers(follows);
    const [left, to] = [row.slides.indexOf(slide), row.position()?.index ?? -1];
    const expected = this.neighbour(left, 1);
    if (to > expected && expected >= 0 && (await this.triesAnother(left, request)))
      return undefined;
    if (!isCounting) return undefined;
    slide.leaving = marksOfLeaving(slide.builds, answer.build);
    if (to < left) return this.wrapped({ ...from, index: left }, request);
    if (landed?.steps === 0) return 'no row';
    this.count(left, to);
    return undefined;
  }

  /**
   * Called when a control has skipped slides. Goes back so that another control can be tried, and
   * resolves to false if this one has skipped here before.
   */
  private async triesAnother(index: number, request: MoveRequest): Promise<boolean> {
    const { row, stepper } = this;
    const skip = `${index} ${stepper.nameOf(1)}`;
    if (this.skips.has(skip)) return false;
    this.skips.add(skip);
    for (let here; (here = row.position()) && here.index > index;) {
      if (!(await this.turn(-1, here, () => true, request))) return request.overtaken();
      if ((row.position()?.index ?? 0) > here.index) return true;
    }
    stepper.distrust(1);
    return true;
  }

  /**
   * Called when the next key has led to an earlier slide. That is fine if the deck has wrapped
   * round to its start and goes on as before. Otherwise these elements are not its slides.
   */
  private async wrapped(from: Position, request: MoveRequest): Promise<Outcome | undefined> {
    const { row } = this;
    const first = this.neighbour(-1, 1);
    if (row.position()?.index !== first) return 'no row';
    if (this.neighbour(from.index, 1) >= 0) {
      const onward = { overtaken: () => false };
      for (let here; (here = row.position())?.index === first;) {
        if (!here || !(await this.turn(1, here, () => true, onward))) return 'no row';
      }
      if (row.position()?.index !== this.neighbour(first, 1)) return 'no row';
    }
    this.endAt(from);
    // The deck may wrap backwards too, which is the shortest way back to its end.
    const here = row.position();
    if (here?.index === first && request.step < Infinity)
      await this.turn(-1, here, () => true, request);
    return undefined;
  }

  private endAt({ index }: Position): undefined {
    this.expectsMore = false;
    this.count(index, this.row.slides.length);
  }

  /** Records the steps of the slide that the deck has left, and 0 for any that it passed over. */
  private count(from: number, to: number): void {
    this.row.slides.slice(from, to).forEach((slide, after) => {
      // In a deck that answers at once, a late change was no build. It was the slide's entrance
      // animation, which coincided with a press that the deck ignored.
      if (this.stepper.answersAtOnce)
        slide.builds = slide.builds.filter((each) => !this.lateBuilds.has(each));
      slide.steps = after ? 0 : slide.builds.length + 1;
    });
    this.onCounted?.();
  }

  private async back(from: Position, goal: Position, hurried: () => boolean, request: MoveRequest) {
    const { row, stepper } = this;
    if (await this.turn(-1, from, hurried, request)) {
      const to = row.position()?.index ?? from.index;
      if (to < this.neighbour(from.index, -1)) stepper.distrust(-1);
      return undefined;
    }
    const hash = row.slides[goal.index]?.hash;
    if (hash === undefined || hash === location.hash || request.overtaken()) return 'lost';
    location.replace(withHash(hash || '#'));
    const isBack = () => compare(row.position() ?? from, from) < 0;
    return (await until(isBack, HASH_MS)) ? undefined : 'lost';
  }
}
