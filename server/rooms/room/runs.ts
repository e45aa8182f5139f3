/** A talk's start and end, and the time that it spends on each slide. */
import { LIMITS } from '../../../protocol/limits.js';
import { LEFT_AFTER_MS, type RunCommand, type SlideTime } from '../../../protocol/runs.js';
import { ProblemError, tooMuch } from '../../common/errors.js';
import { hash } from '../../common/secrets.js';
import { placeOf } from './pages.js';
import {
  homeOf,
  newPlace,
  newRun,
  slideOf,
  withClearStage,
  type Room,
  type RunRecord,
  type SlideTimes,
} from './room.js';
import { elapsedOf, runTimer } from './timer.js';

/**
 * If the server is back within this time, it is taken to have crashed during a talk that went on.
 */
const LONGEST_CRASH_MS = 15 * 60_000;

export function applyRunCommand(room: Room, command: RunCommand, now: number): Room {
  switch (command.type) {
    case 'start-afresh':
      return startAfresh(room, now);
    case 'continue':
      return room;
    case 'end': {
      const stopped = stopUntilNextMove(room, now);
      const run = { ...stopped.run, ended: { handout: command.share ?? false } };
      return { ...withClearStage(stopped), run };
    }
    case 'plan': {
      if (command.run === null) return { ...room, plan: null };
      const { id, slideMs } = recordOf(room, command.run, now).run;
      return { ...room, plan: { run: id, slideMs } };
    }
    case 'clear-run':
      return { ...room, earlierRuns: room.earlierRuns.filter(({ run }) => run.id !== command.run) };
  }
}

/** The run with this id, or without one the current run, as it stands at `now`. */
export function recordOf(room: Room, id: string | undefined, now: number): RunRecord {
  if (id === undefined || id === room.run.id) {
    const { run, timer, browsing, deck } = countTime(room, now);
    const elapsedMs = elapsedOf(timer, now);
    return { place: placeOf(homeOf(room)), run, elapsedMs, browsing, version: deck.version };
  }
  const earlier = room.earlierRuns.find(({ run }) => run.id === id);
  if (!earlier) throw new ProblemError('not-found', 'This deck has no such run.');
  return earlier;
}

function startAfresh(room: Room, now: number): Room {
  const { outline, outlineOf, outlineStale } = homeOf(room);
  const fresh = {
    ...withClearStage(room),
    ...newPlace(null),
    outline,
    outlineOf,
    outlineStale,
    places: [],
    timer: runTimer(room.timer, 'reset', now),
  };
  // A second tap, or a second remote's, finds nothing to put aside.
  if (room.run.activeAt === null) return fresh;
  const most = room.guest ? LIMITS.earlierRunsOfGuest : LIMITS.earlierRuns;
  if (room.earlierRuns.length >= most) {
    throw tooMuch(`The limit of ${most} earlier runs of a deck is reached; clear some first.`);
  }
  return {
    ...fresh,
    run: newRun(hash(`run ${room.epoch} ${room.version}`).slice(0, 12)),
    earlierRuns: [...room.earlierRuns, recordOf(room, undefined, now)],
  };
}

export function withoutEnd(room: Room): Room {
  return room.run.ended ? { ...room, run: { ...room.run, ended: null } } : room;
}

/**
 * Any move cancels the end of the talk, even one that has nowhere to go. It also starts the timer,
 * if that is waiting for a move.
 */
export function afterMove(before: Room, moved: Room, now: number): Room {
  const goesOn = moved.step !== before.step || before.run.ended !== null;
  return withoutEnd(goesOn && moved.run.timerWaits ? setTimer(moved, 'start', now) : moved);
}

/** A timer that the speaker has paused stays paused, and one that is reset waits for a move again. */
export function setTimer(room: Room, action: 'start' | 'pause' | 'reset', now: number): Room {
  const run = action === 'reset' ? newRun(room.run.id) : { ...room.run, timerWaits: false };
  return {
    ...room,
    timer: runTimer(room.timer, action, now),
    run: { ...run, ended: room.run.ended },
  };
}

export function stopUntilNextMove(room: Room, at: number): Room {
  if (room.timer.runningSince === null) return room;
  const { run, timer } = countTime(room, at);
  return { ...room, timer: runTimer(timer, 'pause', at), run: { ...run, timerWaits: true } };
}

/** Adds what the timer has counted since the last call to the slide that the room is on. */
export function countTime(room: Room, now: number): Room {
  const { run } = room;
  const countedMs = elapsedOf(room.timer, now);
  if (countedMs <= run.countedMs) return room;
  // Time on a page that the deck links to belongs to the slide with the link.
  const slide = slideOf(homeOf(room));
  const spentMs = (run.slideMs[slide] ?? 0) + countedMs - run.countedMs;
  return { ...room, run: { ...run, countedMs, slideMs: { ...run.slideMs, [slide]: spentMs } } };
}

/**
 * Stops a timer that was left running, as of the presenters' last command. `upSince` is when the
 * server started, if no other server can have kept the talk going.
 */
export function stopIfLeft(room: Room, now: number, upSince = 0): Room {
  const activeAt = room.run.activeAt ?? now;
  const isLeft = now - activeAt > LEFT_AFTER_MS || upSince - room.usedAt > LONGEST_CRASH_MS;
  return isLeft ? stopUntilNextMove(room, Math.min(activeAt, room.usedAt)) : room;
}

/** Keeps the times and the plan with their slides when an edit gives those other numbers. */
export function moveTimes(
  { page, run, plan }: Room,
  moveSlide: (slide: number) => number | undefined,
): Pick<Room, 'run' | 'plan'> {
  if (page !== null) return { run, plan };
  const move = (slideMs: SlideTimes) => {
    const moved: SlideTimes = {};
    for (const [from, ms] of Object.entries(slideMs)) {
      const to = moveSlide(Number(from));
      if (to !== undefined) moved[to] = (moved[to] ?? 0) + ms;
    }
    return moved;
  };
  return {
    run: { ...run, slideMs: move(run.slideMs) },
    plan: plan && { ...plan, slideMs: move(plan.slideMs) },
  };
}

/** Lists every slide, once any has been timed. */
export function slideTimes({ run: { slideMs }, place: { outline } }: RunRecord): SlideTime[] {
  const timed = Object.keys(slideMs).map(Number);
  const slides = outline && timed.length > 0 ? outline.map((_, index) => index + 1) : timed;
  return slides.map((slide) => ({
    slide,
    title: outline?.[slide - 1]?.title ?? '',
    seconds: Math.round((slideMs[slide] ?? 0) / 100) / 10,
  }));
}
