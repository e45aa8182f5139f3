/**
 * Keeps track of a deck that a person pages. While Deckhand moves the deck, their keys and clicks
 * are held back, so that what they do isn't mistaken for the result of the move.
 */
import { BACK_KEYS, NEXT_KEYS } from './controls.js';
import { Changes, collect } from './move.js';
import type { Pager } from './pager.js';
import { ANSWER_MS, MOVE_MS } from './timing.js';

const INPUTS = ['keydown', 'keyup', 'pointerdown', 'click', 'touchend', 'wheel', 'hashchange'];
const CONTROLS = 'a,button,input,select,textarea,label,summary,video,audio,[contenteditable]';
const SAYS_NEXT = /next|forward|right|[→›»▶]/i;
/** When to read the page after an input, until the slowest transition is over. */
const READINGS_MS = [0, 40, 120, 250, 450, 700, 1_000];

/** Which way an input pages the deck, if it pages it at all. */
function directionOf(event: Event): number {
  const [target] = event.composedPath();
  const control = target instanceof Element && target.closest(CONTROLS);
  if (event instanceof WheelEvent) return Math.sign(event.deltaY || event.deltaX);
  if (event.type === 'hashchange') return 0;
  if (!(event instanceof KeyboardEvent)) {
    return !control || SAYS_NEXT.test(control.outerHTML.slice(0, 200)) ? 1 : 0;
  }
  if (control && !control.matches('a,button')) return 0;
  if (NEXT_KEYS.includes(event.key)) return event.shiftKey ? -1 : 1;
  return BACK_KEYS.includes(event.key) ? -1 : 0;
}

export class HandTracker {
  isHolding = false;
  /** The sum of the held keys' directions, and a function for each held click that repeats it. */
  private held = { steps: 0, clicks: [] as (() => void)[] };
  private lastKeyAt = -Infinity;
  /** Takes the last reading for the latest input. */
  private conclude: (() => void) | undefined;
  private readonly listening = new AbortController();

  /** Held keys go to `pageBy`, since a deck that is still busy would lose them if pressed again. */
  constructor(
    private readonly pager: Pager,
    private readonly pageBy: (steps: number) => void,
  ) {
    const { signal } = this.listening;
    for (const type of INPUTS) addEventListener(type, this.onInput, { capture: true, signal });
  }

  stop(): void {
    this.listening.abort();
  }

  get isWaiting(): boolean {
    return this.held.steps !== 0 || this.held.clicks.length > 0;
  }

  /** Whether nobody is paging the deck, neither a person nor Deckhand. */
  get isIdle(): boolean {
    return !this.conclude && !this.isHolding;
  }

  finish(): void {
    this.conclude?.();
  }

  async holdDuring<Result>(move: () => Promise<Result>): Promise<Result> {
    this.finish();
    this.isHolding = true;
    return move().finally(() => {
      this.isHolding = false;
      setTimeout(() => this.release());
    });
  }

  private release(): void {
    if (this.isHolding) return;
    const { steps, clicks } = this.held;
    this.held = { steps: 0, clicks: [] };
    for (const click of clicks) {
      this.watch(1, false);
      click();
    }
    if (steps) this.pageBy(steps);
  }

  private readonly onInput = (event: Event): void => {
    // Deckhand's own overlays, such as a poll, are no part of the deck.
    if (!event.isTrusted || (event.target as Element).localName === 'deckhand-overlay') return;
    if (this.isHolding) return this.hold(event);
    const startsGesture = event.type === 'keydown' || event.type === 'pointerdown';
    if (startsGesture || (!this.conclude && event.type !== 'keyup')) {
      this.watch(directionOf(event), event.type === 'keydown');
    }
  };

  private hold(event: Event): void {
    const { target, type } = event;
    if (event instanceof KeyboardEvent) {
      if (!directionOf(event) || event.shiftKey || event.altKey || event.metaKey) return;
      if (type === 'keydown') this.held.steps += directionOf(event);
    } else if (type === 'click' && target instanceof Element && !target.closest(CONTROLS)) {
      const copy = new MouseEvent('click', event);
      this.held.clicks.push(() =>
        (target.isConnected ? target : document.body).dispatchEvent(copy),
      );
    } else return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  private watch(direction: number, isKey: boolean): void {
    this.finish();
    const { pager } = this;
    const { readers } = pager;
    pager.begin();
    const from = (pager.at = readers.recheck(pager.at));
    const watch = readers.watch(from, direction > 0 ? 1 : -1);
    const changes = Object.assign(new Changes(), {
      isByHand: true,
      isLate: true,
      trustsLate: true,
    });
    const stop = collect(changes);
    // A press that soon follows another may have been lost in its transition, or merged with it.
    const isSure = isKey && performance.now() - this.lastKeyAt > ANSWER_MS.slow;
    if (isKey) this.lastKeyAt = performance.now();

    const read = (isLast: boolean) => {
      if (!watch.moved(changes)) return void (pager.at = from);
      pager.hasMoved = true;
      const found = readers.locate((from ?? 0) + direction);
      const isAtEdge = from !== null && !readers.knows(from + 1) && (found ?? from) === from;
      // Only a row's own survey can tell whether a person has passed over builds.
      const isDoubtful = readers.row ? !readers.row.lastStep : !isSure;
      if (isAtEdge && isDoubtful) readers.doubtfulFrom = Math.min(readers.doubtfulFrom, from + 1);
      if (!isAtEdge || direction <= 0 || watch.skipped())
        pager.at = found ?? (isLast ? null : from);
      else pager.at = isLast ? watch.land(changes) : from + 1;
    };
    const reading = () => (watch.arrived() ? this.finish() : read(false));
    const timers = READINGS_MS.map((ms) => setTimeout(reading, ms));
    timers.push(setTimeout(() => this.finish(), MOVE_MS));
    this.conclude = () => {
      this.conclude = undefined;
      timers.forEach((timer) => clearTimeout(timer));
      read(true);
      stop();
    };
  }
}
