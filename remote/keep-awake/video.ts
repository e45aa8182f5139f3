import { keepAwakeSource } from './source.js';

const STALLED_AFTER_TICKS = 3;

/** Keeps the screen on where there is no Wake Lock. */
export class KeepAwakeVideo {
  private readonly video = document.createElement('video');
  private readonly source = keepAwakeSource();
  private timeAtLastTick = -1;
  private ticksStill = 0;

  constructor(onChange: () => void) {
    Object.assign(this.video, { playsInline: true, disablePictureInPicture: true });
    this.video.setAttribute('aria-hidden', 'true');
    // Chrome counts only a video that is on screen.
    this.video.style.cssText =
      'position:fixed;top:0;left:0;width:2px;height:2px;pointer-events:none';
    for (const type of ['playing', 'pause', 'ended', 'error']) {
      this.video.addEventListener(type, onChange);
    }
  }

  get isPossible(): boolean {
    return this.source !== undefined;
  }

  get isPlaying(): boolean {
    const { paused, ended, videoWidth } = this.video;
    return !paused && !ended && videoWidth > 0 && !this.needsLoading;
  }

  private get needsLoading(): boolean {
    const { isConnected, error, srcObject } = this.video;
    const hasStreamEnded = (srcObject as MediaStream | null)?.active === false;
    return (
      !isConnected || error !== null || hasStreamEnded || this.ticksStill >= STALLED_AFTER_TICKS
    );
  }

  /** Asks the browser to play. Whether it does shows in `isPlaying`. */
  async play(): Promise<void> {
    if (!this.source) return;
    if (this.needsLoading) {
      this.ticksStill = 0;
      document.body.append(this.video);
      this.source.load(this.video);
    }
    await this.video.play();
  }

  /** Notes whether the video has moved since the last time. */
  tick(): void {
    const { currentTime, paused } = this.video;
    this.ticksStill = !paused && currentTime === this.timeAtLastTick ? this.ticksStill + 1 : 0;
    this.timeAtLastTick = currentTime;
    if (!paused) this.source?.feed?.();
  }

  stop(): void {
    this.video.pause();
    this.video.remove();
  }
}
