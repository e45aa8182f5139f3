import type { Timer } from '../../../protocol/messages.js';

export function runTimer(timer: Timer, action: 'start' | 'pause' | 'reset', now: number): Timer {
  switch (action) {
    case 'start':
      return { ...timer, runningSince: timer.runningSince ?? now };
    case 'pause': {
      const elapsedMs = timer.elapsedMs + Math.max(0, now - (timer.runningSince ?? now));
      return { ...timer, elapsedMs, runningSince: null };
    }
    case 'reset':
      return { ...timer, elapsedMs: 0, runningSince: null };
  }
}
