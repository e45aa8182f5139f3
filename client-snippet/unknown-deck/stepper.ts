/** Moves a deck by one step, with whichever of its controls works. */
import type { PagingMove } from '../../protocol/paging.js';
import { until } from '../page/wait.js';
import { listControls, useControl, type Direction } from './controls.js';
import { listensToKeys } from './listening.js';
import { Changes, finishMove, lastChange, makeMove, untilQuiet } from './move.js';
import type { Watch } from './reader.js';
import type { Readers } from './readers.js';
import { learningPositionKeys } from './restart.js';
import { isAnimating } from './timers.js';
import { ANSWER_MS, MOVE_MS, QUIET_MS } from './timing.js';

/** Browsers ignore a page that changes its address some 200 times in 10 seconds. */
const FLOOD = { changes: 60, ms: 11_000 };

export interface Request {
  from: number | null;
  direction: Direction;
  /** How this step was made before, here or in another copy of the deck. */
  known?: PagingMove;
  hurried(): boolean;
  giveUp(): boolean;
}

export interface Step extends PagingMove {
  watch: Watch;
  changes: Changes;
}

export class Stepper {
  triesRareControls = false;
  /** The control that last worked in each direction. */
  readonly working = new Map<Direction, string>();
  /** The next controls that have skipped slides, in that order. They are tried last. */
  private skippers: string[] = [];
  /** Whether the deck moves in the press's own time. Unknown until it has moved. */
  private isPrompt: boolean | undefined;
  /** Whether a script draws its transitions frame by frame. Unknown until it has turned a slide. */
  private isAnimated: boolean | undefined;
  /** A deck in a transition may not even read its keys, so this is remembered. */
  private hasKeys = false;
  private steps = 0;
  private hasLostPress = false;
  private addressChanges: number[] = [];

  constructor(
    private readonly readers: Readers,
    private readonly options: DOMStringMap,
  ) {}

  /** The next control has skipped a slide, so the others get their turn. */
  distrust(control: string): void {
    this.skippers = [...this.skippers.filter((other) => other !== control), control];
    this.working.delete(1);
  }

  /** Resolves to null if the deck doesn't move. */
  async step(request: Request): Promise<Step | null> {
    const { direction, from } = request;
    const { row } = this.readers;
    const first = request.known?.control ?? this.working.get(direction);
    const isAtEnd = !!row?.isAtEnd(from, direction);
    const step = first ? await this.insist(first, request, isAtEnd) : null;
    if (step || (first && isAtEnd)) return step;

    let others = this.controls(direction);
    // Without a row, the deck may just have ended, and a new control could then do anything. Those
    // that were tried before are safe, and `first` may have got the credit for their slow answer.
    if (first && !row) others = others.slice(0, Math.max(0, others.indexOf(first)));
    // A deck that was still busy with its last move, or with starting, gets further rounds.
    const since = performance.now();
    do {
      for (const control of others.filter((other) => other !== first)) {
        const step = request.giveUp() ? null : await this.use(control, request, false);
        if (step || request.giveUp()) return step;
      }
    } while (!first && others.length && performance.now() - since < this.busyMs);
    return null;
  }

  private controls(direction: Direction): string[] {
    this.hasKeys ||= listensToKeys();
    const { hasKeys, triesRareControls: rare } = this;
    const [row, next] = [this.readers.row?.row, this.working.get(1)];
    const names = listControls(direction, { ...this.options, row, hasKeys, rare, next });
    const rank = (name: string) => (direction > 0 ? this.skippers.indexOf(name) : 0);
    return [...new Set(names)].sort((a, b) => rank(a) - rank(b));
  }

  /** How long the deck may ignore its controls. One that never has is not waited for long. */
  private get busyMs(): number {
    return this.steps > 2 && !this.hasLostPress ? 2 * QUIET_MS : MOVE_MS;
  }

  /** Repeats a control that is known to work, until the deck takes it. */
  private async insist(control: string, request: Request, isAtEnd: boolean): Promise<Step | null> {
    const since = performance.now();
    this.addressChanges = this.addressChanges.filter((time) => time > since - FLOOD.ms);
    const isFlooded = this.addressChanges.length > FLOOD.changes;
    const limitMs = isAtEnd ? this.busyMs : isFlooded ? FLOOD.ms : MOVE_MS;
    for (let again = false; ; again = true) {
      const waited = performance.now() - since;
      const step = await this.use(control, request, true);
      this.hasLostPress ||= !!step && again;
      if (step || waited > limitMs || request.giveUp()) return step;
    }
  }

  private async use(control: string, request: Request, works: boolean): Promise<Step | null> {
    const { readers, isPrompt } = this;
    const { from, direction, hurried, known: { settleMs = 0 } = {} } = request;
    await finishMove();
    const watch = readers.watch(from, direction);
    const changes = new Changes();
    let mayBeSlow = false;
    const act = () => {
      const claimed = useControl(control, direction, readers.row?.row);
      mayBeSlow = isPrompt === false || (claimed && !isPrompt);
      changes.trustsLate =
        isPrompt === false || (!isPrompt && (!readers.row || (claimed && changes.wasQuiet)));
    };
    const patienceMs = () => Math.max(ANSWER_MS[mayBeSlow ? 'slow' : 'prompt'], 2 * settleMs);
    const settle = async () => {
      const isDue = () => performance.now() - changes.began >= settleMs;
      await until(() => isDue() || watch.arrived(), MOVE_MS);
      // What looks like a build may be the start of an animation that ends on the next slide.
      if (readers.row && this.isAnimated !== false && !watch.arrived()) await untilQuiet();
      await watch.settle();
    };
    const moved = await learningPositionKeys(() =>
      makeMove(act, { ...watch, settle }, { hurried, patienceMs }, changes),
    );
    if (changes.movedAddress) this.addressChanges.push(performance.now());
    // A step may show nothing, or nothing yet. Pressing again would then go a step too far.
    const movedUnseen =
      changes.movedAddress || (works && !readers.row && changes.changedAttributes);
    if (!moved && (!movedUnseen || readers.row?.isProven)) return null;

    this.steps++;
    this.working.set(direction, control);
    // A late change within a row's slide may have been its entrance, and proves nothing yet.
    if (moved && (!readers.row || watch.arrived())) this.isPrompt ??= !changes.isLate;
    if (watch.arrived()) this.isAnimated ||= changes.isLate || isAnimating();
    const tookMs = Math.min(Math.round(lastChange() - changes.began), MOVE_MS);
    return { control, settleMs: tookMs > QUIET_MS ? tookMs : 0, watch, changes };
  }
}
