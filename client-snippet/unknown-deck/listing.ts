/** Makes the outline of a deck that has no row, by one survey of a hidden copy. */
import type { Slide } from '../../protocol/messages.js';
import { countSteps } from '../../protocol/steps.js';
import { withNotesFromSource } from './source-notes.js';
import { expectationOf, isUpcomingPreview, runSurvey } from './row/survey-frame.js';
import { headingsOf } from './screens.js';
import type { SeenSteps } from './seen-steps.js';

/**
 * To tell a deck that wraps round from one that returns to its title slide, `Replay` goes this many
 * steps past the end.
 */
const WRAP_PROBE = 2;

export class Listing {
  private slides: Slide[] | null = null;
  private running: Promise<void> | undefined;
  private checkedEnd = false;
  private readonly stopped = new AbortController();

  constructor(private readonly seenSteps: SeenSteps) {}

  async outline(): Promise<Slide[] | null> {
    if (isUpcomingPreview()) return null;
    await (this.running ??= this.survey());
    return this.lastStep() && this.slides ? withNotesFromSource(this.slides) : null;
  }

  /**
   * An outline that proves too short is dropped, since it would keep the room from the deck's end.
   */
  lastStep(): number | null {
    if (this.slides && this.isTooShort(this.slides)) this.slides = null;
    return this.slides && countSteps(this.slides);
  }

  stop(): void {
    this.stopped.abort();
  }

  /**
   * True if the deck on screen has gone past the outline's last step, or shows one of the earlier
   * slides at that step.
   */
  private isTooShort(slides: Slide[]): boolean {
    const { seenSteps } = this;
    const last = countSteps(slides);
    if (seenSteps.at !== last || this.checkedEnd) return (seenSteps.at ?? 0) > last + WRAP_PROBE;
    this.checkedEnd = true;
    const headings = headingsOf(seenSteps.snapshotAt(last) ?? []);
    const isShown = slides.map(({ title }) => headings.includes(title));
    return !isShown.pop() && isShown.slice(-3).includes(true);
  }

  private async survey(): Promise<void> {
    const heard: Slide[] = [];
    const done = await runSurvey(
      expectationOf(0),
      (report) => void ('slides' in report && heard.push(...report.slides)),
      { signal: this.stopped.signal },
    );
    if (done) this.slides = heard.map(({ title, steps, notes }) => ({ title, steps, notes }));
  }
}
