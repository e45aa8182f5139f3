import { setTimeout as sleep } from 'node:timers/promises';
import { ProblemError } from '../../common/errors.js';
import { hash } from '../../common/secrets.js';

const FREE_GUESSES = 20;
const FORGET_AFTER_MS = 60_000;
const DELAY_MS = 1_000;
const MOST_ADDRESSES = 10_000;
const MOST_WAITING = 1_000;

/**
 * Slows down the answers to wrong keys and codes. Right ones are never delayed, so someone who
 * guesses can't lock out a speaker who shares the hall's address.
 */
export class Guesses {
  private readonly byAddress = new Map<string, { wrong: Set<string>; lastAt: number }>();
  private waiting = 0;

  /** Resolves, perhaps late, to the refusal to answer with. */
  async answer(address: string, secret: string, refusal: ProblemError): Promise<ProblemError> {
    if (this.isForgiven(address, hash(secret))) return refusal;
    if (this.waiting < MOST_WAITING) {
      this.waiting++;
      await sleep(DELAY_MS, undefined, { ref: false });
      this.waiting--;
    }
    const sentence = `More than ${FREE_GUESSES} wrong keys or codes came from this address, and this one is wrong too.`;
    return new ProblemError(refusal.code, sentence, 429);
  }

  private isForgiven(address: string, guess: string): boolean {
    const now = Date.now();
    const known = this.byAddress.get(address);
    const wrong = known && now - known.lastAt < FORGET_AFTER_MS ? known.wrong : new Set<string>();
    this.byAddress.delete(address);
    this.byAddress.set(address, { wrong, lastAt: now });
    const [oldest] = this.byAddress.keys();
    if (oldest && this.byAddress.size > MOST_ADDRESSES) this.byAddress.delete(oldest);
    // Only different secrets count, since a phone that repeats its revoked token is not guessing.
    if (wrong.size < FREE_GUESSES) wrong.add(guess);
    return wrong.has(guess);
  }
}
