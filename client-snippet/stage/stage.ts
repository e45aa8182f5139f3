import type { Api } from '../../browser/api.js';
import { Commands } from '../../browser/commands.js';
import type { Problem } from '../../protocol/messages.js';
import { positionOf } from '../../protocol/steps.js';
import type { Cause, Follower } from '../follower.js';
import { isForDeck } from '../keys.js';
import { lazily, load } from '../load.js';
import { press } from '../page/key-presses.js';
import type { RoleController } from '../role.js';
import type { DeckSession } from '../session.js';
import { BLANK_KEYS, Clicker, type Direction } from './clicker.js';
import { Dismissal } from './dismissal.js';
import { leaveFullscreen, takeBackFocus } from './leave-slide.js';
import { OutlineSender } from './outline.js';
import { removeCodeFromAddress } from './pair.js';
import { StageBlackout } from './stage-blackout.js';
import { pageSender } from './stage-page.js';
import { StageStep } from './stage-step.js';

/** Engines share no event for a move, a pause or an overview, so the stage polls for them. */
const POLL_MS = 40;
/**
 * A move that no input caused may be the engine copying another window's move, which the room is
 * about to announce. So it is only reported after this long.
 */
const ECHO_WAIT_MS = 30;
/** How long after a resize, or a change of driver, the deck may slip from its step by itself. */
const SLIP_MS = 600;

/** The deck on the projector. It gets every input first, and the room follows what it then shows. */
export class Stage implements RoleController {
  readonly name = 'stage';
  readonly strayed: () => void;
  private readonly position: StageStep;
  private readonly outline: OutlineSender;
  private readonly blackout: StageBlackout;
  private readonly linkDismissal: Dismissal;
  private readonly boardDismissal: Dismissal;
  private readonly showLink: (url: string | null, needed: unknown) => void;
  private readonly watch = setInterval(() => this.poll(), POLL_MS);
  private clicker: Clicker | undefined;
  /** The step that the deck and the room last agreed on. */
  private applied: number | undefined;
  /** A move that was made in the deck, and that the room has not yet been told of. */
  private unreported: { cause: Cause; at: number } | undefined;
  /** True while the deck is carrying out a move that the room made. */
  private isArriving = false;
  private hasHeardRoom = false;
  private content: Element | undefined;
  private engine: string | undefined;
  private slipsUntil = 0;

  constructor(
    private readonly session: DeckSession,
    api: Api,
    private readonly onUnpaired: (problem: Problem) => void,
  ) {
    const { layer } = session;
    // A page that an earlier release started has a link that sends no commands.
    const link = () => ('sendCommand' in session.link ? session.link : undefined);
    const commands = new Commands(api, link);
    this.strayed = pageSender(session, commands);
    this.position = new StageStep(session, api, commands);
    this.outline = new OutlineSender(session, commands);
    this.blackout = new StageBlackout(session, commands);
    this.linkDismissal = new Dismissal('link', session, commands, () => this.updateLink());
    this.boardDismissal = new Dismissal('board', session, commands, () => session.update());
    this.showLink = lazily(async () => (await load(api.server, 'audience-link')).linkOn(layer));
    addEventListener('resize', () => (this.slipsUntil = Date.now() + SLIP_MS));
  }

  get following(): boolean {
    const { own } = this.position;
    const { step, slide } = this.session.state ?? {};
    const { slides } = this.outline;
    if (own === undefined || own === step) return true;
    return slides.length > 0 && positionOf(slides, own).index + 1 === slide;
  }

  get hidesBoard(): boolean {
    return this.boardDismissal.hides(this.board);
  }

  update(): void {
    const { follower } = this.session;
    this.position.update();
    if (follower) this.apply(follower);
    this.blackout.update();
    this.updateLink();
    this.outline.update();
    removeCodeFromAddress();
  }

  moved(cause: Cause): void {
    const { follower } = this.session;
    if (!follower) return;
    this.noticeNewDriver(follower);
    if (cause !== 'person' && Date.now() < this.slipsUntil) this.applied = undefined;
    else this.unreported = { cause, at: Date.now() };
    this.tellRoom(follower);
  }

  pagedTo(step: number): void {
    this.position.update();
    this.applied = step;
    this.position.move(step);
  }

  takesKey(event: KeyboardEvent): boolean {
    const { follower } = this.session;
    if (!follower || !isForDeck(event)) return false;
    if (event.key === 'Escape' && this.link) {
      this.linkDismissal.dismiss(this.link);
      return true;
    }
    if (event.key === 'Escape' && this.board && !this.hidesBoard) {
      this.boardDismissal.dismiss(this.board);
      return true;
    }
    // An earlier release's drivers don't report the engine's pause, so the engine must not get the
    // keys that would pause it.
    if (!Reflect.has(follower.deck, 'modes') && BLANK_KEYS.includes(event.key)) {
      if (!event.repeat) this.blackout.set(!this.blackout.on);
      return true;
    }
    const clicker = this.clickerOf(follower);
    const direction = clicker.directionOf(event);
    if (direction) {
      this.uncover();
      this.session.update();
    }
    // The deck is still on its way to the room's step, so the key is counted from that step
    // instead.
    if (direction && follower.moving && this.page(follower, [direction])) {
      event.preventDefault();
      return true;
    }
    clicker.watch(event);
    return false;
  }

