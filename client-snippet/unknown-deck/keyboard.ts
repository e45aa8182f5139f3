/** Finds out which keys or buttons page a deck that has no row, and presses them until it moves. */
import { one } from '../page/dom.js';
import { backControls, nextControls, rareNextControls, type Control } from './controls.js';
import { watchKeysStart } from './listening.js';
import { differsInWords, finishAnimations, takeSnapshot, type Snapshot } from './snapshot.js';
import { expectChanges, observe, untilQuiet } from './observe.js';
import { learningPositionKeys } from './restart.js';

/** How long a deck may ignore its keys, as during a transition, before it counts as ended. */
const INPUT_LOCK_MS = 1_600;
/**
 * How long to wait for a press to show: while keys are being tried, in a deck that is known to
 * answer at once, and in any other.
 */
const RESPONSE_WAIT_MS = { trying: 120, answersAtOnce: 200, slow: 1_000 };
/**
 * Browsers ignore address changes beyond some 200 in 10 seconds. After this many presses that
 * changed it, a deck that seems stuck is given time for the limit to lapse.
 */
const HISTORY_THROTTLE = { changes: 60, ms: 11_000 };
/**
 * The first moves are watched to their very end, to learn whether the deck swaps its slides late.
 */
const WATCHED_MOVES = 2;
/** The wait for a late swap is bounded, since a slide may animate for as long as it is shown. */
const LATE_SWAP_MS = { quiet: 120, longest: 500 };

export class Keyboard {
  /** Set once the usual keys and the hash have both failed. */
  triesRareControls = false;
  private next: Control | undefined;
  /**
   * The controls that were tried before `next`. One of them may be the real one, if the deck
   * answered it so slowly that `next` got the credit.
   */
  private passedOver: Control[] = [];
  private back: Control | undefined;
  private answersAtOnce: boolean | undefined;
  private moves = 0;
  /** Set for a deck whose script swaps slides only after a transition that can't be hurried. */
  private swapsLate = false;
  private addressChanges: number[] = [];

  constructor(private readonly given: { nextKey?: string; backKey?: string }) {}

  get works(): boolean {
    return !!this.next;
  }

  /** Resolves to the new snapshot, or to null if the deck doesn't move. */
  async forward(hurried: () => boolean, giveUp: () => boolean): Promise<Snapshot | null> {
    if (!this.next) return this.chooseNext(this.waysForward());
    const snapshot = await this.retryUntilMoved(this.next, hurried, giveUp);
    if (!snapshot && giveUp()) return null;
    const others = this.passedOver.splice(0);
    return snapshot ?? this.chooseNext(others);
  }

  private async chooseNext(ways: Control[]): Promise<Snapshot | null> {
    const found = await this.discover(ways);
    if (!found) return null;
    this.next = found.way;
    this.passedOver = ways.slice(0, ways.indexOf(found.way));
    return found.snapshot;
  }

  private waysForward(): Control[] {
    const isGrid = !!one('section>section+section,[class*=section]>[class*=page]+[class*=page]');
    const around = { ...this.given, isGrid };
    return [...nextControls(around), ...(this.triesRareControls ? rareNextControls(around) : [])];
  }

  async backward(hurried: () => boolean): Promise<Snapshot | null> {
    if (this.back) return this.retryUntilMoved(this.back, hurried, () => false);
    const ways = backControls(this.given, this.next?.name);
    // The likeliest is tried again at the end, in case the deck was ignoring input after its last
    // move.
    const found = await this.discover([...ways, ...ways.slice(0, 1)]);
    this.back = found?.way;
    return found?.snapshot ?? null;
  }

  private async discover(ways: Control[]) {
    for (const way of ways) {
      const { answersAtOnce } = this;
      const keysStarted = watchKeysStart();
      const { changed, snapshot } = await this.press(way, () => false, true);
      if (!changed) continue;
      if (!keysStarted()) return { way, snapshot };
      // The page changed because its engine started, and not because of the press.
      this.answersAtOnce = answersAtOnce;
      break;
    }
    return null;
  }

  private async retryUntilMoved(way: Control, hurried: () => boolean, giveUp: () => boolean) {
    const since = performance.now();
    this.addressChanges = this.addressChanges.filter((time) => time > since - HISTORY_THROTTLE.ms);
    const inputLockMs =
      this.addressChanges.length > HISTORY_THROTTLE.changes ? HISTORY_THROTTLE.ms : INPUT_LOCK_MS;
    for (;;) {
      const waited = performance.now() - since;
      const { changed, markupChanged, snapshot } = await this.press(way, hurried, false);
      if (changed || markupChanged) return snapshot;
      if (waited > inputLockMs || giveUp()) return null;
    }
  }

  private async press(way: Control, hurried: () => boolean, trying: boolean) {
    finishAnimations();
    const address = location.href;
    let handled = false;
    const responseWaitMs = () => {
      if (this.answersAtOnce === false || (handled && !this.answersAtOnce))
        return RESPONSE_WAIT_MS.slow;
      return trying && !handled ? RESPONSE_WAIT_MS.trying : RESPONSE_WAIT_MS.answersAtOnce;
    };
    const move = () => (handled = way.use());
    const outcome = await learningPositionKeys(() =>
      observe(move, { hurried, responseWaitMs, answersAtOnce: this.answersAtOnce }),
    );
    if (outcome.changed) this.answersAtOnce ??= !outcome.late;
    if (location.href !== address) this.addressChanges.push(performance.now());
    if (outcome.changed && (this.swapsLate || this.moves++ < WATCHED_MOVES)) {
      await untilQuiet(LATE_SWAP_MS.quiet, LATE_SWAP_MS.longest).finally(expectChanges());
      const snapshot = takeSnapshot();
      this.swapsLate ||= differsInWords(outcome.snapshot, snapshot);
      outcome.snapshot = snapshot;
    }
    return outcome;
  }
}
