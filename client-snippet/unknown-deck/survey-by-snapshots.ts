/** Runs in the hidden copy of a deck that has no row: pages it to its end, and lists what it showed. */
import type { Slide } from '../../protocol/messages.js';
import { sleep, until } from '../page/wait.js';
import type { ControlContext } from './controls.js';
import { Keyboard } from './keyboard.js';
import { listensToKeys } from './listening.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';
import { untilQuiet } from './observe.js';
import { Replay } from './replay.js';
import type { Expectation } from './row/survey-report.js';
import { screenOf, slidesOf, type Screen } from './screens.js';
import { SeenSteps } from './seen-steps.js';

const STARTED_MS = 200;
/** A page that goes on for longer is changing by itself, or has no end. */
const MOST_STEPS = 1_000;
const MOST_STEPS_UNDER_ONE_HEADING = 60;
/**
 * The room can't move past the outline's end, so a deck that seems to have ended is tried again
 * after this long.
 */
const SECOND_TRY_MS = 1_000;

/** Also reads each step's headings and notes, which can only be done while it is on screen. */
class DescribedSteps extends SeenSteps {
  readonly screens: Screen[] = [];

  constructor(private readonly onStep: () => void) {
    super();
  }

  override record(step: number, snapshot: Snapshot): void {
    super.record(step, snapshot);
    this.screens[step - 1] = screenOf(snapshot);
    this.onStep();
  }

  get isEndless(): boolean {
    const latest = this.screens.slice(-MOST_STEPS_UNDER_ONE_HEADING);
    const isStuck =
      latest.length === MOST_STEPS_UNDER_ONE_HEADING &&
      new Set(latest.map(({ headings }) => headings.slice(0, 2).join())).size === 1;
    return isStuck || this.length >= MOST_STEPS;
  }
}

/** Resolves to no slides if the copy could not be paged to an end. */
export async function listBySnapshots(
  { hasKeys, withinMs }: Expectation,
  given: ControlContext,
  onStep: () => void,
): Promise<Slide[]> {
  await until(() => takeSnapshot().length && (!hasKeys || listensToKeys()), withinMs);
  await untilQuiet(STARTED_MS);
  const seenSteps = new DescribedSteps(onStep);
  const keyboard = new Keyboard(given);
  const replay = new Replay(seenSteps, keyboard);
  seenSteps.record(1, takeSnapshot());

  for (let counted = 0; seenSteps.length > counted && !replay.wrapsAfter;) {
    if (counted) await sleep(SECOND_TRY_MS);
    counted = seenSteps.length;
    keyboard.triesRareControls ||= !keyboard.works && replay.stuckAt === 1;
    if (!(await replay.reach(Infinity, () => seenSteps.isEndless)) || seenSteps.isEndless)
      return [];
    if (!keyboard.works && !keyboard.triesRareControls) counted = 0;
  }
  return seenSteps.length > 1 ? slidesOf(seenSteps.screens.slice(0, seenSteps.length)) : [];
}
