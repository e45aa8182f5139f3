import { LIMITS } from '../../../protocol/limits.js';
import { ProblemError } from '../../common/errors.js';

type Rate = { perSecond: number; burst: number };

/** Keeps count of how one connection behaves: how fast it sends, and how much of that is refused. */
export class RateLimit {
  private rate: Rate = LIMITS.viewerRate;
  private spent = 0;
  private countedAt = performance.now();
  private strikes = 0;

  treatAsPresenter(): void {
    this.rate = LIMITS.presenterRate;
  }

  /** Counts a message. Returns the refusal to close the connection with, if it is one too many. */
  countMessage(): ProblemError | undefined {
    const now = performance.now();
    const earned = ((now - this.countedAt) / 1000) * this.rate.perSecond;
    this.spent = Math.max(0, this.spent - earned) + 1;
    this.countedAt = now;
    if (this.spent <= this.rate.burst) return undefined;
    return new ProblemError('limit', `Over the limit of ${this.rate.perSecond} messages a second.`);
  }

  /** Counts a malformed message. Returns the refusal to close with, if it is one too many. */
  countStrike(): ProblemError | undefined {
    if (++this.strikes <= LIMITS.strikes) return undefined;
    return new ProblemError('limit', `Over the limit of ${LIMITS.strikes} bad messages in a row.`);
  }

  forgive(): void {
    this.strikes = 0;
  }
}
