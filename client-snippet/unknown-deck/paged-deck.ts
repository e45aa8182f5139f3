/** Offers the rest of the snippet a deck that is moved by the pager. */
import { countSteps } from '../../protocol/steps.js';
import type { Deck } from '../deck/deck.js';
import { boxOf } from '../deck/driven-deck.js';
import { isolateFromOtherCopies } from '../deck/isolate.js';
import { latestOnly } from '../deck/latest-only.js';
import { withoutNewEntries } from '../page/history.js';
import { sleep, until } from '../page/wait.js';
import { HandTracker } from './by-hand.js';
import { plannedHashDeck } from './hash/deck.js';
import { listensToKeys, watchKeysStart } from './listening.js';
import { lastChange } from './move.js';
import type { Journey, Outcome, Pager } from './pager.js';
import { fetchPlan, isPreview, isStage, type Plan } from './plan.js';
import { forgetReloads, restart } from './restart.js';
import { overviewOf } from './row/overview.js';
import { bodyOf } from './row/shown.js';
import { differsInWords, takeSnapshot } from './snapshots/snapshot.js';
import { isUpcomingPreview, runSurvey } from './survey/frame.js';
import { endsTooSoon } from './survey/screens.js';
import { withNotesFromSource } from './survey/source-notes.js';
import { MOVE_MS, POLL_MS } from './timing.js';

export class PagedDeck implements Deck {
  readonly passive = false;
  /** Asking whether the page reads keys sends it one, which only a preview may do unprompted. */
  readonly engine = isPreview && !listensToKeys() ? 'unknown (no keys)' : 'unknown (keys)';
  readonly modes = overviewOf(() => this.pager.readers.row?.row);
  private readonly hand: HandTracker;
  private readonly stopped = new AbortController();
  /** The plan of the whole deck, once there is one. */
  private plan: Plan | undefined;
  private learning: Promise<void> | undefined;
  /** How many slides the row had when it was last surveyed. */
  private surveyedSlides = -1;
  private isListed = false;
  /** Set while nothing moves the deck: the step that is wanted, and whether to try again. */
  private waiting: { step: number; hasStarted(): boolean } | undefined;
  private isIsolated = isStage;

  constructor(
    private readonly pager: Pager,
    private readonly reach: (journey: Journey) => Promise<Outcome | Deck>,
    private readonly handOver: (deck: Deck) => Promise<void>,
    private readonly needsReload: () => boolean = () => false,
  ) {
    this.hand = new HandTracker(pager, (steps) => {
      const step = this.shownStep();
      if (step) void this.goTo(Math.max(1, step + steps));
    });
    void this.watchStart();
  }

  get mayReload(): boolean {
    return !this.pager.readers.row;
  }

  readonly goTo = latestOnly(async (step, overtaken) => {
    const { pager, hand } = this;
    const isOver = () => this.stopped.signal.aborted || overtaken();
    this.waiting = undefined;
    hand.finish();
    if (hand.isIdle) pager.begin();
    const awaitsPlan = () => {
      this.shownStep();
      return this.learning && this.needsPlan();
    };
    await until(() => isOver() || !awaitsPlan(), Infinity);
    const isMiscounted = !!pager.readers.row && this.isInDoubt();
    if (isOver() || (this.shownStep() === step && !this.isInDoubt())) return;

    // Some engines keep their windows in step, so a viewer that catches up would pull the others
    // along. The stage keeps that link, which its speaker view needs.
    if (!this.isIsolated) isolateFromOtherCopies();
    this.isIsolated = true;
    const journey = { step, overtaken: isOver, hurried: () => hand.isWaiting };
    let outcome = 'lost' as Outcome | Deck;
    const move = async () => void (outcome = await this.reach(journey));
    if (!isMiscounted) await hand.holdDuring(() => withoutNewEntries(move));

    if (typeof outcome === 'object') return this.handOver(outcome);
    if (isOver()) return;
    if (outcome === 'there') return forgetReloads();
    if (outcome === 'lost') return restart(step, pager.wrapsAfter);
    const [before, keysStarted] = [takeSnapshot(), watchKeysStart()];
    const hasStarted = () => keysStarted() || differsInWords(before, takeSnapshot());
    this.waiting = { step, hasStarted };
  });

  shownStep(): number | null {
    const { pager, hand } = this;
    // The page's own script may have moved it.
    if (hand.isIdle && (pager.hasMoved || pager.readers.row)) {
      pager.at = pager.readers.recheck(pager.at);
    }
    if (!hand.isHolding && this.needsPlan()) void this.learn();
    return this.waiting && !pager.hasMoved ? null : pager.at;
  }

