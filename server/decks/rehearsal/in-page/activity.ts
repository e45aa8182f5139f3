/** Tells when a page has come to rest after a move, and speeds up its timers and animations. */

/**
 * A timer that is due later than this is not part of a move, but an idle timeout or an autoplay.
 */
const LONGEST_MOVE_MS = 1_600;
const SPEED_UP = 12;
const QUIET_MS = 45;
const POLL_MS = 12;
const TICKS = 2;

const page: Window = window;
const { setTimeout, clearTimeout, setInterval, requestAnimationFrame } = page;
const now = performance.now.bind(performance);

const timers = new Set<number>();
/** The timers that were set during a tracked move, and have not run yet. */
const tracked = new Map<number, { callback: () => void; dueAt: number }>();
/** Elements that never come to rest, such as a spinner moved by a script. */
const neverAtRest = new WeakSet<Node>();
const ticks = new WeakMap<Node, number>();
const changedAt = new Map<Node, number>();
let lastChange = now();
let hurrying = false;
let tracking = false;
let inBackground = false;
let addressAtMove = location.href;
let hasChanged = false;

/** Whether a repeating timer writes its text, as in a clock. */
export const isTicking = (element: Element): boolean => (ticks.get(element) ?? 0) >= TICKS;

export const hasChangedSinceMove = (): boolean => hasChanged || location.href !== addressAtMove;

function note(records: MutationRecord[]): void {
  for (const { target, attributeName, oldValue } of records) {
    const isSame = attributeName && (target as Element).getAttribute(attributeName) === oldValue;
    if (isSame || neverAtRest.has(target)) continue;
    changedAt.set(target, (lastChange = now()));
    hasChanged = true;
  }
}

const observer = new MutationObserver(note);

/** Runs the callback of a timer that no move has caused. */
function runInBackground(callback: () => void): void {
  note(observer.takeRecords());
  inBackground = true;
  try {
    callback();
  } finally {
    inBackground = false;
    const records = observer.takeRecords();
    note(records);
    const written = records.flatMap(({ type, target }) =>
      type === 'attributes' ? [] : [(type === 'childList' ? target : target.parentNode) ?? target],
    );
    for (const node of new Set(written)) ticks.set(node, (ticks.get(node) ?? 0) + 1);
  }
}

export function watchActivity(): void {
  observer.observe(document, {
    subtree: true,
    childList: true,
    characterData: true,
    attributeOldValue: true,
  });
  addEventListener('scroll', () => ((lastChange = now()), (hasChanged = true)), true);

  page.setInterval = (handler, ms, ...args: unknown[]) =>
    typeof handler === 'function'
      ? setInterval(() => runInBackground(() => handler.apply(page, args)), ms)
      : setInterval(handler, ms);
  page.clearTimeout = (id) => {
    timers.delete(Number(id));
    tracked.delete(Number(id));
    clearTimeout(id);
  };
  page.setTimeout = (handler, ms = 0, ...args: unknown[]) => {
    if (typeof handler !== 'function') return setTimeout(handler, ms);
    const callback = () => handler.apply(page, args);
    if (tracking && !inBackground && ms <= LONGEST_MOVE_MS) {
      const id = setTimeout(() => runTracked(id), ms);
      tracked.set(id, { callback, dueAt: now() + ms });
      return id;
    }
    if (!hurrying || inBackground || ms > LONGEST_MOVE_MS) {
      // A long timer that a background timer sets is background too. A short one is more likely a
      // loader's or an engine's own work than a clock.
      return setTimeout(ms >= 100 && inBackground ? () => runInBackground(callback) : callback, ms);
    }
    const id = setTimeout(() => {
      timers.delete(id);
      callback();
    }, ms / SPEED_UP);
    timers.add(id);
    return id;
  };
}

export function beginMove(hurry: boolean): void {
  hurrying = hurry;
  hasChanged = false;
  addressAtMove = location.href;
  changedAt.clear();
}

function runTracked(id: number): void {
  const timer = tracked.get(id);
  page.clearTimeout(id);
  timer?.callback();
}

/** Begins a move that a driver makes. Timers keep their pace, since the driver times the deck. */
export function trackMove(): void {
  beginMove(false);
  tracking = true;
}

/** Once the driver has arrived, the timers that its move has set run early, and are waited for. */
export function hurryMove(): void {
  tracking = false;
  hurrying = true;
  for (const [id, { dueAt }] of tracked) {
    timers.add(id);
    setTimeout(() => runTracked(id), (dueAt - now()) / SPEED_UP);
  }
}

/** Jumps running animations to their end, and returns whether there were any. */
function finishAnimations(root: DocumentOrShadowRoot): boolean {
  const running = root
    .getAnimations()
    .filter(({ playState, timeline }) => playState === 'running' && timeline?.currentTime)
    .filter(({ effect, playbackRate }) => {
      const end = effect?.getComputedTiming().endTime;
      // A long animation is left to run, since it usually counts down to something, such as an
      // autoplay.
      return playbackRate && typeof end === 'number' && end <= 5_000;
    });
  for (const animation of running) animation.finish();
  return running.length > 0;
}

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const nextFrame = () => Promise.race([new Promise(requestAnimationFrame), sleep(200)]);

export async function untilAtRest(limitMs: number): Promise<void> {
  const start = now();
  lastChange = Math.max(lastChange, start - QUIET_MS / 2);
  for (;;) {
    await nextFrame();
    const isAnimated = finishAnimations(document);
    if (!isAnimated && timers.size === 0 && now() - lastChange >= QUIET_MS) break;
    if (now() - start > limitMs) {
      for (const [node, at] of changedAt) if (now() - at < 2 * QUIET_MS) neverAtRest.add(node);
      break;
    }
    await sleep(POLL_MS);
  }
  // A chain of timers that is still going is not waited for again.
  timers.clear();
  hurrying = false;
}
