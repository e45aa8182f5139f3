/** A deck whose slides are a row of elements. It moves by its own controls, and is read from the row. */
import { countSteps } from '../../../protocol/steps.js';
import type { Deck } from '../../deck/deck.js';
import { boxOf } from '../../deck/driven-deck.js';
import type { EngineModes } from '../../deck/driver.js';
import { latestOnly } from '../../deck/latest-only.js';
import { withoutNewEntries } from '../../page/history.js';
import { until } from '../../page/wait.js';
import { NEXT_KEYS, type ControlContext } from '../controls.js';
import { HeldInput, isForDeck } from '../held-input.js';
import { listensToKeys } from '../listening.js';
import { withNotesFromSource } from '../source-notes.js';
import { shareKept, takeSnapshot } from '../snapshot.js';
import { isolateUnlessStage } from '../other-copies.js';
import { beganAtStart, forgetReloads, restart } from '../restart.js';
import { changesBetween, isDistinct, markupOf, type Markup } from './builds.js';
import { Counts } from './counts.js';
import type { ListSlides } from './find-row.js';
import { overviewOf } from './overview.js';
import { Pager } from './pager.js';
import { Row, type RowSlide } from './row.js';
import { bodyOf } from './shown.js';
import { isUpcomingPreview } from './survey-frame.js';
import { listRow } from './survey.js';
import { Stepper } from './stepper.js';

const INPUTS = ['keydown', 'click', 'touchend', 'wheel'];
/** How long after an input its build may come. */
const INPUT_LASTS_MS = 1_500;

export interface RowFallbacks {
  /**
   * Called when no usual control moves the deck. Resolves to whether moving it by its hash works.
   */
  handOver(step: number): Promise<boolean>;
  /** Something else must follow this deck. `atStart` if it still shows its first step. */
  giveUp(atStart: boolean): Promise<void>;
}

export class RowDeck implements Deck {
  readonly passive = false;
  readonly modes: EngineModes;
  private readonly row: Row;
  private readonly stepper: Stepper;
  private readonly pager: Pager;
  private readonly counts: Counts;
  private readonly held: HeldInput;
  private readonly hadKeys = listensToKeys();
  /** Set when builds may be showing that were not counted as they came. */
  private unsure = !beganAtStart();
  private beforeInput: { slide: RowSlide; markup: Markup; at: number } | undefined;
  private untouched = beganAtStart();
  private stopped = false;

  constructor(
    list: ListSlides,
    given: ControlContext,
    private readonly fallbacks: RowFallbacks,
  ) {
    const row = (this.row = new Row(list));
    row.tryNumbers(([first]) => !this.unsure && first === row.shown() && first !== row.slides[0]);
    this.modes = overviewOf(row);
    this.stepper = new Stepper(row, given);
    this.pager = new Pager(row, this.stepper);
    this.counts = new Counts(row);
    this.held = new HeldInput(({ keys, clicks }) => {
      // The held keys become one move. If they were pressed again now, a deck that is still in its
      // transition would ignore them.
      const by = keys.reduce((sum, key) => sum + (NEXT_KEYS.includes(key) ? 1 : -1), 0);
      const step = by ? this.shownStep() : null;
      if (step) void this.goTo(Math.max(1, step + by));
      for (const click of clicks) click();
    });
    for (const type of INPUTS)
      addEventListener(type, this.onInput, { capture: true, passive: true });
  }

  get engine(): string {
    return this.hadKeys ? 'unknown (keys)' : 'unknown (no keys)';
  }

