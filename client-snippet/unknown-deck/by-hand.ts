/** Keeps track of the step when a person pages a deck that has no row of slides. */
import { press } from '../page/key-presses.js';
import { NEXT_KEYS } from './controls.js';
import { CONTROLS, directionOfKey, HeldInput, isForDeck, type Held } from './held-input.js';
import { isSame, takeSnapshot } from './snapshot.js';
import { expectChanges } from './observe.js';
import type { SeenSteps } from './seen-steps.js';

const INPUTS = ['keydown', 'pointerdown', 'click', 'touchend', 'wheel', 'hashchange'];
/** Snapshots are taken this long after an input. The last comes after the slowest transition. */
const SNAPSHOT_DELAYS_MS = [0, 40, 120, 250, 450, 700, 1_000, 1_400];
/**
 * If a press comes sooner than this after another, the deck may ignore it during its transition.
 */
const SURE_AFTER_MS = 800;

const SAYS_NEXT = /next|forward|right|[→›»▶]/i;

/** Which way an input pages the deck, if it pages it at all. */
function directionOf(event: Event): number {
  const control = event.target instanceof Element && event.target.closest(CONTROLS);
  if (event instanceof KeyboardEvent) return directionOfKey(event);
  if (event instanceof WheelEvent) return Math.sign(event.deltaY || event.deltaX);
  if (event.type === 'hashchange') return 0;
  return !control || SAYS_NEXT.test(control.outerHTML.slice(0, 200)) ? 1 : 0;
}

export class HandTracker {
  /** Whether anyone has paged since the page loaded. */
  used = false;
  private readonly held = new HeldInput((held) => this.release(held));
  private lastKeyAt = -Infinity;
  /** Set while an input is being watched. It takes the final snapshot and ends the watch. */
  private conclude: (() => void) | undefined;

  constructor(private readonly seenSteps: SeenSteps) {
    for (const type of INPUTS) addEventListener(type, this.onInput, { capture: true });
  }

  stop(): void {
    this.held.stop();
    for (const type of INPUTS) removeEventListener(type, this.onInput, true);
  }

  get isWaiting(): boolean {
    return this.held.isWaiting;
  }

  /** Whether neither a person nor Deckhand is paging the deck. */
  get isIdle(): boolean {
    return !this.conclude && !this.held.holding;
  }

  async holdDuring(move: () => Promise<void>): Promise<void> {
    this.conclude?.();
    await this.held.during(move);
  }

  private release({ keys, clicks }: Held): void {
    for (const key of keys) {
      this.watch(NEXT_KEYS.includes(key) ? 1 : -1, true);
      press(key);
    }
    for (const click of clicks) {
      this.watch(1, false);
      click();
    }
  }

  private readonly onInput = (event: Event): void => {
    if (!isForDeck(event) || this.held.holding) return;
    const startsGesture = event.type === 'keydown' || event.type === 'pointerdown';
    if (startsGesture || !this.conclude) this.watch(directionOf(event), event.type === 'keydown');
  };

  private watch(direction: number, isKey: boolean): void {
    this.conclude?.();
    const { seenSteps } = this;
    const { at: from, length: known } = seenSteps;
    const before = takeSnapshot();
    const sure = isKey && performance.now() - this.lastKeyAt > SURE_AFTER_MS;
    if (isKey) this.lastKeyAt = performance.now();

    const locate = (isLastSnapshot: boolean) => {
      const snapshot = takeSnapshot();
      seenSteps.cutAfter(known);
      seenSteps.at = from;
      if (isSame(snapshot, before)) return;
      this.used = true;
      const found = seenSteps.find(snapshot, (from ?? 0) + direction);
      const isNew = direction > 0 && from === known && (found === null || found === from);
      if (isNew) seenSteps.record(known + 1, snapshot, !sure);
      else if (found !== null || isLastSnapshot)
        seenSteps.at = seenSteps.recognise(snapshot, found ?? from);
    };

    const done = expectChanges();
    const timers = SNAPSHOT_DELAYS_MS.map((ms, order) =>
      setTimeout(
        () => (order < SNAPSHOT_DELAYS_MS.length - 1 ? locate(false) : this.conclude?.()),
        ms,
      ),
    );
    this.conclude = () => {
      this.conclude = undefined;
      timers.forEach((timer) => clearTimeout(timer));
      locate(true);
      done();
    };
  }
}
