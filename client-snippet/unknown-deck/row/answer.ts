/** Uses a control once, and tells what the row did about it. */
import { nextTask, sleep, until } from '../../page/wait.js';
import type { Control } from '../controls.js';
import { finishAnimations, selfChanging } from '../snapshot.js';
import { afterTasks, expectChanges } from '../observe.js';
import { noticingSmoothScroll } from '../scrolling.js';
import { answering, hasTimers, hurryTimers, isAnimating, isAnswer } from '../timers.js';
import { changesBetween, elementOf, markupOf, type Build } from './builds.js';
import type { Row, RowSlide } from './row.js';

/** A transition that somebody is watching gets this long before it is hurried. */
const TRANSITION_MS = 700;
const QUIET_MS = 120;
const LONGEST_MOVE_MS = 1_500;
const FRAME_MS = 50;

const EVERYTHING = { subtree: true, childList: true, characterData: true, attributes: true };

export interface Answer {
  /** Another slide is shown. */
  turned: boolean;
  /** What changed in the slide that was shown before. */
  build: Build;
  /** The change can't be traced to the press, as when it came after a request or an animation. */
  late: boolean;
}

export interface Pace {
  /** Whether nobody needs to see the move. */
  hurried(): boolean;
  /** How long to wait for a deck that does nothing at first. */
  responseWaitMs(wasHandled: boolean): number;
  /** Whether a change that came late may still be taken for a build. */
  trustsLate(wasHandled: boolean): boolean;
  /** True as soon as the move is plainly made, so that there is nothing to wait for. */
  arrived(): boolean;
}

/**
 * Waits two frames, because scroll, intersection and transition events are only delivered with a
 * frame.
 */
async function afterFrames(): Promise<void> {
  if (document.hidden) return;
  const frame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  await Promise.race([frame().then(frame), sleep(4 * FRAME_MS)]);
  await nextTask();
}

/** Watches one slide, and tells the press's own changes from those of its clocks and animations. */
function watch(slide: RowSlide) {
  const seen = { answers: new Set<Node>(), others: new Set<Node>(), changedAt: 0 };
  const onScroll = () => (seen.changedAt = performance.now());
  const observer = new MutationObserver((records) => {
    for (const { target, addedNodes, removedNodes } of records) {
      const element = target instanceof Text ? (target.parentNode ?? target) : target;
      const isNear = slide.element.contains(element) || element.contains(slide.element);
      if (!isNear && slide.element.isConnected) continue;
      if (!isAnswer() && selfChanging.has(element)) continue;
      seen.changedAt = performance.now();
      const changed = isAnswer() ? seen.answers : seen.others;
      changed.add(element);
      const hasElements = [...addedNodes, ...removedNodes].some((node) => node instanceof Element);
      if (hasElements)
        (element as Element).querySelectorAll('*').forEach((part) => changed.add(part));
    }
  });
  observer.observe(document.documentElement, EVERYTHING);
  addEventListener('scroll', onScroll, true);
  const done = expectChanges();
  const stop = () => {
    observer.disconnect();
    removeEventListener('scroll', onScroll, true);
    done();
  };
  return { seen, stop };
}

export async function answerTo(control: Control, row: Row, pace: Pace): Promise<Answer> {
  // A deck may ignore its keys until its last transition is over.
  await hurryTimers();
  finishAnimations();
  const slide = row.shown();
  if (!slide) return { turned: false, build: [], late: false };
  const [before, address] = [markupOf(slide.element), location.href];
  const { seen, stop } = watch(slide);

  const unseen = () => pace.hurried() || document.hidden;
  const turned = () => (row.shown() ?? slide) !== slide;
  const changesTo = (...changed: Set<Node>[]) =>
    changed.some(({ size }) => size)
      ? changesBetween(before, markupOf(slide.element)).filter(([fact]) => {
          const element = elementOf(fact, slide.element);
          return !element || changed.some((nodes) => nodes.has(element));
        })
      : [];
  const turn = (late: boolean) => ({ turned: true, build: changesTo(seen.answers), late });
  async function untilStill() {
    seen.changedAt = performance.now();
    await until(() => performance.now() - seen.changedAt > QUIET_MS, LONGEST_MOVE_MS);
  }

  try {
    let wasHandled = false;
    const scrolling = await noticingSmoothScroll(async () => {
      await answering(() => (wasHandled = control.use()));
      // A new address means that `hashchange` is still to come. Waiting for tasks, and not for a
      // frame, keeps the steps that are only passed through from being painted.
      if (location.href !== address) await afterTasks();
      await until(() => !hasTimers() || unseen() || pace.arrived() || turned(), TRANSITION_MS);
      if (unseen() || !(pace.arrived() || turned())) await hurryTimers();
    }, unseen);
    if (scrolling === 'smooth') await untilStill();
    if (scrolling) await afterFrames();
    const byAddress = () => location.href !== address;
    if (turned()) return turn(!seen.answers.size && !scrolling && !byAddress());
    if (pace.arrived()) return { turned: false, build: changesTo(seen.answers), late: false };

    // The slide may be animating out, and the next one will appear only when that has ended.
    if (isAnimating()) await untilStill();
    const isRunning = () => document.getAnimations().some(isUnderWay);
    if (seen.answers.size && isRunning()) {
      await until(() => unseen() || !isRunning(), TRANSITION_MS);
      finishAnimations();
      await afterFrames();
    }
    const build = byAddress() ? changesTo(seen.answers, seen.others) : changesTo(seen.answers);
    if (!row.shown()) await until(() => row.shown(), LONGEST_MOVE_MS);
    if (turned()) return turn(false);
    if (build.length) return { turned: false, build, late: false };

    const lateBuild = () =>
      pace.trustsLate(wasHandled) || byAddress() ? changesTo(seen.others) : [];
    if (!(await until(() => turned() || lateBuild().length, pace.responseWaitMs(wasHandled)))) {
      return { turned: false, build: [], late: false };
    }
    await untilStill();
    return turned() ? turn(true) : { turned: false, build: lateBuild(), late: !byAddress() };
  } finally {
    stop();
  }
}

const isUnderWay = ({ playState, effect }: Animation) =>
  playState === 'running' && Number.isFinite(effect?.getComputedTiming().endTime);
