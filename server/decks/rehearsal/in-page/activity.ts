/** Knows when a page has come to rest after a move, and gets it there sooner. */

/** A later timer is no part of a move, but an idle timeout or an autoplay. */
const LONGEST_MOVE_MS = 1_600;
const HURRY = 12;
const QUIET_MS = 45;
const POLL_MS = 12;
const TICKS = 2;

const page: Window = window;
const { setTimeout, clearTimeout, setInterval, requestAnimationFrame } = page;
const now = performance.now.bind(performance);

const timers = new Set<number>();
/** Elements that never come to rest, such as a spinner moved by a script. */
const restless = new WeakSet<Node>();
const ticks = new WeakMap<Node, number>();
const changedAt = new Map<Node, number>();
let lastChange = now();
let hurrying = false;
let inBackground = false;
let addressAtMove = location.href;
let stirred = false;

/** Whether a repeating timer writes its text, as in a clock. */
export const isTicking = (element: Element): boolean => (ticks.get(element) ?? 0) >= TICKS;

export const hasStirred = (): boolean => stirred || location.href !== addressAtMove;

function note(records: MutationRecord[]): void {
  for (const { target, attributeName, oldValue } of records) {
    const isSame = attributeName && (target as Element).getAttribute(attributeName) === oldValue;
    if (isSame || restless.has(target)) continue;
    changedAt.set(target, (lastChange = now()));
    stirred = true;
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
  addEventListener('scroll', () => ((lastChange = now()), (stirred = true)), true);

  page.setInterval = (handler, ms, ...args: unknown[]) =>
    typeof handler === 'function'
      ? setInterval(() => runInBackground(() => handler.apply(page, args)), ms)
      : setInterval(handler, ms);
  page.clearTimeout = (id) => {
    timers.delete(Number(id));
    clearTimeout(id);
  };
  page.setTimeout = (handler, ms = 0, ...args: unknown[]) => {
    if (typeof handler !== 'function') return setTimeout(handler, ms);
    const callback = () => handler.apply(page, args);
    if (!hurrying || inBackground || ms > LONGEST_MOVE_MS) {
      // Short ones are a loader's or an engine's own work, and not a clock.
      return setTimeout(ms >= 100 && inBackground ? () => runInBackground(callback) : callback, ms);
    }
    const id = setTimeout(() => {
      timers.delete(id);
      callback();
    }, ms / HURRY);
    timers.add(id);
    return id;
  };
}

export function beginMove(hurry: boolean): void {
  hurrying = hurry;
  stirred = false;
  addressAtMove = location.href;
  changedAt.clear();
}

/** True if it ended any. */
function finishAnimations(root: DocumentOrShadowRoot): boolean {
  const running = root
    .getAnimations()
    .filter(({ playState, timeline }) => playState === 'running' && timeline?.currentTime)
    .filter(({ effect, playbackRate }) => {
      const end = effect?.getComputedTiming().endTime;
      // A long one counts down to something, such as an autoplay.
      return playbackRate && typeof end === 'number' && end <= 5_000;
    });
  for (const animation of running) animation.finish();
  return running.length > 0;
}

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const nextFrame = () => Promise.race([new Promise(requestAnimationFrame), sleep(200)]);

export async function untilAtRest(limitMs: number): Promise<void> {
  const start = now();
  lastChange = Math.max(lastChange, start - QUIET_MS / 2);
  for (;;) {
    await nextFrame();
    const isAnimated = finishAnimations(document);
    if (!isAnimated && timers.size === 0 && now() - lastChange >= QUIET_MS) break;
    if (now() - start > limitMs) {
      for (const [node, at] of changedAt) if (now() - at < 2 * QUIET_MS) restless.add(node);
      break;
    }
    await sleep(POLL_MS);
  }
  // A chain of timers that is still going is not waited for again.
  timers.clear();
  hurrying = false;
}