  lastStep(): number | null {
    const { at, readers, stuckAt, wrapsAfter } = this.pager;
    // A list that is too short would keep the room from the deck's end.
    if (this.plan && !readers.row && this.hand.isIdle && endsTooSoon(this.plan, at)) {
      this.plan = undefined;
    }
    const isOutgrown = this.plan?.[0]?.paging.by === 'row' && readers.row && !readers.row.lastStep;
    if (isOutgrown) this.plan = undefined;
    if (this.plan) return countSteps(this.plan);
    return wrapsAfter ?? (this.pager.hasMoved && stuckAt === at ? at : null);
  }

  async outline() {
    if (isUpcomingPreview()) return null;
    this.isListed = true;
    do await this.learn();
    while (this.hasNewSlides());
    if (!this.lastStep() || !this.plan) return null;
    const slides = this.plan.map((slide) => ({ ...slide, builds: undefined, leaving: undefined }));
    return withNotesFromSource(slides);
  }

  /** The room has a new outline, which a presenter may have learnt a new plan with. */
  outlineChanged(): void {
    // A whole hall hears of it at once, so each viewer asks at a moment of its own.
    void sleep(Math.random() * MOVE_MS)
      .then(fetchPlan)
      .then(async (plan) => {
        await until(() => this.hand.isIdle, Infinity);
        if (plan) await this.adopt(plan);
      });
  }

  async adopt(plan: Plan): Promise<void> {
    if (this.stopped.signal.aborted) return;
    const byHash = plan[0]?.paging.by === 'hash';
    if (byHash || this.pager.adopt(plan, true)) this.plan = plan;
    const deck = byHash && (await plannedHashDeck(plan));
    if (deck) await this.handOver(deck);
  }

  box() {
    const { row } = this.pager.readers;
    const slide = this.pager.readers.slide();
    const box = boxOf(slide && bodyOf(slide));
    // A slide that is only as high as its text has no shape that all screens share.
    const hasShape = box.width / box.height < 2.5 && box.height <= innerHeight + 2;
    return hasShape || !row ? box : boxOf();
  }

  content(): Element {
    return this.pager.readers.slide() ?? document.body;
  }

  stop(): void {
    this.stopped.abort();
    this.hand.stop();
    this.pager.readers.dropRow();
  }

  private isInDoubt = () => this.pager.readers.doubtfulFrom < Infinity;

  /** Whether a slide of the row is on screen, and only a plan can tell which step that is. */
  private needsPlan(): boolean {
    const { at, readers } = this.pager;
    const { row } = readers;
    return !!row && !row.lastStep && (this.isInDoubt() || (at === null && !!row.slide()));
  }

  private hasNewSlides(): boolean {
    const slides = this.pager.readers.row?.row.elements.length ?? 0;
    this.lastStep();
    return !this.plan && !this.stopped.signal.aborted && slides > this.surveyedSlides;
  }

  /** Gets a plan from the room, or else by surveying a hidden copy, once for each length of row. */
  private learn(): Promise<void> | undefined {
    const { pager } = this;
    const run = async () => {
      const slides = (this.surveyedSlides = pager.readers.row?.row.elements.length ?? 0);
      const { signal } = this.stopped;
      const onProgress = (part: Plan) => void pager.adopt(part, false);
      const plan = (await fetchPlan()) ?? (await runSurvey({ slides, signal, onProgress }));
      if (plan) await this.adopt(plan);
    };
    if (this.learning || !this.hasNewSlides()) return this.learning;
    return (this.learning = run().finally(() => (this.learning = undefined)));
  }

  /** A script may still be fetching the slides, or may add more of them at any time. */
  private async watchStart(): Promise<void> {
    const { pager, hand } = this;
    for (let readAt = performance.now(); !this.stopped.signal.aborted; await sleep(POLL_MS)) {
      if (!hand.isIdle) continue;
      const hasChanged = lastChange() > readAt;
      readAt = performance.now();
      if (hasChanged && !pager.hasMoved && !pager.readers.row?.row.isWholeDeck) pager.begin();
      if (this.isListed) void this.learn();
      if (pager.hasMoved || !this.waiting?.hasStarted()) continue;
      const { step } = this.waiting;
      if (this.needsReload()) await restart(step, null);
      await this.goTo(step);
    }
  }
}