  readonly goTo = latestOnly(async (step, overtaken) => {
    const isOver = () => this.stopped || overtaken();
    // If only the running survey can tell which step is on screen, wait for it.
    const isKnown = () => this.shownStep() !== null || !this.isUncertain();
    await until(() => isOver() || isKnown() || !this.counts.running, Infinity);
    if (isOver() || this.shownStep() === step) return;

    isolateUnlessStage();
    this.pager.expectsMore = this.counts.toCome.length > 0;
    const request = { step, overtaken: isOver, hurried: () => this.held.isWaiting };
    const reach = async () => {
      let outcome = 'there';
      const move = async () => void (outcome = await this.pager.reach(request));
      await this.held.during(() => withoutNewEntries(move));
      this.untouched &&= !this.stepper.works;
      return isOver() ? 'there' : outcome;
    };
    const before = !this.stepper.works && listensToKeys() && takeSnapshot();
    let outcome = await reach();
    // The keys have moved the deck and left these elements alone, so they are not its slides.
    if (outcome === 'unmoved' && before && shareKept(before, takeSnapshot()) < 0.5)
      return this.fallbacks.giveUp(false);
    if (outcome === 'unmoved' && !this.stepper.triesRareControls) {
      if (await this.fallbacks.handOver(step)) return;
      this.stepper.triesRareControls = true;
      outcome = await reach();
    }
    if (outcome === 'there') forgetReloads();
    else if (outcome === 'lost') await restart(step, null);
    else await this.fallbacks.giveUp(this.untouched);
  });

  shownStep(): number | null {
    const { row } = this;
    this.counts.adopt();
    this.checkInput();
    const position = row.position();
    if (!position) return null;
    if (!this.isUncertain(position)) return row.stepAt(position);
    if (!this.held.holding) void this.survey();
    return null;
  }

  lastStep(): number | null {
    this.counts.adopt();
    if (!this.row.isCounted) return null;
    const counted = this.row.slides.map(({ steps = 0 }) => ({ steps }));
    return countSteps([...counted, ...this.counts.toCome]);
  }

  async outline() {
    if (isUpcomingPreview()) return null;
    await this.counts.running;
    while (!this.stopped && this.lastStep() === null) await this.survey();
    if (this.stopped) return null;
    const listed = this.row.slides.filter(({ steps }) => steps);
    const slides = listRow(listed.map(({ element }) => element));
    return withNotesFromSource(
      [
        ...slides.map((slide, at) => ({ ...slide, steps: listed[at]?.steps ?? 1 })),
        ...this.counts.toCome,
      ].map(({ title, steps, notes, text }) => ({ title, steps, notes, text })),
    );
  }

  box() {
    const slide = this.row.shown()?.element;
    const box = boxOf(slide && bodyOf(slide));
    // A slide that is only as high as its text has a different shape on each screen, so the window
    // is used instead.
    const ratio = box.width / box.height;
    return ratio < 2.5 && box.height <= innerHeight + 2 ? box : boxOf();
  }

  content(): Element {
    return this.row.shown()?.element ?? document.body;
  }

  stop(): void {
    this.stopped = true;
    this.row.stop();
    this.held.stop();
    for (const type of INPUTS) removeEventListener(type, this.onInput, true);
  }

  /** Whether only a survey can tell which step this is. */
  private isUncertain(position = this.row.position()): boolean {
    const { slides } = this.row;
    const firstUncounted = slides.findIndex(({ steps }) => steps === undefined);
    if (!position || firstUncounted < 0) return false;
    return position.index > firstUncounted || (position.index === firstUncounted && this.unsure);
  }

  private async survey(): Promise<void> {
    if (this.counts.running || this.stopped) return void (await this.counts.running);
    if (await this.counts.survey()) this.unsure = false;
    else if (!this.stopped) await this.fallbacks.giveUp(this.untouched);
  }

  private readonly onInput = (event: Event): void => {
    if (!isForDeck(event) || this.held.holding) return;
    this.checkInput();
    const slide = this.row.shown();
    if (!slide || slide.steps !== undefined) return;
    const markup =
      this.beforeInput?.slide === slide ? this.beforeInput.markup : markupOf(slide.element);
    this.beforeInput = { slide, markup, at: performance.now() };
  };

  /**
   * Notices when a person's own input has changed a slide whose builds aren't known yet. From then
   * on, only a survey can tell the step.
   */
  private checkInput(): void {
    if (!this.beforeInput) return;
    const { slide, markup, at } = this.beforeInput;
    const changed =
      this.row.shown() !== slide || isDistinct(changesBetween(markup, markupOf(slide.element)));
    if (changed && !this.held.holding) [this.unsure, this.untouched] = [true, false];
    if (changed || performance.now() - at > INPUT_LASTS_MS) this.beforeInput = undefined;
  }
}
