import type { Commands } from '../../browser/commands.js';
import { warn } from '../log.js';

/**
 * The pause before another attempt. It is also how long the room's new state may take to arrive
 * after the room has answered.
 */
const RETRY_MS = 1_000;

/**
 * Takes a card off the stage, such as the QR code or a poll. It goes at once, however bad the
 * network is, and the room is told as soon as it can be reached.
 */
export class Dismissal {
  /** The card that the room still has up, although the speaker has dismissed it. */
  private dismissed: string | undefined;

  constructor(
    private readonly what: 'link' | 'board' | 'participation',
    private readonly session: { readonly connected: boolean },
    private readonly commands: Commands,
    private readonly redraw: () => void,
  ) {}

  /** `card` names what the room has up now. Any other card than the dismissed one is shown. */
  hides(card: string | null | undefined): boolean {
    if (card !== this.dismissed) this.dismissed = undefined;
    return this.dismissed !== undefined;
  }

  dismiss(card: string): void {
    if (card === this.dismissed) return;
    this.dismissed = card;
    this.redraw();
    void this.tellRoom(card);
  }

  private async tellRoom(card: string): Promise<void> {
    // After a reconnection this waits a round, to hear whether the room still has that card up.
    for (let wasConnected = true; card === this.dismissed;) {
      const { connected } = this.session;
      const isTold = connected && wasConnected && (await this.send());
      wasConnected = connected;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      if (!isTold) continue;
      // If the card is still up by now, a presenter has shown it again.
      if (card === this.dismissed) this.dismissed = undefined;
      this.redraw();
    }
  }

  private async send(): Promise<boolean> {
    try {
      await this.commands.send({ type: 'uncover', what: this.what });
      return true;
    } catch (error) {
      warn(`the room missed that the stage closed a card. ${(error as Error).message}`);
      return false;
    }
  }
}
