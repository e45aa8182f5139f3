import { distance, selfChanging, shareKept, type Snapshot } from './snapshot.js';

/** What each step looked like when the next key first reached it, and where the deck is now. */
export class SeenSteps {
  /** The step on screen. Null when the screen matches none of the recorded steps. */
  at: number | null = null;
  /** Steps from this one on were recorded while a person paged the deck, and may be miscounted. */
  private doubtfulFrom = Infinity;
  private readonly steps: { snapshot: Snapshot; hash: string }[] = [];

  get length(): number {
    return this.steps.length;
  }

  snapshotAt(step: number | null): Snapshot | undefined {
    return this.steps[(step ?? 0) - 1]?.snapshot;
  }

  record(step: number, snapshot: Snapshot, doubtful = false): void {
    this.steps[step - 1] = { snapshot, hash: location.hash };
    this.at = step;
    if (doubtful) this.doubtfulFrom = Math.min(this.doubtfulFrom, step);
  }

  cutAfter(step: number): void {
    this.steps.splice(step);
  }

  /** Forgets the steps that may be miscounted, and returns how many there were. */
  dropDoubtful(): number {
    const dropped = this.steps.splice(this.doubtfulFrom - 1).length;
    if ((this.at ?? 0) > this.length) this.at = null;
    this.doubtfulFrom = Infinity;
    return dropped;
  }

  /** The step, up to `limit`, that looks most like this. Of several, the nearest to `expected`. */
  find(snapshot: Snapshot, expected: number, limit = this.length): number | null {
    let best: number | null = null;
    let bestScore = Infinity;
    for (const [index, step] of this.steps.slice(0, limit).entries()) {
      const aside = Math.abs(index + 1 - expected) / (this.length + expected + 1);
      const score = distance(step.snapshot, snapshot) + aside;
      if (score < bestScore) [best, bestScore] = [index + 1, score];
    }
    return best;
  }

  /**
   * Like `find`, for a page from which something has gone for good, such as a hint for beginners.
   * If what the page still shows fits just one step, the missing elements are left out of all later
   * comparisons.
   */
  findDespiteLoss(snapshot: Snapshot, expected: number): number | null {
    const found = this.find(snapshot, expected);
    const fitting = this.steps.filter((step) => shareKept(snapshot, step.snapshot) === 1);
    const [shortest] = fitting.sort((a, b) => a.snapshot.length - b.snapshot.length);
    if (found !== null || !shortest || !snapshot.length) return found;
    // Several steps may fit if they are builds of one slide. Anything else is ambiguous.
    if (fitting.some((step) => shareKept(shortest.snapshot, step.snapshot) < 1)) return null;
    const shown = new Set(snapshot.map(({ content }) => content));
    const lost = shortest.snapshot.filter(({ content }) => !shown.has(content));
    if (lost.length > snapshot.length) return null;
    for (const { element } of lost) selfChanging.add(element);
    return this.find(snapshot, expected);
  }

  /**
   * Recognises a slide that animates by itself, and so never looks the same twice. True if the
   * snapshot has words that only `step` had, and none that only another step had.
   */
  pointsTo(snapshot: Snapshot, step: number): boolean {
    const owners = snapshot
      .filter(({ content }) => /^\S+ .*\p{L}{3}/u.test(content))
      .map(({ content }) =>
        this.steps.filter((each) => each.snapshot.some((part) => part.content === content)),
      )
      .filter(({ length }) => length === 1)
      .flat();
    return owners.length > 0 && owners.every((owner) => owner === this.steps[step - 1]);
  }

  /**
   * Like `find`, but the deck is taken to be still on `step` if that has changed only a little, as
   * after a click on a demo.
   */
  recognise(snapshot: Snapshot, step: number | null): number | null {
    const known = this.snapshotAt(step);
    const isItself = () =>
      known && step && (shareKept(known, snapshot) > 0.5 || this.pointsTo(snapshot, step));
    return this.findDespiteLoss(snapshot, step ?? 0) ?? (isItself() ? step : null);
  }

  /**
   * A hash that leads to this step or to an earlier one. It differs from the current hash, since
   * writing the same one again would do nothing.
   */
  hashFor(step: number): string | undefined {
    const hashes = this.steps.slice(0, step).map(({ hash }) => hash || '#');
    return hashes.reverse().find((hash) => hash !== (location.hash || '#'));
  }
}
