import type { DeckSession } from '../session.js';

/**
 * Tells the server which step is really on screen. Each viewer waits for a random time first, so
 * that a whole hall doesn't report at once.
 */
export class StepReport {
  private sent: string | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly session: DeckSession) {}

  update(): void {
    const { connected, link } = this.session;
    if (!connected) this.sent = undefined;
    if (this.timer || !this.news()) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      const news = this.news();
      if (!news) return;
      this.sent = news.key;
      link.socket.emit('showing', news.step);
    }, Math.random() * link.reportWithinMs);
  }

  private news(): { key: string; step: number | null } | undefined {
    const { connected, state, follower } = this.session;
    if (!connected || !state || !follower || follower.moving) return;
    const { shown, deck } = follower;
    const roomIsPastEnd = shown !== null && shown < state.step && shown === deck.lastStep();
    const step = roomIsPastEnd ? state.step : shown;
    const key = `${state.step} ${step}`;
    return key === this.sent ? undefined : { key, step };
  }
}
