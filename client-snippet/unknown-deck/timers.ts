/**
 * Traces the work that a page does in answer to a move, through its timers and messages. That tells
 * when the move is over and which changes belong to it. Running the timers early also lets a deck
 * catch up by a hundred steps without a hundred transitions.
 */
import { nextTask, OWN_MESSAGE } from '../page/wait.js';
import { MOVE_MS } from './timing.js';

interface Cause {
  /** In milliseconds after the move. */
  at: number;
  /** How many timers and messages lie between the move and this. */
  depth: number;
}

/** A longer chain is an animation. */
const DEEPEST = 12;
const FRAME_MS = 16;
/** For how many promise turns a cause lasts. A router may take dozens to answer a key. */
const PROMISE_TURNS = { timer: 8, move: 400 };
/** Enough for a `hashchange` or a message to be delivered. */
const TASKS_PER_EVENT = 4;

const timers = new Map<string, Cause & { run(): void }>();
/** The move, or the timer of it, whose code is running. */
let running: Cause | null = null;
let runEnded: Promise<void> | undefined;
/** Set while an event that the move has queued is on its way. React draws in such an event. */
let queued: { cause: Cause; delivered: Promise<void> } | null = null;
let animating = false;
let installed = false;

export async function afterTasks(): Promise<void> {
  for (let task = 0; task < TASKS_PER_EVENT; task++) await nextTask();
}

function currentCause(): Cause | null {
  const { type = '', data } = (window.event ?? {}) as Partial<MessageEvent<unknown>>;
  const isQueued = /^(message|hashchange|popstate)$/.test(type) && data !== OWN_MESSAGE;
  return running ?? (isQueued && queued ? queued.cause : null);
}

function expectEvent({ at, depth }: Cause): void {
  animating ||= depth >= DEEPEST;
  if (depth >= DEEPEST) return;
  const cause = { at, depth: depth + 1 };
  const delivered = afterTasks().then(
    () => void (queued = queued?.cause === cause ? null : queued),
  );
  queued = { cause, delivered };
}

/** Runs `act` as the work of `cause`, along with the promise turns that follow from it. */
function runAs(cause: Cause, turns: number, act: () => void): void {
  const address = location.href;
  running = cause;
  runEnded = (async () => {
    for (let turn = 0; turn < turns; turn++) await Promise.resolve();
    running = null;
    if (location.href !== address) expectEvent(cause);
  })();
  act();
}

function setTimer(
  kind: string,
  delay: number,
  callback: () => void,
  schedule: (run: () => void) => number,
  cancel: (id: number) => void,
): number {
  const { at = 0, depth = 0 } = currentCause() ?? {};
  animating ||= depth >= DEEPEST;
  // A timer that is due later than any move ends is an idle timeout or an autoplay.
  if (depth >= DEEPEST || at + delay > MOVE_MS) return schedule(callback);
  const cause = { at: at + delay, depth: depth + 1 };
  const run = () => {
    cancel(id);
    runAs(cause, PROMISE_TURNS.timer, callback);
  };
  const id = schedule(run);
  timers.set(kind + id, { ...cause, run });
  return id;
}

function install(): void {
  installed = true;
  const page: Window = window;
  const { setTimeout, clearTimeout, setInterval, requestAnimationFrame, cancelAnimationFrame } =
    page;
  // Timeouts and intervals share their ids, and either function cancels both kinds.
  page.clearTimeout = page.clearInterval = (id) => {
    timers.delete(`timeout${id}`);
    clearTimeout(id);
  };
  page.cancelAnimationFrame = (id) => {
    timers.delete(`frame${id}`);
    cancelAnimationFrame(id);
  };
  page.setTimeout = (handler, ms, ...args: unknown[]) => {
    if (!currentCause() || typeof handler !== 'function') return setTimeout(handler, ms, ...args);
    const schedule = (run: () => void) => setTimeout(run, ms);
    const callback = () => handler.apply(window, args);
    return setTimer('timeout', Number(ms) || 0, callback, schedule, page.clearTimeout);
  };
  page.requestAnimationFrame = (handler) => {
    if (!currentCause()) return requestAnimationFrame(handler);
    const callback = () => handler(performance.now());
    return setTimer('frame', FRAME_MS, callback, requestAnimationFrame, page.cancelAnimationFrame);
  };
  page.setInterval = (...args) => {
    animating ||= !!currentCause();
    return setInterval(...args);
  };
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (...args: unknown[]) {
    Reflect.apply(postMessage, this, args);
    const cause = args[0] !== OWN_MESSAGE && currentCause();
    if (cause) expectEvent(cause);
  };
}

/** Makes a move, and traces what follows from it. */
export async function tracing(act: () => void): Promise<void> {
  if (!installed) install();
  animating = false;
  runAs({ at: 0, depth: 0 }, PROMISE_TURNS.move, act);
  await runEnded;
}

/** Whether the code that is running, or has just run, was set off by a move. */
export const isTraced = () => !!currentCause();

export const hasTimers = () => timers.size > 0 || !!queued;

/** Whether the move started something that goes on frame by frame, and can't be hurried. */
export const isAnimating = () => animating;

export async function hurryTimers(): Promise<void> {
  while (hasTimers()) {
    try {
      if (queued) await queued.delivered;
      else [...timers.values()].reduce((a, b) => (b.at < a.at ? b : a)).run();
    } catch (error) {
      console.error(error);
    }
    await runEnded;
  }
}
