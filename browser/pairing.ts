import type { Paired, PairingClaim } from '../protocol/messages.js';
import { ProblemError, type Api } from './api.js';
import { randomId } from './random.js';

const ATTEMPTS = 10;

/**
 * Trades a pairing code for a token, which takes the place of any that `api` holds. The code works
 * once, so a lost reply is asked for again.
 */
export async function claimPairing(api: Api, code: string, name: string): Promise<Paired> {
  const body: PairingClaim = { code, name, nonce: randomId(), replaces: api.token };
  for (let attempt = 1; ; attempt++) {
    try {
      return await api.json<Paired>('api/devices', { body });
    } catch (error) {
      if (attempt === ATTEMPTS || (error instanceof ProblemError && !error.retry)) throw error;
      await new Promise((resolve) => setTimeout(resolve, 500));
    }
  }
}
