/** Moves a row by one step, with whichever of the deck's controls works. */
import { findDots } from '../buttons.js';
import {
  backControls,
  isKey,
  nextControls,
  rareNextControls,
  type Control,
  type Direction,
  type ControlContext,
} from '../controls.js';
import { listensToKeys } from '../listening.js';
import { lastChangeAt } from '../observe.js';
import { learningPositionKeys } from '../restart.js';
import { answerTo, type Answer } from './answer.js';
import type { Build } from './builds.js';
import type { Row } from './row.js';
import { isScrolled } from './shown.js';

/** How long a deck may ignore its controls, as during a transition. */
const INPUT_LOCK_MS = 1_600;
/** The shorter wait for a deck that has never ignored a press. */
const SHORT_INPUT_LOCK_MS = 250;
/** How long to wait for a press to show: in a deck that answers at once, and in any other. */
const RESPONSE_WAIT_MS = { answersAtOnce: 120, slow: 1_000 };
/**
 * A late change counts as the result of a press only if the page had been still for this long
 * before it.
 */
const STILL_MS = 100;
/**
 * Browsers ignore address changes beyond some 200 in 10 seconds. After this many presses that
 * changed it, a deck that seems stuck is given time for the limit to lapse.
 */
const HISTORY_THROTTLE = { changes: 60, ms: 11_000 };

export interface Move {
  direction: Direction;
  hurried(): boolean;
  giveUp(): boolean;
  /** True once the build that it is to show is there. */
  arrived(): boolean;
  /** Whether a change in the slide is a step. */
  counts(build: Build): boolean;
  /** At the row's end, only the control that has worked so far is used. */
  atEnd: boolean;
}

export class Stepper {
  /** Set once the usual controls and the hash have both failed. */
  triesRareControls = false;
  /** The controls that worked last. */
  private readonly working = new Map<Direction, Control | undefined>();
  /** The controls that have skipped slides, in the order that they did so. They are tried last. */
  private skippers: string[] = [];
  /**
   * Whether the deck changes slides as a direct result of the press. Unknown until it has changed
   * one.
   */
  answersAtOnce: boolean | undefined;
  /** A deck in a transition may not even read its keys, so this is remembered. */
  private hasKeys = listensToKeys();
  private turns = 0;
  private hasLostPress = false;
  private addressChanges: number[] = [];

  constructor(
    private readonly row: Row,
    private readonly given: ControlContext,
  ) {}

  get works(): boolean {
    return this.working.size > 0;
  }

  nameOf(direction: Direction): string | undefined {
    return this.working.get(direction)?.name;
  }

  /** The control that was just used has skipped a slide, so the others get their turn. */
  distrust(direction: Direction): void {
    const name = `${direction} ${this.nameOf(direction)}`;
    this.skippers = [...this.skippers.filter((other) => other !== name), name];
    this.working.set(direction, undefined);
  }

  /** Null if the deck doesn't move. */
  async turn(move: Move): Promise<Answer | null> {
    const { direction } = move;
    const last = this.working.get(direction);
    // A key can be used again as it is. A button, a dot or a scroll depends on the slide that is
    // shown, so it is looked up afresh.
    const known =
      !last || isKey(last) ? last : this.controls(direction).find(({ name }) => name === last.name);
    if (known) {
      const answer = await this.retryUntilMoved(known, move);
      if (answer || move.atEnd) return answer;
    }
    const others = this.controls(direction).filter(({ name }) => name !== known?.name);
    // The controls are tried for a while, since the deck may be in a transition or under a start
    // screen.
    const since = performance.now();
    do {
      for (const control of others) {
        if (move.giveUp()) return null;
        const answer = await this.use(control, move);
        if (!answer) continue;
        this.working.set(direction, control);
        return answer;
      }
    } while (!known && others.length && performance.now() - since < this.inputLockMs);
    return null;
  }

  private controls(direction: Direction): Control[] {
    const { row, given } = this;
    const [slides, shown] = [row.elements, row.shown()?.element];
    const around = { ...given, isGrid: row.isGrid, row: { slides, shown } };
    const usual = direction > 0 ? nextControls(around) : backControls(around, this.nameOf(1));
    const rare = direction > 0 && this.triesRareControls ? rareNextControls(around) : [];
    this.hasKeys ||= listensToKeys() || !!given.nextKey || this.triesRareControls;
    const rank = ({ name }: Control) => this.skippers.indexOf(`${direction} ${name}`);
    return [...usual, ...this.jumps(slides, shown, direction), ...rare]
      .filter((control) => this.hasKeys || !isKey(control))
      .sort((a, b) => rank(a) - rank(b));
  }

  /** Scrolling or a dot, which lead straight to the neighbouring slide and skip any builds. */
  private jumps(slides: Element[], shown: Element | undefined, direction: Direction): Control[] {
    const index = slides.findIndex((slide) => slide === shown) + direction;
    const element = slides[index];
    if (!element) return [];
    const scroll = () => {
      this.row.asked.element = element;
      const centres = getComputedStyle(element).scrollSnapAlign?.includes('center');
      const edge = centres ? 'center' : 'start';
      element.scrollIntoView({ block: edge, inline: edge });
      return false;
    };
    if (isScrolled(slides)) return [{ name: 'scrolling', use: scroll }];
    const dot = findDots(slides)?.[index];
    return dot ? [{ name: 'dot', use: () => (dot.click(), false) }] : [];
  }

  private get inputLockMs(): number {
    return this.turns > 2 && !this.hasLostPress ? SHORT_INPUT_LOCK_MS : INPUT_LOCK_MS;
  }

  private async retryUntilMoved(control: Control, move: Move): Promise<Answer | null> {
    const since = performance.now();
    this.addressChanges = this.addressChanges.filter((time) => time > since - HISTORY_THROTTLE.ms);
    const mayBeThrottled = this.addressChanges.length > HISTORY_THROTTLE.changes && !move.atEnd;
    const inputLockMs = mayBeThrottled
      ? HISTORY_THROTTLE.ms
      : move.atEnd
        ? this.inputLockMs
        : INPUT_LOCK_MS;
    for (let again = false; ; again = true) {
      const waited = performance.now() - since;
      const answer = await this.use(control, move);
      this.hasLostPress ||= !!answer && again;
      if (answer || waited > inputLockMs || move.giveUp()) return answer;
    }
  }

  private async use(control: Control, move: Move): Promise<Answer | null> {
    const { answersAtOnce } = this;
    const address = location.href;
    const wasStill = !lastChangeAt() || performance.now() - lastChangeAt() > STILL_MS;
    const mayBeLate = (wasHandled: boolean) =>
      answersAtOnce === false || (wasHandled && !answersAtOnce);
    const answer = await learningPositionKeys(() =>
      answerTo(control, this.row, {
        ...move,
        trustsLate: (wasHandled) => mayBeLate(wasHandled) && (answersAtOnce === false || wasStill),
        responseWaitMs: (wasHandled) =>
          mayBeLate(wasHandled) ? RESPONSE_WAIT_MS.slow : RESPONSE_WAIT_MS.answersAtOnce,
      }),
    );
    if (location.href !== address) this.addressChanges.push(performance.now());
    if (answer.turned) {
      this.turns++;
      this.answersAtOnce ??= !answer.late;
    }
    return answer.turned || move.arrived() || move.counts(answer.build) ? answer : null;
  }
}
