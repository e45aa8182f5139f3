/** Which steps the hall has seen. The viewers' limit and the handout both go by it. */
import type { State } from './messages.js';

export type Shown = Pick<State, 'furthest' | 'skipped'>;

/** `step` if it has been shown, or else the next one in `direction` that has. It is 0 if there is none. */
export function nextShown({ furthest, skipped }: Shown, step: number, direction: number): number {
  const gap = skipped?.find(([first, last]) => first <= step && step <= last);
  const found = gap ? (direction > 0 ? gap[1] + 1 : gap[0] - 1) : step;
  if (found <= furthest) return found;
  return direction > 0 ? 0 : furthest;
}

export const isShown = (shown: Shown, step: number) => nextShown(shown, step, 1) === step;
