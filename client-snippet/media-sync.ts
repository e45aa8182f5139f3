import type { Media } from '../protocol/messages.js';
import type { Deck } from './deck/deck.js';

const CHECK_MS = 250;
const PLAYING_SLACK_S = 0.5;
const PAUSED_SLACK_S = 0.05;
/**
 * Engines start and stop media as a slide comes in, so the room's state is enforced for this long.
 * After that, a pause or a start is taken to be the user's wish.
 */
const ENFORCE_MS = 2_000;

export const mediaIn = (deck: Deck) => [
  ...deck.content().querySelectorAll<HTMLMediaElement>('video,audio'),
];

export interface MediaSyncOptions {
  /** The clock that `Media.at` is on. */
  now(): number;
  /** False while the deck is on its way to the room's slide. */
  ready(): boolean;
  wantsSound(): boolean;
  /** The browser allows no sound until somebody clicks or presses a key. */
  soundBlocked?(blocked: boolean): void;
}

/** Keeps one of the slide's recordings where the room's is. */
export class MediaSync {
  private media: Media | null = null;
  private held: { player: HTMLMediaElement; mutedByUs: boolean } | undefined;
  private enforceUntil = 0;
  private blocked = false;
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly deck: Deck,
    private readonly options: MediaSyncOptions,
  ) {
    // Phones pause what plays in a hidden tab.
    document.addEventListener('visibilitychange', () => this.enforce());
    const onGesture = ({ isTrusted }: Event) => {
      if (!isTrusted || !this.blocked) return;
      this.setBlocked(false);
      this.enforce();
    };
    for (const type of ['pointerup', 'keydown']) addEventListener(type, onGesture, true);
  }

  set(media: Media | null): void {
    if (JSON.stringify(media) === JSON.stringify(this.media)) return this.check();
    this.media = media;
    clearInterval(this.timer);
    if (media) this.timer = setInterval(() => this.check(), CHECK_MS);
    this.enforce();
  }

  private enforce(): void {
    this.enforceUntil = Date.now() + ENFORCE_MS;
    this.check();
  }

  private check(): void {
    const { media, options } = this;
    if (media && !options.ready()) return;
    const player = media ? mediaIn(this.deck)[media.index] : undefined;
    if (player !== this.held?.player) this.hold(player);
    if (!media || !player) return;

    if (player.readyState === player.HAVE_NOTHING) this.enforceUntil = Date.now() + ENFORCE_MS;
    const isEnforcing = Date.now() < this.enforceUntil;
    if (!isEnforcing && (player.paused || !media.playing)) return;

    const { time, playing } = this.due(media, player);
    const slack = playing ? PLAYING_SLACK_S : PAUSED_SLACK_S;
    // Seeking again while one is buffering would never let it play.
    const settled =
      !player.seeking && (player.paused || player.readyState > player.HAVE_CURRENT_DATA);
    if (settled && Math.abs(player.currentTime - time) > slack) player.currentTime = time;
    if (!isEnforcing) return;
    this.setMuted(this.blocked || !options.wantsSound());
    if (!playing) player.pause();
    else if (player.paused) this.play(player);
  }

  private due(media: Media, { duration, loop, playbackRate }: HTMLMediaElement) {
    const elapsed = media.playing ? Math.max(0, this.options.now() - media.at) / 1000 : 0;
    const time = media.time + elapsed * playbackRate;
    if (!(time >= duration)) return { time, playing: media.playing };
    return loop
      ? { time: time % duration, playing: media.playing }
      : { time: duration, playing: false };
  }

  private play(player: HTMLMediaElement): void {
    player.play().catch(({ name }: Error) => {
      if (name !== 'NotAllowedError' || this.blocked) return;
      this.setBlocked(true);
      this.enforce();
    });
  }

  private setBlocked(blocked: boolean): void {
    this.blocked = blocked;
    if (this.options.wantsSound()) this.options.soundBlocked?.(blocked);
  }

  /** Mutes or unmutes the player, but never unmutes one that something else has muted. */
  private setMuted(muted: boolean): void {
    const { held } = this;
    if (held && (muted ? !held.player.muted : held.mutedByUs)) {
      held.player.muted = held.mutedByUs = muted;
    }
  }

  private hold(player: HTMLMediaElement | undefined): void {
    this.held?.player.pause();
    this.setMuted(false);
    this.held = player && { player, mutedByUs: false };
    if (!player) return;
    player.preload = 'auto';
    // Without this, an iPhone plays the video in full screen.
    player.setAttribute('playsinline', '');
    this.enforceUntil = Date.now() + ENFORCE_MS;
  }
}
