import type { Commands } from '../../browser/commands.js';
import type { State } from '../../protocol/messages.js';
import { warn } from '../log.js';
import { blackoutOn } from '../overlays/blackout.js';
import type { DeckSession } from '../session.js';

/**
 * How long to wait for the room's new state after the room has accepted a command. It is also the
 * pause before a failed command is sent again.
 */
const WAIT_MS = 1_000;

/** Keeps the room's blackout, the black screen and the engine's own pause in one state. */
export class StageBlackout {
  /** True if the blackout came from the engine's own pause, in which it ignores keys on purpose. */
  byEngine = false;
  private readonly cover: (on: boolean) => void;
  /**
   * The speaker's choice, which is kept until the room has it. That can take long while the server
   * is unreachable.
   */
  private own: { on: boolean; madeOn: State | undefined; sent: boolean } | undefined;
  private sending = 0;
  private confirmDeadline = 0;
  private givenToEngine: boolean | undefined;
  private enginePaused = false;
  private wasMoving = false;

  constructor(
    private readonly session: DeckSession,
    private readonly commands: Commands,
  ) {
    this.cover = blackoutOn(session.layer);
  }

  get on(): boolean {
    return this.own?.on ?? this.session.state?.blackout ?? false;
  }

  set(on: boolean): void {
    if (on !== this.on) this.own = { on, madeOn: this.session.state, sent: false };
  }

  update(): void {
    this.readEnginePause();
    this.tellRoom();
    this.tellEngine();
    this.cover(this.on);
  }

  remove(): void {
    this.cover(false);
    if (this.modes?.isPaused?.()) this.modes.setPaused?.(false);
  }

  private get modes() {
    return this.session.follower?.deck.modes;
  }

  private readEnginePause(): void {
    const moving = this.session.follower?.moving ?? false;
    const duringOurMove = moving || this.wasMoving;
    this.wasMoving = moving;
    const paused = this.modes?.isPaused?.() ?? false;
    if (paused === this.enginePaused) return;
    this.enginePaused = paused;
    // Some engines leave their pause at any move. A move that came from the room must not end the
    // blackout, so the engine is paused again.
    if (!paused && duringOurMove) this.givenToEngine = undefined;
    else if (paused !== this.on) {
      this.set(paused);
      this.byEngine = paused;
    }
  }

  private tellEngine(): void {
    const { on, modes } = this;
    this.byEngine &&= on;
    if (!modes?.isPaused || on === this.givenToEngine) return;
    this.givenToEngine = on;
    if (modes.isPaused() !== on) modes.setPaused?.(on);
    this.enginePaused = modes.isPaused();
  }

  private tellRoom(): void {
    const { own } = this;
    const { state, connected } = this.session;
    if (!own || !connected) return;
    if (!own.sent) return void this.send(own);
    const isConfirmed = this.sending <= 1 && state !== own.madeOn && state?.blackout === own.on;
    if (isConfirmed || (!this.sending && Date.now() > this.confirmDeadline)) this.own = undefined;
  }

  private async send(own: NonNullable<StageBlackout['own']>): Promise<void> {
    own.sent = true;
    this.sending++;
    try {
      await this.commands.send({ type: 'blackout', on: own.on });
    } catch (error) {
      warn(`the room missed the stage’s blackout. ${(error as Error).message}`);
      await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
      own.sent = false;
    }
    this.sending--;
    this.confirmDeadline = Date.now() + WAIT_MS;
  }
}
