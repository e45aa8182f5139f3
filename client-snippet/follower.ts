import type { Deck } from './deck/deck.js';

/** What moved the deck: somebody's input, a change in the window's size, or the page's own script. */
export type Cause = 'person' | 'resize' | 'page';

const INPUTS = 'keydown keyup pointerdown pointerup click touchmove touchend wheel popstate';
/** A move is put down to an input for this long, since a transition or a scroll can delay it. */
const CAUSE_LASTS_MS = 2_000;
const WATCH_MS = 50;
const IDLE_WATCH_MS = 400;

/** Moves the deck, and tells our own moves from everyone else's. */
export class Follower {
  /** The step on screen when the deck was last at rest. */
  shown: number | null;
  moving = false;
  /** Where the deck was last sent or paged to. */
  target: number | null = null;
  private lastStep: number | null;
  private moves = 0;
  private cause: Cause = 'page';
  private causedAt = 0;
  private watch: ReturnType<typeof setTimeout> | undefined;

  /** `changed` gets no cause when one of our own moves has ended. */
  constructor(
    readonly deck: Deck,
    private readonly changed: (cause?: Cause) => void,
  ) {
    this.shown = deck.shownStep();
    this.lastStep = deck.lastStep();
    const onInput = (event: Event) => {
      // An engine's own hash writes fire `popstate` too.
      if (event.isTrusted && !(this.moving && event.type === 'popstate')) this.expect('person');
    };
    for (const type of INPUTS.split(' ')) {
      addEventListener(type, onInput, { capture: true, passive: true });
    }
    // A phone's address bar changes the height in the middle of a swipe.
    let width = innerWidth;
    addEventListener('resize', () => {
      if (width !== innerWidth || this.recentCause !== 'person') this.expect('resize');
      width = innerWidth;
    });
    this.watchIn(IDLE_WATCH_MS);
  }

  show(step: number): void {
    if (step === this.target) return;
    this.target = step;
    this.moving = true;
    const move = ++this.moves;
    void this.deck.goTo(step).then(() => {
      if (move !== this.moves) return;
      this.moving = false;
      this.shown = this.deck.shownStep();
      this.changed();
    });
  }

  /** Checks whether the deck has moved. It is polled, because engines share no event for a move. */
  check(): void {
    if (this.moving) return;
    const shown = this.deck.shownStep();
    if (shown === this.shown) return this.checkLength();
    const cause = this.recentCause;
    this.shown = shown;
    // When the deck's step can't be told, the target is kept unless a person moved it. Finding the
    // step again may take a reload, which would be too much for a mere animation.
    if (shown !== null || cause === 'person') this.target = shown;
    this.changed(cause);
  }

  /** Calls `run`, and returns whether that moved the deck while nobody else was moving it. */
  isMovedBy(run: () => void): boolean {
    const before = !this.moving && this.recentCause === 'page' && this.deck.shownStep();
    run();
    if (!before || this.deck.shownStep() === before) return false;
    this.check();
    return true;
  }

  /**
   * If the deck has grown, shows the target step again, since it may have been past the old end.
   */
  private checkLength(): void {
    const before = this.lastStep ?? Infinity;
    this.lastStep = this.deck.lastStep();
    if ((this.lastStep ?? 0) <= before) return;
    const { target } = this;
    if (!target || target <= before) return;
    this.target = null;
    this.show(target);
  }

  private get recentCause(): Cause {
    return Date.now() - this.causedAt < CAUSE_LASTS_MS ? this.cause : 'page';
  }

  private expect(cause: Cause): void {
    this.cause = cause;
    this.causedAt = Date.now();
    this.watchIn(0);
  }

  private watchIn(ms: number): void {
    clearTimeout(this.watch);
    this.watch = setTimeout(() => {
      this.watchIn(this.recentCause === 'page' ? IDLE_WATCH_MS : WATCH_MS);
      this.check();
    }, ms);
  }
}