  unpaired(problem: Problem): void {
    clearInterval(this.watch);
    this.blackout.remove();
    this.showLink(null, false);
    this.onUnpaired(problem);
  }

  /** The address whose QR code is on screen. */
  private get link(): string | null {
    const link = this.session.state?.link ?? null;
    return this.linkDismissal.hides(link) || this.blackout.on ? null : link;
  }

  /** Names the board that the room has up. */
  private get board(): string | undefined {
    const { slide, board } = this.session.state ?? {};
    return board ? `${slide} ${board}` : undefined;
  }

  private updateLink(): void {
    if (this.session.role === this) this.showLink(this.link, this.link);
  }

  private clickerOf(follower: Follower): Clicker {
    return (this.clicker ??= new Clicker(follower, {
      page: (directions) => void this.page(follower, directions),
      blank: () => this.blackout.set(!this.blackout.on),
    }));
  }

  private poll(): void {
    const { follower, left } = this.session;
    if (!follower || left) return;
    this.noticeNewDriver(follower);
    this.clickerOf(follower).check();
    if (this.tellRoom(follower)) this.session.update();
    this.blackout.update();
    this.updateLink();
    this.outline.update();
  }

  private noticeNewDriver({ deck }: Follower): void {
    if (this.engine && this.engine !== deck.engine) this.slipsUntil = Date.now() + SLIP_MS;
    this.engine = deck.engine;
  }

  /** Brings the deck to the room's step. That never sends a command. */
  private apply(follower: Follower): void {
    const { deck } = follower;
    const { step } = this.position;
    if (step !== undefined && step !== this.applied) {
      const isMove = this.applied !== undefined;
      this.applied = step;
      this.unreported = undefined;
      if (isMove && deck.modes?.inOverview?.()) deck.modes.closeOverview?.();
      // Engines that stop their autoplay at a key press do so for any key. This one has no other
      // effect. The room's first state is nobody's swipe, even if the deck has run ahead of it.
      const isSwipe = isMove && this.hasHeardRoom && step !== follower.target;
      if (isSwipe && deck.modes?.stopTimer) press('Unidentified');
      this.isArriving ||= isMove && step !== follower.target;
      this.clickerOf(follower).movedByRoom(step);
      follower.show(step);
    }
    this.hasHeardRoom ||= this.session.state !== undefined;
    if (follower.moving) return;
    const content = deck.content();
    if (this.isArriving || (this.content && content !== this.content)) leaveFullscreen(content);
    if (this.isArriving) takeBackFocus(content, this.content);
    this.content = content;
    this.isArriving = false;
  }

  /** Returns whether the deck's own move has now been dealt with. */
  private tellRoom({ deck, shown, moving }: Follower): boolean {
    const { unreported, position } = this;
    if (!unreported || !shown || moving || deck.passive || deck.modes?.inOverview?.()) return false;
    if (unreported.cause !== 'person' && Date.now() < unreported.at + ECHO_WAIT_MS) return false;
    this.unreported = undefined;
    this.applied = shown;
    // If slides have been added, the steps have new numbers, so the room needs the outline first.
    const renumbered = this.outline.sendIfChanged(deck);
    if (renumbered) position.waitFor(renumbered);
    else if (shown === position.step) return true;
    if (unreported.cause === 'person') this.uncover();
    // Only a person's move is relative. Otherwise two stages' timers would each advance the room.
    position.move(shown, unreported.cause === 'person' && !renumbered);
    return true;
  }

  /**
   * Moves the room for keys that the deck did not handle. Returns false if it must be left to the
   * deck.
   */
  private page(follower: Follower, directions: Direction[]): boolean {
    const { deck } = follower;
    // Without a driver, going back can take a reload, which a page doesn't survive offline.
    const mayReload = !this.session.connected && (deck.mayReload || !this.outline.slides.length);
    if (mayReload || this.blackout.byEngine || deck.modes?.inOverview?.()) return false;
    const last = deck.lastStep() ?? Infinity;
    let step = Math.min(last, follower.target ?? this.position.step ?? follower.shown ?? 1);
    for (const direction of directions) {
      const from = step;
      step = Math.max(1, Math.min(last, from + direction));
      if (step !== this.position.step) this.position.move(step, from === this.position.step);
    }
    this.session.update();
    return true;
  }

  /**
   * Takes down the QR code and the board, and a blackout if the server is unreachable. The talk
   * must be able to go on when the phone or the server has died.
   */
  private uncover(): void {
    const { connected, state } = this.session;
    if (!connected) this.blackout.set(false);
    if (state?.link) this.linkDismissal.dismiss(state.link);
    if (this.board) this.boardDismissal.dismiss(this.board);
  }
}
