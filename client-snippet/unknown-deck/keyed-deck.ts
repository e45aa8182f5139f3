import type { Deck } from '../deck/deck.js';
import { boxOf } from '../deck/driven-deck.js';
import { latestOnly } from '../deck/latest-only.js';
import { HandTracker } from './by-hand.js';
import { Keyboard } from './keyboard.js';
import { listensToKeys } from './listening.js';
import { Listing } from './listing.js';
import { slideIn, takeSnapshot, type Snapshot } from './snapshot.js';
import { lastChangeAt } from './observe.js';
import { isolateUnlessStage } from './other-copies.js';
import { Replay } from './replay.js';
import { beganAtStart, forgetReloads, restart } from './restart.js';
import { SeenSteps } from './seen-steps.js';

/** What to do about a deck that no key has moved yet. */
export interface Fallbacks {
  /** Resolves to whether something else has taken over. */
  handOver(step: number): Promise<boolean>;
  /** The page has changed for the first time. Resolves to whether something else has taken over. */
  afterFirstChange(): Promise<boolean>;
  /** Called when no key and no hash has worked. `snapshot` is the page when the keys were tried. */
  lastResort(step: number, snapshot: Snapshot): Promise<void>;
}

export interface KeyedDeck extends Deck {
  /** Whether anything has moved it. */
  hasMoved(): boolean;
  /** Whether it is in use, and no move is being tried. */
  isIdle(): boolean;
}

const RECHECK_MS = 300;

/** A deck with no row of slides, whose steps are told apart by how the whole page looks. */
export function keyedDeck(options: DOMStringMap, fallbacks?: Fallbacks): KeyedDeck {
  const seenSteps = new SeenSteps();
  const keyboard = new Keyboard(options);
  const hand = new HandTracker(seenSteps);
  const replay = new Replay(seenSteps, keyboard);
  const listing = new Listing(seenSteps);
  let stopped = false;
  /** Set when the latest attempt found no key or button that moves the deck. */
  let ignoresInput = false;
  let isMoving = false;
  if (beganAtStart()) seenSteps.record(1, takeSnapshot());

  /** Resolves to false if only a reload will get to the step. */
  async function show(step: number, overtaken: () => boolean): Promise<boolean> {
    if (stopped || (ignoresInput && keyboard.triesRareControls && !listensToKeys())) return true;
    if (!beganAtStart()) return false;
    // Until its first move the deck may still have been starting, so step 1 is recorded again.
    if (!keyboard.works && !hand.used) seenSteps.record(1, takeSnapshot());
    else seenSteps.at = seenSteps.recognise(takeSnapshot(), seenSteps.at);
    ignoresInput = false;
    if (step === seenSteps.at) return true;
    isolateUnlessStage();
    const isFirst = !keyboard.works;
    let reached = await replay.reach(step, () => overtaken() || (isFirst && keyboard.works));
    if (reached && isFirst && keyboard.works) {
      if (await fallbacks?.afterFirstChange()) return true;
      reached = await replay.reach(step, overtaken);
    }
    ignoresInput = !keyboard.works && seenSteps.length === 1 && step > 1;
    return reached;
  }

  async function reach(step: number, overtaken: () => boolean): Promise<void> {
    const interrupted = () => stopped || overtaken() || (hand.isWaiting && keyboard.works);
    const attempt = () =>
      hand.holdDuring(async () => {
        const reached = await show(step, interrupted);
        if (ignoresInput || stopped) return;
        if (reached) forgetReloads();
        else await restart(step, replay.wrapsAfter);
      });
    await attempt();
    if (!ignoresInput || interrupted() || (await fallbacks?.handOver(step))) return;
    if (!keyboard.triesRareControls) {
      [keyboard.triesRareControls, ignoresInput] = [true, false];
      await attempt();
    }
    if (ignoresInput && !interrupted())
      await fallbacks?.lastResort(step, seenSteps.snapshotAt(1) ?? []);
  }

  let checkedAt = performance.now();
  /**
   * The page's own script may have moved the deck, so a page that has changed is identified again.
   */
  function shownStep(): number | null {
    const isDue = lastChangeAt() > checkedAt && performance.now() - checkedAt > RECHECK_MS;
    if (isDue && hand.isIdle && keyboard.works) {
      checkedAt = performance.now();
      seenSteps.at = seenSteps.recognise(takeSnapshot(), seenSteps.at);
    }
    return ignoresInput ? null : seenSteps.at;
  }

  let slide: { at: number | null; element: Element | null } | undefined;
  function slideElement() {
    const { at } = seenSteps;
    if (slide?.at !== at || !slide.element?.isConnected) {
      slide = { at, element: slideIn(seenSteps.snapshotAt(at) ?? []) };
    }
    return slide.element;
  }

  return {
    engine: 'unknown (keys)',
    passive: false,
    mayReload: true,
    goTo: latestOnly(async (step, overtaken) => {
      isMoving = true;
      await reach(step, overtaken).finally(() => (isMoving = false));
    }),
    shownStep,
    isIdle: () => !stopped && !isMoving && hand.isIdle,
    hasMoved: () => keyboard.works || hand.used,
    lastStep: () =>
      listing.lastStep() ??
      replay.wrapsAfter ??
      (!ignoresInput && replay.stuckAt === seenSteps.at ? seenSteps.at : null),
    outline: async () => (stopped ? null : listing.outline()),
    box: () => boxOf(slideElement()),
    content: () => slideElement() ?? document.body,
    stop() {
      stopped = true;
      hand.stop();
      listing.stop();
    },
  };
}
