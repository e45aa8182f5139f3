import { Store } from '../../browser/store.js';
import { KeepAwakeVideo } from './video.js';

const TICK_MS = 1_000;
/** Long enough for a paused video to start again without a warning flashing by. */
const WARN_AFTER_MS = 2_000;
const AWAKE = 'The screen stays awake.';
const UNTOUCHED = 'Touch the screen once to keep it awake.';
const REFUSED = 'The remote can’t keep the screen awake. Tap once, or turn off auto-lock.';
const IMPOSSIBLE = 'The remote can’t keep the screen awake. Turn off auto-lock.';

/** Whether the screen stays awake, as a sentence for the menu. */
export const awakeStatus = new Store(UNTOUCHED);
/** A sentence for the pad while the screen can't be kept awake. */
export const awakeWarning = new Store('');

/** Holds a Wake Lock, or plays a video where that is refused or missing, as on plain HTTP. */
export function keepScreenAwake(): void {
  const video = new KeepAwakeVideo(report);
  let lock: WakeLockSentinel | undefined;
  const cannot = video.isPossible ? REFUSED : IMPOSSIBLE;
  let isAsking = false;
  let isTouched = false;
  let awakeAt = performance.now();

  const isAwake = () => (lock !== undefined && !lock.released) || video.isPlaying;

  function report(): void {
    if (isAwake() || document.hidden) awakeAt = performance.now();
    const warns = isTouched && performance.now() - awakeAt > WARN_AFTER_MS;
    awakeStatus.set(isAwake() ? AWAKE : isTouched ? cannot : UNTOUCHED);
    awakeWarning.set(warns ? cannot : '');
  }

  async function ask(): Promise<void> {
    if ('wakeLock' in navigator) {
      if (isAsking) return;
      isAsking = true;
      lock = await navigator.wakeLock.request('screen').catch(() => undefined);
      isAsking = false;
      lock?.addEventListener('release', report);
    }
    if (lock) video.stop();
    else await video.play().catch(() => undefined);
    report();
  }

  function check(): void {
    report();
    if (!isAwake() && !document.hidden) void ask();
  }

  // In a low-power mode, some phones allow the lock or the video only in answer to a touch.
  const touched = () => {
    isTouched = true;
    check();
  };
  for (const type of ['touchend', 'click', 'keyup']) addEventListener(type, touched, true);
  document.addEventListener('visibilitychange', check);
  setInterval(() => {
    video.tick();
    check();
  }, TICK_MS);
  check();
}
