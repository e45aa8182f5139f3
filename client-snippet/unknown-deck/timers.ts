/**
 * Follows the timers that a page sets in answer to a move. They tell when the move is over, and
 * running them early lets a deck catch up by a hundred steps without a hundred transitions.
 */

interface Cause {
  /** In milliseconds after the move. */
  at: number;
  depth: number;
  /** Whether the move certainly caused it. Otherwise it only happened to run during the move. */
  traced: boolean;
}

interface Task extends Cause {
  /** Runs it now, instead of when it is due. */
  run(): void;
}

/**
 * A timer that is due later than this is not part of the move, but an idle timeout or an autoplay.
 */
const LONGEST_MOVE_MS = 1_600;
/** A longer chain of timers is an animation. */
const DEEPEST = 10;
const FRAME_MS = 16;
/** For how many promise turns a cause lasts. A router may take dozens to answer a key. */
const PROMISE_TURNS = { timer: 8, move: 400 };

const tasks = new Map<string, Task>();
/** Set while a move is being made. */
let move: Cause | null = null;
/** The move, or the timer of it, that the page is now answering. */
let cause: Cause | null = null;
let causeEnded: Promise<void> | undefined;
let animating = false;
let installed = false;

/**
 * Keeps `task` as the cause for some promise turns. A page that awaits a timer sets its next one
 * only a few promises later.
 */
async function keepCauseThroughPromises(task: Cause, turns: number): Promise<void> {
  cause = task;
  for (let turn = 0; turn < turns; turn++) await Promise.resolve();
  cause = move;
}

function follow(
  kind: string,
  delay: number,
  callback: () => void,
  schedule: (run: () => void) => number,
  cancel: (id: number) => void,
): number {
  const { at = 0, depth = 0, traced = false } = cause ?? {};
  animating ||= depth >= DEEPEST;
  if (depth >= DEEPEST || at + delay > LONGEST_MOVE_MS) return schedule(callback);
  const task: Task = {
    at: at + delay,
    depth: depth + 1,
    traced,
    run() {
      cancel(id);
      causeEnded = keepCauseThroughPromises(task, PROMISE_TURNS.timer);
      callback();
    },
  };
  const id = schedule(task.run);
  tasks.set(kind + id, task);
  return id;
}

function install(): void {
  installed = true;
  const page: Window = window;
  const { setTimeout, clearTimeout, setInterval, requestAnimationFrame, cancelAnimationFrame } =
    page;
  page.clearTimeout = (id) => {
    tasks.delete(`timeout${id}`);
    clearTimeout(id);
  };
  page.cancelAnimationFrame = (id) => {
    tasks.delete(`frame${id}`);
    cancelAnimationFrame(id);
  };
  page.setTimeout = (handler, ms, ...args: unknown[]) => {
    if (!cause || typeof handler !== 'function') return setTimeout(handler, ms, ...args);
    const schedule = (run: () => void) => setTimeout(run, ms);
    const callback = () => handler.apply(window, args);
    return follow('timeout', Number(ms) || 0, callback, schedule, page.clearTimeout);
  };
  page.requestAnimationFrame = (handler) => {
    if (!cause) return requestAnimationFrame(handler);
    const callback = () => handler(performance.now());
    return follow('frame', FRAME_MS, callback, requestAnimationFrame, page.cancelAnimationFrame);
  };
  page.setInterval = (...args) => {
    animating ||= !!cause;
    return setInterval(...args);
  };
}

/** Follows the timers that are set until `act` resolves. */
export async function followTimers(act: () => Promise<void>): Promise<void> {
  if (!installed) install();
  animating = false;
  cause = move = { at: 0, depth: 0, traced: false };
  try {
    await act();
  } finally {
    cause = move = null;
  }
}

/** Follows only the timers that `act` itself sets, and theirs. */
export async function answering(act: () => void): Promise<void> {
  if (!installed) install();
  animating = false;
  const ended = keepCauseThroughPromises({ at: 0, depth: 0, traced: true }, PROMISE_TURNS.move);
  act();
  await ended;
}

/** Whether the code that is running, or has just run, was set off by `answering`. */
export const isAnswer = () => !!cause?.traced;

export const hasTimers = () => tasks.size > 0;

/** Whether the move started something that goes on frame by frame, and can't be hurried. */
export const isAnimating = () => animating;

export async function hurryTimers(): Promise<void> {
  while (tasks.size) {
    try {
      [...tasks.values()].reduce((a, b) => (b.at < a.at ? b : a)).run();
    } catch (error) {
      console.error(error);
    }
    await causeEnded;
  }
}
