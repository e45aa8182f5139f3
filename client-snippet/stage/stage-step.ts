import type { Api } from '../../browser/api.js';
import type { Commands } from '../../browser/commands.js';
import { NewestState } from '../../browser/newest-state.js';
import type { Command, State } from '../../protocol/messages.js';
import { warn } from '../log.js';
import type { DeckSession } from '../session.js';
import { recall, remember } from '../tab-storage.js';

const RESEND_MS = 1_000;

/**
 * Decides which step the projector shows. The speaker's moves show at once and are then sent to the
 * room, so they work however bad the network is. At all other times the room decides.
 */
export class StageStep {
  private readonly room = new NewestState();
  private fromLink: State | undefined;
  /** The step that the speaker has moved to, which is kept until the room has it. */
  own: number | undefined;
  private sending = 0;
  /**
   * Undefined unless the room has missed a move. Then it is the room's step at that time, or null
   * if no state had arrived from the room yet.
   */
  private missedAt: number | null | undefined;
  private resendAt = 0;
  private waitingFor: Promise<unknown> | undefined;

  constructor(
    private readonly session: DeckSession,
    private readonly api: Api,
    private readonly commands: Commands,
  ) {
    // A deck with no driver may go back by reloading, which can cut a command short. So a move that
    // the room has yet to confirm is kept across the reload.
    const key = `stage-move ${api.room}`;
    const [own, roomsStep] = (recall(key) ?? '').split(' ').map(Number);
    if (own && roomsStep) [this.own, this.missedAt] = [own, roomsStep];
    remember(key, '');
    addEventListener('pagehide', () => {
      if (this.own) remember(key, `${this.own} ${this.room.current?.step}`);
    });
  }

  get step(): number | undefined {
    return this.own ?? this.room.current?.step;
  }

  /** Takes in the session's state, and tells the room what it missed. */
  update(): void {
    const { state, connected } = this.session;
    if (state && state !== this.fromLink) this.room.fromSocket(state);
    this.fromLink = state;
    if (this.sending || this.missedAt === undefined) return;

    const roomMoved = state && this.room.current?.step !== this.missedAt;
    if (roomMoved) this.own = this.missedAt = undefined;
    else if (connected && this.own && Date.now() >= this.resendAt) this.move(this.own);
  }

  /**
   * Moves to `step`. A `relative` move of one step is sent as an advance or a recede, so that the
   * room can combine it with a move that a phone makes at the same time.
   */
  move(step: number, relative = false): void {
    const from = this.step ?? step;
    const addsUp = relative && this.missedAt === undefined && Math.abs(step - from) === 1;
    const type = step > from ? 'advance' : 'recede';
    this.own = step;
    if (this.session.connected) void this.send(addsUp ? { type, from } : { type: 'goto', step });
    else this.miss();
  }

  /** Holds back the moves from now on, until the room has what they depend on. */
  waitFor(delivery: Promise<unknown>): void {
    this.waitingFor = delivery;
  }

  private miss(): void {
    this.missedAt ??= this.room.current?.step ?? null;
  }

  private async send(command: Command): Promise<void> {
    this.sending++;
    try {
      if (this.waitingFor) await this.waitingFor;
      const step = await this.commands.send(command);
      if (this.missedAt !== undefined) this.missedAt = step === this.own ? undefined : step;
      if (this.sending === 1) await this.ensureStateShows(step);
    } catch (error) {
      warn(`the room missed a move of the stage. ${(error as Error).message}`);
      this.miss();
      this.resendAt = Date.now() + RESEND_MS;
      setTimeout(() => this.session.update(), RESEND_MS + 1);
    }
    if (--this.sending === 0 && this.missedAt === undefined) this.own = undefined;
    this.session.update();
  }

  /**
   * Fetches the room's state if the socket has yet to bring it. A command's reply can arrive before
   * the new state, and showing the older state in between would make the deck flicker.
   */
  private async ensureStateShows(step: number): Promise<void> {
    const held = this.room.current;
    if (held?.step === step) return;
    this.room.fromReply(await this.api.json<State>('api/state', { method: 'GET' }), held);
  }
}
