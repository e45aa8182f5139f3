/** Takes a deck to a step by its own keys, and checks each move against the steps seen before. */
import { withHash } from '../page/history.js';
import type { Keyboard } from './keyboard.js';
import { distance, isSame, shareKept, type Snapshot } from './snapshot.js';
import { observe } from './observe.js';
import { beganAtStart, previousLoad } from './restart.js';
import type { SeenSteps } from './seen-steps.js';

/** Further back than this, the hash is tried before the back key. */
const MOST_STEPS_BACK_BY_KEY = 15;
/** How many unfamiliar screens the back key may pass through. */
const MOST_UNKNOWN_SCREENS = 3;
const HASH_WAIT_MS = 300;

export class Replay {
  /** The last step of a deck that wraps round, once it has been seen to. */
  wrapsAfter = previousLoad?.last ?? null;
  /** The step at which the next key last did nothing. */
  stuckAt: number | null = null;

  constructor(
    private readonly seenSteps: SeenSteps,
    private readonly keyboard: Keyboard,
  ) {}

  /** Resolves to false if only a reload will get there. */
  async reach(step: number, overtaken: () => boolean): Promise<boolean> {
    const { seenSteps } = this;
    const target = Math.min(step, this.wrapsAfter ?? Infinity);
    const isPast = () => seenSteps.at === null || seenSteps.at > target;

    const unknownScreens = MOST_UNKNOWN_SCREENS + seenSteps.dropDoubtful();
    const ways = [
      () => this.backByKey(target, unknownScreens, overtaken),
      () => this.backByHash(target),
    ];
    for (const goBack of (seenSteps.at ?? 0) - target > MOST_STEPS_BACK_BY_KEY
      ? ways.reverse()
      : ways) {
      if (isPast() && !overtaken()) await goBack();
    }

    while (seenSteps.at !== null && seenSteps.at < target && !overtaken()) {
      const from = seenSteps.at;
      const snapshot = await this.keyboard.forward(
        () => from + 1 < target || overtaken(),
        overtaken,
      );
      if (!beganAtStart()) return false;
      if (!snapshot) {
        if (overtaken()) break;
        this.stuckAt = from;
        return from === seenSteps.length;
      }
      if (from === seenSteps.length) {
        await this.explore(from, snapshot);
        // Checking whether the deck has wrapped round can take it further than was asked.
        if (seenSteps.at !== from + 1) return this.reach(step, overtaken);
      } else {
        // Builds that were not taken back make a slide look like a later step, or like none.
        const found =
          seenSteps.find(snapshot, from + 1) ??
          (seenSteps.pointsTo(snapshot, from + 1) ? from + 1 : null);
        seenSteps.at = found !== null && found > from ? found : null;
      }
    }
    return overtaken() || !isPast();
  }

  /** Records a step that is new, unless the deck has wrapped round to its start. */
  private async explore(from: number, snapshot: Snapshot): Promise<void> {
    const { seenSteps } = this;
    const [first = [], last = []] = [seenSteps.snapshotAt(1), seenSteps.snapshotAt(from)];
    const again = seenSteps.find(snapshot, from) ?? from;
    const isOtherSlide = distance(snapshot, last) === Infinity || isSame(snapshot, first);
    const mayHaveWrapped = again < from && isOtherSlide && shareKept(first, snapshot) === 1;
    seenSteps.record(from + 1, snapshot);
    if (!mayHaveWrapped) return;

    // This looks like the first slide, but a talk may end on its title slide or return to it. The
    // deck has wrapped round only if the next step also repeats an early one.
    const hurried = () => true;
    const next = await this.keyboard.forward(hurried, () => false);
    if (!next) return;
    const onward = seenSteps.find(next, again + 1, from) ?? 0;
    if (onward <= again) return seenSteps.record(from + 2, next);
    this.wrapsAfter = from;
    seenSteps.cutAfter(from);
    seenSteps.at = onward;
  }

  private async backByKey(target: number, unknownScreens: number, overtaken: () => boolean) {
    const { seenSteps } = this;
    let lowest = seenSteps.at ?? Infinity;
    while ((seenSteps.at === null || seenSteps.at > target) && !overtaken()) {
      const snapshot = await this.keyboard.backward(() => lowest - 1 > target || overtaken());
      if (!snapshot) return;
      const expected = Math.min(lowest - 1, seenSteps.length);
      seenSteps.at =
        seenSteps.findDespiteLoss(snapshot, expected) ??
        (seenSteps.pointsTo(snapshot, expected) ? expected : null);
      if (seenSteps.at === null ? unknownScreens-- === 0 : seenSteps.at >= lowest) return;
      lowest = seenSteps.at ?? lowest;
    }
  }

  private async backByHash(target: number): Promise<void> {
    const hash = this.seenSteps.hashFor(target);
    if (!hash) return;
    const pace = { hurried: () => true, responseWaitMs: () => HASH_WAIT_MS };
    const { snapshot, changed } = await observe(() => location.replace(withHash(hash)), pace);
    this.seenSteps.at = changed ? this.seenSteps.find(snapshot, target) : null;
  }
}
