import type { Follower } from '../follower.js';
import { directionOf } from '../keys.js';
import { Reaction } from './reaction.js';

export type Direction = 1 | -1;

/** What a clicker's "blank screen" button types. */
export const BLANK_KEYS = ['b', 'B', '.'];
const VERTICAL: Record<string, Direction> = { ArrowDown: 1, ArrowUp: -1 };
/** These events show that the browser itself has acted on a key, such as by scrolling. */
const DEFAULT_ACTIONS = ['scroll', 'input', 'seeking', 'volumechange'];
/**
 * How long a deck gets to react to a key. A deck with no list of slides gets longer, because its
 * moves are only recognised from changes in its appearance, which takes time.
 */
const QUIET_MS = { listed: 80, unlisted: 300 };
/** The longest transition, during which an engine may drop keys. */
const TRANSITION_MS = 1_500;

const isHorizontal = (key: string) => key === 'ArrowLeft' || key === 'ArrowRight';

interface Press {
  event: KeyboardEvent;
  /** Undefined for a key that blanks the screen. */
  direction: Direction | undefined;
  at: number;
  reaction: Reaction;
  /** The deck moved at once, or was at its end and had nowhere to go. */
  settled: boolean;
  released: boolean;
}

export interface ClickerActions {
  page(directions: Direction[]): void;
  blank(): void;
}

/** Lets the deck have a clicker's keys, and acts on those that it did nothing with. */
export class Clicker {
  private presses: Press[] = [];
  /**
   * How many steps the deck has moved since the first of `presses`, leaving out those that it moved
   * while it was handling one of their events.
   */
  private lateSteps = 0;
  private shown: number | null;
  private movedAt = -Infinity;
  private activeAt = 0;
  /** 1 if the right arrow has been seen to go forward, and -1 if it has been seen to go back. */
  private rightGoes: number | undefined;

  constructor(
    private readonly follower: Follower,
    private readonly actions: ClickerActions,
  ) {
    this.shown = follower.shown;
    // Some engines act on `keypress` or `keyup` rather than on `keydown`.
    for (const type of ['keypress', 'keyup'] as const) {
      addEventListener(type, (event) => this.followRest(event), true);
    }
    for (const type of DEFAULT_ACTIONS) addEventListener(type, () => this.browserActed(), true);
  }

  /** Which way a key pages, if it is a clicker's. */
  directionOf({ key, shiftKey }: KeyboardEvent): Direction | undefined {
    const direction = shiftKey ? undefined : (directionOf(key) ?? VERTICAL[key]);
    if (!direction || !isHorizontal(key)) return direction;
    if (this.rightGoes) return (direction * this.rightGoes) as Direction;
    // Engines disagree on which way the arrows go in a right-to-left deck.
    const { direction: writing } = getComputedStyle(this.follower.deck.content());
    return writing === 'rtl' ? undefined : direction;
  }

  /** Call it as the window captures a `keydown`. */
  watch(event: KeyboardEvent): void {
    const direction = this.directionOf(event);
    // An arrow whose direction is not yet known is only watched, to learn which way it goes.
    const isUnknownArrow = !direction && isHorizontal(event.key);
    if (event.repeat || !(direction || isUnknownArrow || BLANK_KEYS.includes(event.key))) return;
    if (this.follower.deck.modes?.inOverview?.()) return;
    this.check();
    const end = direction === 1 ? this.follower.deck.lastStep() : 1;
    const atEnd = this.shown === end && this.presses.every(({ settled }) => settled);
    const press = {
      event,
      direction,
      at: (this.activeAt = performance.now()),
      reaction: new Reaction(),
      settled: direction ? atEnd : isUnknownArrow,
      released: false,
    };
    this.presses.push(press);
    this.follow(press, event);
  }

  /** Notes that the room has moved the deck, so that the move is not put down to a key. */
  movedByRoom(step: number): void {
    if (step !== this.shown) this.movedAt = performance.now();
    this.shown = step;
  }

  /** Call this often. Once the deck is at rest, it acts on the presses that the deck ignored. */
  check(): void {
    this.lateSteps += Math.abs(this.stepsGone());
    const open = this.presses.filter(({ settled }) => !settled);
    const unanswered = open.filter((press) => !this.isAnswered(press));
    // A paging key that the deck reacted to may have started a transition, so one more step is
    // still expected for each of them.
    const owed = open.filter((press) => press.direction && this.isAnswered(press)).length;
    if (open.length && this.mayStillAnswer(owed)) return;

    const paging = unanswered.flatMap(({ direction }) => direction ?? []);
    const blanks = unanswered.length - paging.length;
    const lost = paging.slice(Math.max(0, this.lateSteps - owed));
    this.presses = this.presses.filter(({ released }) => !released && !open.length);
    this.lateSteps = 0;
    if (blanks % 2) this.actions.blank();
    if (lost.length) this.actions.page(lost);
  }

  private mayStillAnswer(owed: number): boolean {
    const now = performance.now();
    const { presses, follower } = this;
    if (presses.every(({ at }) => now > at + TRANSITION_MS)) return false;
    const quietMs = follower.deck.modes ? QUIET_MS.listed : QUIET_MS.unlisted;
    const isBetweenSlides = follower.shown === null && now < this.movedAt + TRANSITION_MS;
    return (
      isBetweenSlides ||
      this.lateSteps < owed ||
      now < this.activeAt + quietMs ||
      presses.some(({ released, reaction }) => !released || now < reaction.dueAt + quietMs)
    );
  }

  private isAnswered({ event, reaction, at, direction }: Press): boolean {
    const { changed, claimed } = reaction;
    if (claimed || !event.defaultPrevented) return claimed || changed.size > 0;
    const ignored = this.follower.deck.modes?.ignoredKey?.(event, [...changed]);
    if (ignored !== undefined) return !ignored;
    if (changed.size) return true;
    // The deck took the key, but nothing changed. Soon after a move, a transition probably made it
    // drop the key. Otherwise something that can't be observed used it, such as a canvas.
    return !direction || this.movedAt < at - TRANSITION_MS;
  }

  private follow(press: Press, event: KeyboardEvent): void {
    press.reaction.follow(event, () => {
      const steps = this.stepsGone();
      press.settled ||= steps !== 0;
      const { key } = event;
      if (Math.abs(steps) === 1 && isHorizontal(key)) {
        this.rightGoes = key === 'ArrowRight' ? steps : -steps;
      }
    });
  }

  private followRest(event: KeyboardEvent): void {
    const press = this.presses.find(
      ({ event: { code }, released }) => code === event.code && !released,
    );
    if (!press || !event.isTrusted) return;
    this.lateSteps += Math.abs(this.stepsGone());
    press.released = event.type === 'keyup';
    this.activeAt = performance.now();
    this.follow(press, event);
  }

  private browserActed(): void {
    this.activeAt = performance.now();
    for (const { event, reaction, direction } of this.presses) {
      if (direction && !event.defaultPrevented) reaction.changed.add(document);
    }
  }

  /** Returns how many steps the deck has moved by itself since the last call. */
  private stepsGone(): number {
    const { follower } = this;
    follower.check();
    const { shown, moving } = follower;
    if (moving || shown === null || shown === this.shown) return 0;
    const steps = shown - (this.shown ?? shown);
    this.shown = shown;
    this.activeAt = this.movedAt = performance.now();
    return steps;
  }
}
