/** Mutes whatever a page plays, so that only the stage is heard. */
export class Silence {
  /** Whether the viewer has asked for sound. */
  lifted = false;
  /**
   * The players that would be audible if they weren't muted here. When one pauses, it is unmuted
   * again and leaves the set.
   */
  readonly players = new Set<HTMLMediaElement>();
  readonly contexts = new Set<AudioContext>();

  constructor(private readonly found?: () => void) {
    this.cover(window);
  }

  cover(page: typeof window): void {
    const mute = (player: HTMLMediaElement) => this.mute(player);
    const suspend = (context: AudioContext) => this.suspend(context);
    const onEvent = (player: HTMLMediaElement, type?: string) => {
      const starts = player.autoplay && type !== 'volumechange';
      if (player.muted || (player.paused && !starts)) return;
      const byItsControls = player.controls && player.matches(':hover,:focus');
      if (type === 'volumechange' && byItsControls && this.players.has(player)) this.lift(true);
      else mute(player);
    };
    for (const type of ['loadstart', 'play', 'volumechange']) {
      page.addEventListener(
        type,
        ({ target }) => target instanceof page.HTMLMediaElement && onEvent(target, type),
        true,
      );
    }
    page.document.querySelectorAll<HTMLMediaElement>('video,audio').forEach((it) => onEvent(it));

    // A player that is not in the document sends no events to the window, and nor does Web Audio,
    // so the methods that start them are wrapped.
    const { play } = page.HTMLMediaElement.prototype;
    page.HTMLMediaElement.prototype.play = function () {
      mute(this);
      return play.call(this);
    };
    const node = page.AudioNode?.prototype ?? {};
    const { connect } = node;
    node.connect = function (this: AudioNode, ...args: unknown[]) {
      if (this.context instanceof page.AudioContext) suspend(this.context);
      return Reflect.apply(connect, this, args);
    };
  }

  lift(lifted: boolean): void {
    this.lifted = lifted;
    for (const player of this.players) player.muted = !lifted;
    for (const context of this.contexts) context[lifted ? 'resume' : 'suspend']().catch(() => {});
  }

  private mute(player: HTMLMediaElement): void {
    if (player.muted) return;
    player.muted = !this.lifted;
    if (this.players.has(player)) return;
    this.players.add(player);
    const release = () => {
      if (!player.paused) return;
      player.removeEventListener('pause', release);
      this.players.delete(player);
      player.muted = false;
    };
    player.addEventListener('pause', release);
    this.found?.();
  }

  private suspend(context: AudioContext): void {
    if (this.contexts.has(context)) return;
    this.contexts.add(context);
    const hold = () => context.state !== 'running' || this.lifted || context.suspend();
    context.addEventListener('statechange', hold);
    void hold();
    this.found?.();
  }
}
