import type { State } from '../../protocol/messages.js';
import { nextShown } from '../../protocol/shown.js';
import type { Cause } from '../follower.js';
import { directionOf } from '../keys.js';
import { load } from '../load.js';
import { Badge } from '../overlays/badge.js';
import { blackoutOn } from '../overlays/blackout.js';
import { stopAutoplay } from '../page/autoplay.js';
import { one } from '../page/dom.js';
import { Silence } from '../page/silence.js';
import type { RoleController } from '../role.js';
import type { DeckSession } from '../session.js';
import { StepReport } from './step-report.js';
import { syncButtons } from './sync-buttons.js';

/**
 * Why a viewer isn't following. One who paged while the server was unreachable follows again as
 * soon as it is back.
 */
type Alone = 'paged' | 'paged-offline' | 'switched-off';

const LOCKED = 'The presenter has locked the slides';
const NOT_SHOWN = 'That slide hasn’t been shown yet';

/** Somebody in the audience: follows the room, unless they have paged away. */
export class Viewer implements RoleController {
  readonly name = 'viewer';
  readonly silence: Silence;
  private soundOffered?: Promise<void>;
  private alone: Alone | null = null;
  private seen: State | undefined;
  private timerStopped = false;
  private knownLastStep: number | undefined;
  /** Where the deck was last allowed to be, which tells the direction of the next move. */
  private allowedStep = 1;
  private readonly badge: Badge;
  private readonly stepReport: StepReport;
  private readonly setBlackout: (on: boolean) => void;
  private readonly labelButtons = syncButtons(() =>
    this.choose(this.alone ? null : 'switched-off'),
  );

  constructor(private readonly session: DeckSession) {
    this.setBlackout = blackoutOn(session.layer);
    this.badge = new Badge(session.layer, () => this.choose(null));
    this.stepReport = new StepReport(session);
    this.silence = new Silence(() => this.offerSound());
  }

  get following(): boolean {
    return !this.alone;
  }

  update(): void {
    const { state, follower, connected } = this.session;
    // The link also fetches states while its socket is down.
    const isReachable = connected || state !== this.seen;
    const rejoins = isReachable && this.alone === 'paged-offline';
    if (rejoins || this.rules?.browsing === 'locked') this.alone = null;

    if (follower && !this.timerStopped) {
      // A viewer's deck must not advance by itself. The stage's timer moves the room, and it
      // follows.
      follower.deck.modes?.stopTimer?.();
      stopAutoplay((run) => follower.isMovedBy(run));
      this.timerStopped = true;
    }
    if (follower && state?.lastStep && state.lastStep !== this.knownLastStep) {
      this.knownLastStep = state.lastStep;
      if (follower.deck.lastStep() !== state.lastStep) follower.deck.outlineChanged?.();
    }
    if (state && follower && isReachable) {
      this.seen = state;
      if (!this.alone) follower.show(state.step);
      else if (follower.target) follower.show(this.nearestAllowed(follower.target));
      this.allowedStep = follower.target ?? 1;
    }
    this.setBlackout(this.rules?.blackout ?? false);
    this.labelButtons(this.following);
    if (!this.soundOffered && one('iframe')) this.offerSound();
    if (connected) this.badge.show(this.alone || !state ? 'alone' : 'live');
    else this.badge.show(state ? 'reconnecting' : 'connecting');
    this.stepReport.update();
  }

  moved(cause: Cause): void {
    const { state, follower, connected } = this.session;
    if (cause === 'page') this.timerStopped = false;
    if (cause !== 'person' || !follower) return;
    const { shown } = follower;
    if (this.rules?.browsing === 'locked') return this.badge.say(LOCKED);
    const step = shown && this.nearestAllowed(shown);
    if (step !== shown) this.badge.say(NOT_SHOWN);
    if (this.alone === 'switched-off' || (shown ?? 0) > this.limit) return;
    if (step === state?.step) this.alone = null;
    else this.alone ??= connected ? 'paged' : 'paged-offline';
  }

  /**
   * Blocks the usual paging keys where browsing isn't allowed, so that the next slide doesn't even
   * flash. Moves that are made in other ways are undone afterwards.
   */
  takesKey({ key, shiftKey }: KeyboardEvent): boolean {
    const direction = shiftKey ? undefined : directionOf(key);
    const { follower } = this.session;
    if (!direction || !follower) return false;
    follower.check();
    const locked = this.rules?.browsing === 'locked';
    const refused = locked || (follower.target ?? 0) + direction > this.limit;
    if (refused) this.badge.say(locked ? LOCKED : NOT_SHOWN);
    return refused;
  }

  /** The room's rules for browsing and blackout. None apply while the server is unreachable. */
  private get rules() {
    return this.session.connected ? this.session.state : undefined;
  }

  private get limit(): number {
    return this.rules?.browsing === 'shown' ? this.rules.furthest : Infinity;
  }

  /** A viewer who pages into steps that the speaker skipped is taken on to the next shown step. */
  private nearestAllowed(step: number): number {
    const { rules } = this;
    if (rules?.browsing !== 'shown') return step;
    return nextShown(rules, step, step - this.allowedStep) || rules.furthest;
  }

  private offerSound(): void {
    const { api, layer } = this.session;
    this.soundOffered ??= load(api.server, 'sound').then((it) =>
      it.offerSound(this.silence, layer),
    );
  }

  private choose(alone: Alone | null): void {
    this.alone = alone;
    if (!alone) this.session.roomPage.rejoin();
    this.seen = undefined;
    if (this.rules?.browsing === 'locked') this.badge.say(LOCKED);
    this.session.update();
  }
}
