import { tooMuch } from '../../common/errors.js';

/** Refuses one more of something that is at its cap. */
export function requireBelow(count: number, most: number, what: string): void {
  if (count >= most) throw tooMuch(`The limit of ${most} ${what} is reached.`);
}
