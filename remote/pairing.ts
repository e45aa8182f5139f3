/** Pairs from the link's code or from an earlier visit, and connects. */
import type { ProblemError } from '../browser/api.js';
import { claimPairing } from '../browser/pairing.js';
import { Store } from '../browser/store.js';
import { closeAllDialogs } from './controls/dialog.js';
import { deviceName } from './device-name.js';
import { api, connect, onSession } from './session.js';
import { recall, remember } from './storage.js';

export interface PairingNotice {
  title: string;
  reason: string;
  offer?: 'help' | 'retry';
}

const PAIRING: PairingNotice = { title: 'Pairing…', reason: '' };
const UNPAIRED: PairingNotice = {
  title: 'This phone is not paired',
  reason: 'Only a paired phone can move the slides.',
  offer: 'help',
};
const REVOKED: PairingNotice = {
  title: 'This phone is no longer paired',
  reason: 'Its pairing was revoked, or this server is now showing another deck.',
  offer: 'help',
};
const USED_LINK: PairingNotice = {
  title: 'This link has been used or has expired',
  reason: 'A pairing link works once, and only for a short time.',
  offer: 'help',
};

/** While there is one, it is shown in place of the remote. */
export const pairingNotice = new Store<PairingNotice | null>(null);

const tokenKey = `deckhand-remote ${api.server.pathname} ${api.room}`;
const codeInAddress = () => new URLSearchParams(location.hash.slice(1)).get('pair');
/** What to say if the server turns the connection down. */
let whenRefused = UNPAIRED;

export async function pairFromAddress(): Promise<void> {
  const code = codeInAddress();
  if (!code) return;
  pairingNotice.set(PAIRING);
  try {
    api.token = (await claimPairing(api, code, deviceName())).token;
    whenRefused = REVOKED;
  } catch (error) {
    const { code: cause, message, retry } = error as ProblemError;
    const failed = { title: 'Pairing failed', reason: message };
    // The code may still be good, so it stays in the address.
    if (retry) return pairingNotice.set({ ...failed, offer: 'retry' });
    whenRefused = cause === 'bad-code' ? USED_LINK : { ...failed, offer: 'help' };
  }
  if (api.token) {
    // An old token is stored again too: where storage is blocked it lives in the history entry,
    // and a change of hash has started a new one.
    remember(tokenKey, api.token);
    pairingNotice.set(null);
  }
  history.replaceState(history.state, '', location.pathname + location.search);
  connect();
}

export function pairAndConnect(): void {
  pairingNotice.subscribe(() => pairingNotice.value && closeAllDialogs());
  onSession('welcome', () => {
    if (api.token) whenRefused = REVOKED;
    pairingNotice.set(null);
  });
  onSession('unpaired', () => pairingNotice.set(whenRefused));
  addEventListener('hashchange', () => void pairFromAddress());

  api.token = recall(tokenKey);
  if (api.token) whenRefused = REVOKED;
  if (codeInAddress()) void pairFromAddress();
  else connect();
}
