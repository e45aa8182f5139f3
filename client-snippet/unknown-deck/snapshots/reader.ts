/** Reads a deck's position by comparing the screen with how each step looked when it was new. */
import { until } from '../../page/wait.js';
import type { Direction } from '../controls.js';
import { lastChange, untilQuiet } from '../move.js';
import type { Reader, Watch } from '../reader.js';
import { MOVE_MS, POLL_MS } from '../timing.js';
import {
  differsInWords,
  distance,
  isSame,
  shareKept,
  slideIn,
  takeSnapshot,
  wordsOf,
  type Snapshot,
} from './snapshot.js';

/** This many moves are watched until the page is quiet, to learn whether its slides come late. */
const WATCHED_MOVES = 2;

export class SnapshotReader implements Reader {
  /** How many steps another copy of the deck has found. */
  plannedSteps = 0;
  /** By step. A jump leaves gaps. */
  private readonly steps = new Map<number, Snapshot>();
  /** The step that was last read, and the element that held its slide. */
  private shown: { snapshot: Snapshot; slide?: Element } = { snapshot: [] };
  private checkedAt = 0;
  private moves = 0;
  /** Set for a deck that goes on changing its words after a move's own timers have run. */
  private lingers = false;
  /** Set while the screen may show a later step than any that is recorded, and only resemble one. */
  private isStrict = false;

  get length(): number {
    return Math.max(this.plannedSteps, ...this.steps.keys());
  }

  get recorded(): number {
    return this.steps.size;
  }

  knows = (step: number) => this.steps.has(step);

  partsAt = (step: number) => this.steps.get(step)?.length ?? 0;

  enter(step: number): void {
    this.steps.set(step, this.read());
  }

  cutAfter(step: number): void {
    for (const later of this.steps.keys()) if (later > step) this.steps.delete(later);
  }

  /** Forgets this step and all later ones, and returns how many there were. */
  distrustFrom(step: number): number {
    const { size } = this.steps;
    this.cutAfter(step - 1);
    this.isStrict ||= this.steps.size < size;
    return size - this.steps.size;
  }

  locate(expected: number, limit = Infinity): number | null {
    const now = this.read();
    const steps = [...this.steps].filter(([step]) => step <= limit);
    const best = (cost: (snapshot: Snapshot) => number) =>
      steps
        .map(([step, snapshot]) => ({ step, cost: cost(snapshot) }))
        .filter(({ cost }) => cost < Infinity)
        .sort(
          (a, b) => a.cost - b.cost || Math.abs(a.step - expected) - Math.abs(b.step - expected),
        );
    const [same] = best((snapshot) => distance(snapshot, now));
    this.isStrict &&= !same;
    if (same || this.isStrict) return same?.step ?? null;

    // A slide may never look the same twice, or a hint may have gone for good. Its own words, without
    // those that every step has, then still tell which it is.
    const all = steps.map(([, snapshot]) => wordsOf(snapshot));
    const isOwn = (text: string) => all.length < 2 || !all.every((words) => words.has(text));
    const shown = [...wordsOf(now)].filter(isOwn);
    const [similar] = best((snapshot) => {
      const words = [...wordsOf(snapshot)].filter(isOwn);
      const shared = words.filter((text) => shown.includes(text)).length;
      const fits = shared && shared >= Math.min(words.length, shown.length) / 2;
      return fits ? -shared / (words.length + shown.length) : Infinity;
    });
    return similar?.step ?? null;
  }

  recheck(step: number | null): number | null {
    const known = this.steps.get(step ?? 0);
    const isDue = lastChange() > this.checkedAt && performance.now() - this.checkedAt > POLL_MS;
    if (!isDue && (known || step === null)) return step;
    const found = this.locate(step ?? 0);
    // A slide that has changed only a little, as after a click on a demo, is still itself.
    const { snapshot } = this.shown;
    const isItself = known && shareKept(known, snapshot) > 0.5;
    return isItself && distance(this.steps.get(found ?? 0) ?? [], snapshot) ? step : found;
  }

  slide(): Element | undefined {
    const { shown } = this;
    if (!shown.slide?.isConnected) shown.slide = slideIn(shown.snapshot) ?? undefined;
    return shown.slide;
  }

  watch(from: number | null, direction: Direction, before = takeSnapshot()): Watch {
    return {
      arrived: () => false,
      moved({ isLate, trustsLate }) {
        // In a deck that answers at once, a late change of digits is a clock's.
        const now = takeSnapshot();
        return isLate && !trustsLate ? differsInWords(before, now) : !isSame(before, now);
      },
      settle: () => this.settle(before, direction),
      skipped: () => false,
      repeated: () => {
        const again = this.locate(from ?? 0);
        const [first = [], { snapshot }] = [this.steps.get(1), this.shown];
        const isOtherSlide = distance(snapshot, before) === Infinity || isSame(snapshot, first);
        const isFirst = again && from && again < from && shareKept(first, snapshot) === 1;
        return isFirst && isOtherSlide ? again : null;
      },
      land: () => {
        if (from === null) return this.locate(this.length);
        if (direction < 0) return this.locate(from - 1);
        if (!this.knows(from + 1)) return (this.enter(from + 1), from + 1);
        // Builds that were not taken back make a slide look like a later step, or like none.
        const found = this.locate(from + 1);
        return found && found > from ? found : null;
      },
    };
  }

  private read(): Snapshot {
    this.checkedAt = performance.now();
    return (this.shown = { snapshot: takeSnapshot() }).snapshot;
  }

  private async settle(before: Snapshot, direction: Direction): Promise<void> {
    // The old slide has gone or only its number has changed, and the new one has yet to be mounted
    // or to fade in.
    const isBetween = () => {
      const now = takeSnapshot();
      const isBuildUndone =
        direction < 0 && [...this.steps.values()].some((each) => isSame(each, now));
      const hasGone = shareKept(before, now) < 0.5 || !wordsOf(now).size;
      const hasNew = [...wordsOf(now)].some((text) => !wordsOf(before).has(text));
      return !hasNew && !isBuildUndone && (hasGone || !differsInWords(before, now));
    };
    const hasWords = wordsOf(this.steps.get(1) ?? before).size > 0;
    if (hasWords && isBetween() && (await until(() => !isBetween(), MOVE_MS))) this.lingers = true;
    if (!this.lingers && this.moves++ >= WATCHED_MOVES) return;
    const early = takeSnapshot();
    // A slide may go on moving for as long as it is shown, so this wait is short.
    await untilQuiet(POLL_MS);
    this.lingers ||= differsInWords(early, takeSnapshot());
  }
}
