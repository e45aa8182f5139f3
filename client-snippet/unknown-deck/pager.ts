/** Takes a deck to a step by its own controls, reading after each press where it is. */
import type { PagingMove } from '../../protocol/paging.js';
import { stepOf } from '../../protocol/steps.js';
import { nextTask } from '../page/wait.js';
import type { Direction } from './controls.js';
import { writeHash } from './hash/probe.js';
import { watchKeysStart } from './listening.js';
import { finishMove, makeMove } from './move.js';
import type { Plan } from './plan.js';
import { Readers } from './readers.js';
import { previousLoad } from './restart.js';
import { Stepper, type Step } from './stepper.js';
import { afterTasks } from './timers.js';
import { ANSWER_MS, MOVE_MS, POLL_MS } from './timing.js';

/** `unmoved` means that no control has ever worked, and `lost` that only a reload will get there. */
export type Outcome = 'there' | 'unmoved' | 'lost';

export interface Journey {
  step: number;
  overtaken(): boolean;
  /** Whether even the last press needn't be seen. */
  hurried(): boolean;
}

/** Trying each control from a step passes that step this often. Any more is a circle. */
const MOST_VISITS = 12;
/** How many screens that it can't place the back key may pass. A row's builds can be many. */
const MOST_STRANGE = { row: 150, snapshots: 3 };
/** Further back than this, snapshots are slow enough for the hash to be tried first. */
const FAR = 15;

export class Pager {
  readonly readers: Readers;
  readonly stepper: Stepper;
  /** The step on screen. Null when the screen shows none that is known. */
  at: number | null = null;
  /** Whether anything has paged the deck since it loaded. */
  hasMoved = false;
  /** The last step of a deck that wraps round, once it has been seen to. */
  wrapsAfter = previousLoad?.last ?? null;
  /** The step at which the next control last did nothing. */
  stuckAt: number | null = null;
  /** By step: how it is left, and the hash that it was first reached with. */
  readonly moves = new Map<number, PagingMove>();
  readonly hashes = new Map<number, string>();
  /** By step: the hashes that another copy of the deck has seen to lead there. */
  private shortcuts = new Map<number, string>();
  /** Each control that has skipped slides, with the step that it left. */
  private readonly skips = new Set<string>();

  constructor(options: DOMStringMap, mayHaveRow = true) {
    this.readers = new Readers(mayHaveRow);
    this.stepper = new Stepper(this.readers, options);
    this.begin();
  }

  /** Until the deck has moved it may still be starting, so its first step is read afresh. */
  begin(): void {
    if (this.hasMoved) return;
    this.at = this.readers.begin();
    if (this.at === 1) this.hashes.set(1, location.hash);
  }

  /** Takes over what another copy of the deck has learnt. Returns false if it doesn't fit this page. */
  adopt(plan: Plan, isWhole: boolean): boolean {
    if (!this.readers.adopt(plan, isWhole)) return false;
    this.shortcuts = new Map();
    for (const [index, { paging }] of plan.entries()) {
      const first = stepOf(plan, { index, build: 0 });
      paging.moves?.forEach((move, build) => this.moves.set(first + build, move));
      if (paging.hash) this.shortcuts.set(first, paging.hash);
      if (paging.back) this.stepper.working.set(-1, paging.back);
    }
    return true;
  }

  async reach(journey: Journey): Promise<Outcome> {
    const { readers } = this;
    const visits = new Map<number | null, number>();
    const strange = readers.dropDoubtful();
    let [overshoots, breathedAt, triedShortcut] = [0, performance.now(), false];
    this.begin();
    this.at = readers.recheck(this.at);

    while (!journey.overtaken()) {
      const target = Math.min(journey.step, this.wrapsAfter ?? readers.row?.lastStep ?? Infinity);
      if (this.at === target && visits.size && readers.row) {
        // The deck may yet answer an event that the last press has queued.
        await afterTasks();
        this.at = readers.recheck(this.at);
      }
      if (this.at === null && readers.row) this.at = await readers.row.uncover();
      const { at } = this;
      if (at === target) return 'there';
      const mostStrange = strange + MOST_STRANGE[readers.row ? 'row' : 'snapshots'];
      visits.set(at, (visits.get(at) ?? 0) + 1);
      if ((visits.get(at) ?? 0) > (at ? MOST_VISITS : mostStrange)) return 'lost';

      const shortcut = triedShortcut ? undefined : this.shortcutTo(target);
      if (shortcut) {
        triedShortcut = true;
        await this.jump(...shortcut, true);
      } else if (at === null || at > target) {
        const isBack = readers.knowsAny && (await this.back(target, journey));
        if (!isBack) return journey.overtaken() ? 'there' : 'lost';
      } else {
        const outcome = await this.forward(at, target, journey);
        if (outcome === 'again') continue;
        if (outcome) return journey.overtaken() ? 'there' : outcome;
        const isPast = (this.at ?? Infinity) > target;
        if (isPast && ++overshoots > 1 && !readers.row) return 'lost';
        // The deck keeps its builds. With them taken back, it may enter the slide as it first did.
        if (isPast && overshoots === 1 && readers.row?.force(target, 0))
          await this.back(0, journey);
      }
      if (overshoots > 1 && this.at !== target && readers.row?.force(target)) this.at = target;

      // A long run of presses lets the browser paint, and hear of a newer step.
      if (performance.now() - breathedAt > POLL_MS) {
        await nextTask();
        breathedAt = performance.now();
      }
    }
    return 'there';
  }

