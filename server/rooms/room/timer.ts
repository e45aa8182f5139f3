import type { Timer } from '../../../protocol/messages.js';

export function elapsedOf({ elapsedMs, runningSince }: Timer, now: number): number {
  return elapsedMs + Math.max(0, now - (runningSince ?? now));
}

export function runTimer(timer: Timer, action: 'start' | 'pause' | 'reset', now: number): Timer {
  switch (action) {
    case 'start':
      return { ...timer, runningSince: timer.runningSince ?? now };
    case 'pause':
      return { ...timer, elapsedMs: elapsedOf(timer, now), runningSince: null };
    case 'reset':
      return { ...timer, elapsedMs: 0, runningSince: null };
  }
}
