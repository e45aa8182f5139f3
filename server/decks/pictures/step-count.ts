/** How many steps a rehearsed deck has. If its slides can't be listed, that is found by paging. */

const MOST_UNLISTED_STEPS = 300;
/** Such a deck has ended, or wrapped round, when this many steps in a row show nothing new. */
const REPEATS_AT_END = 5;

export class StepCount {
  private readonly screens = new Map<number, string>();
  private lastUnlisted = MOST_UNLISTED_STEPS;

  /** `slides` has the number of steps of each. */
  constructor(public slides: number[] | null = null) {}

  /** For slides that can't be listed, it is an upper bound until the end has been found. */
  get last(): number {
    return this.slides?.reduce((sum, steps) => sum + steps, 0) ?? this.lastUnlisted;
  }

  /** Whether a request for this step should wait. None may send the browser far past the end. */
  mayHave(step: number, shown: number[]): boolean {
    const furthest = this.slides ? Infinity : Math.max(this.screens.size, ...shown) + 2;
    return step >= 1 && step <= Math.min(this.last, furthest);
  }

  /** `slides` is given each time, since a script may add some. */
  note(step: number, screen: string, slides: number[] | null): void {
    this.slides = slides;
    this.screens.set(step, screen);
    const seen = new Set<string>();
    for (let at = 1, repeats = 0; this.screens.has(at); at++) {
      const { size } = seen;
      repeats = seen.add(this.screens.get(at) ?? '').size > size ? 0 : repeats + 1;
      if (repeats === REPEATS_AT_END) return void (this.lastUnlisted = at);
    }
  }
}