  /** Writes a hash that should lead to `step`. A `trusted` one does so even if it is new here. */
  async jump(step: number, hash: string, trusted = false): Promise<boolean> {
    const { readers } = this;
    await finishMove();
    const pace = { hurried: () => true, patienceMs: () => ANSWER_MS.slow };
    const isSame = hash === location.hash;
    if (!isSame && !(await makeMove(() => writeHash(hash), readers.watch(null, 1), pace))) {
      return false;
    }
    this.hasMoved = true;
    if (trusted && !readers.knows(step)) readers.enter(step);
    this.at = readers.locate(step);
    return this.at !== null;
  }

  /** A trusted hash, if the controls would be slow or would lead through unknown steps. */
  private shortcutTo(target: number): [number, string] | undefined {
    const { at } = this;
    const shortcut = [...this.shortcuts].filter(([step]) => step <= target).pop();
    if (!shortcut || (shortcut[1] === location.hash && this.hasMoved)) return undefined;
    if (at === null || (at > target && !this.readers.knows(target))) return shortcut;
    const [low, high] = [Math.min(at, shortcut[0]), Math.max(at, shortcut[0])];
    const passed = [...this.moves].filter(([step]) => step >= low && step < high);
    const savedMs = passed.reduce((sum, [, { settleMs }]) => sum + settleMs, 0);
    const isOnTheWay = at < shortcut[0] || at > target + 1;
    return isOnTheWay && passed.length > 1 && savedMs > MOVE_MS ? shortcut : undefined;
  }

  private step(direction: Direction, journey: Journey, isLast = false): Promise<Step | null> {
    return this.stepper.step({
      from: this.at,
      direction,
      known: direction > 0 ? this.moves.get(this.at ?? 0) : undefined,
      hurried: () => !isLast || journey.hurried() || journey.overtaken(),
      giveUp: journey.overtaken,
    });
  }

  /** Resolves to `again` if the press didn't count, and to an outcome if the journey ends here. */
  private async forward(from: number, target: number, journey: Journey) {
    const { readers, stepper } = this;
    const isNew = from >= readers.length;
    const mayBeStarting = !this.hasMoved && !readers.hasPlan;
    const keysStarted = mayBeStarting && watchKeysStart();
    const step = await this.step(1, journey, from + 1 === target);
    if (!step) {
      if (journey.overtaken()) return 'there';
      this.stuckAt = from;
      return !this.hasMoved ? 'unmoved' : isNew ? 'there' : 'lost';
    }
    if (keysStarted && (keysStarted() || readers.haveSlidesArrived(step.changes))) {
      // What looked like the answer to a key was the deck starting.
      stepper.working.clear();
      this.begin();
      return 'again';
    }

    this.hasMoved = true;
    if (isNew && step.watch.skipped() && (await this.takeBackSkip(from, step, journey))) {
      return 'again';
    }
    const repeated = isNew ? step.watch.repeated() : null;
    this.land(from, step);
    return repeated ? this.checkWrap(from, repeated, journey) : undefined;
  }

  private land(from: number, { control, settleMs, watch, changes }: Step): void {
    this.at = watch.land(changes);
    const learnt = this.moves.get(from);
    this.moves.set(from, { control, settleMs: learnt?.settleMs ?? settleMs });
    if (this.at && !this.hashes.has(this.at)) this.hashes.set(this.at, location.hash);
  }

  /** Goes back for another control to try, unless this one has skipped from here before. */
  private async takeBackSkip(from: number, { control }: Step, journey: Journey): Promise<boolean> {
    if (this.skips.has(`${from} ${control}`)) return false;
    this.skips.add(`${from} ${control}`);
    this.at = null;
    do if (!(await this.step(-1, { ...journey, overtaken: () => false }))) return false;
    while (this.readers.row?.isPast(from));
    this.at = this.readers.locate(from);
    this.stepper.distrust(control);
    return true;
  }

  /** A talk can return to its title slide. Only after a wrap does it go on as it did before. */
  private async checkWrap(from: number, repeated: number, journey: Journey): Promise<'again'> {
    const step = await this.step(1, { ...journey, overtaken: () => false });
    const onward = step && this.readers.locate(repeated + 1, from);
    if (onward && onward > repeated) {
      this.readers.cutAfter(from);
      [this.wrapsAfter, this.at] = [from, onward];
    } else if (step) this.land(from + 1, step);
    return 'again';
  }

  /** Resolves to false if there is no way back. */
  private async back(target: number, journey: Journey): Promise<boolean> {
    const { readers, at } = this;
    const byKey = async () => {
      const step = await this.step(-1, journey, at === target + 1);
      if (!step) return false;
      this.hasMoved = true;
      this.at = step.watch.land(step.changes);
      return !!readers.row || at === null || (this.at ?? 0) < at;
    };
    const byHash = async () => {
      // Writing the current hash again would do nothing, so an earlier step's is taken.
      const earlier = [...this.hashes].filter(
        ([step, hash]) => step <= target && hash !== location.hash,
      );
      const [step, hash] = earlier.pop() ?? [];
      return (
        !!step && !journey.overtaken() && (await this.jump(step, hash || '#')) && this.at !== at
      );
    };
    const hashFirst = !readers.row && (at ?? 0) - target > FAR;
    for (const goBack of hashFirst ? [byHash, byKey] : [byKey, byHash]) {
      if (await goBack()) return true;
    }
    if (journey.overtaken() || !readers.row) return false;
    this.at = readers.row.force(target) ? target : readers.row.assumeStart();
    return this.at !== null;
  }
}
