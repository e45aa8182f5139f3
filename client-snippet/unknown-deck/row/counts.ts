/** Gives a row the steps that a survey has counted, and surveys again when it gets new slides. */
import type { Slide } from '../../../protocol/messages.js';
import type { Row } from './row.js';
import { expectationOf, runSurvey } from './survey-frame.js';
import type { SurveyedSlide } from './survey-report.js';
import { listRow } from './survey.js';

export class Counts {
  running: Promise<boolean> | undefined;
  private surveyed: SurveyedSlide[] = [];
  private surveyedLength = 0;

  constructor(private readonly row: Row) {}

  /** Slides that the deck adds only as it is paged. */
  get toCome(): Slide[] {
    return this.running
      ? []
      : this.surveyed.slice(this.row.slides.length).filter(({ steps }) => steps);
  }

  /** Resolves to false if the copy could not be paged. */
  survey(): Promise<boolean> {
    return (this.running ??= this.run().finally(() => (this.running = undefined)));
  }

  /**
   * Copies the survey's counts to the row. Slides are matched by position if both rows have the
   * same length, and otherwise by title. With `all`, it also replaces counts that the row already
   * has.
   */
  adopt(all = false): void {
    const { row, surveyed } = this;
    if (!surveyed.length || (!all && row.isCounted)) return;
    const own = listRow(row.elements);
    row.slides.forEach((slide, index) => {
      if (!all && slide.steps !== undefined) return;
      const isSame = ({ title }: Slide) => title === own[index]?.title;
      const there = surveyed[index];
      const inPlace = own.length === this.surveyedLength || (there && isSame(there));
      const found = inPlace ? there : surveyed.find(isSame);
      if (!found) return;
      const { steps, builds, leaving, hash } = found;
      Object.assign(slide, { steps, builds, leaving, hash });
    });
  }

  private async run(): Promise<boolean> {
    const { row } = this;
    const asked = [...row.slides];
    this.surveyed = [];
    const done = await runSurvey(expectationOf(asked.length), (report) => {
      if ('ended' in report) return;
      this.surveyed.push(...report.slides);
      this.surveyedLength = report.length;
      if (report.isNumbered && !row.isNumbered) row.tryNumbers(() => true);
      this.adopt();
    });
    if (!done) return false;
    this.adopt(true);
    // Slides that the copy doesn't have were added by something done in this window, such as a
    // click.
    for (const slide of asked) slide.steps ??= slide.builds.length + 1;
    return true;
  }
}
