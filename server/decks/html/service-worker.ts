/**
 * A worker at the top of the site would answer for the remote and the stage link, and would show
 * the deck as it was before a save. The browser gets one that leaves every request alone instead.
 * Refusing it would not do: a worker from an earlier visit would then stay.
 */
import type { Request, Response } from 'express';
import { quoted } from '../../common/text.js';
import type { Advice } from '../../common/advice.js';

const IDLE_WORKER = "addEventListener('install', () => skipWaiting());\n";

/** One in a subfolder, such as a demo's, has no say outside it. */
export const isWorkerOver = (request: Request, address: string, entryAddress: string): boolean =>
  request.get('Service-Worker') === 'script' &&
  entryAddress.startsWith(address.replace(/[^/]*$/, ''));

export function sendIdleWorker(response: Response): void {
  response.set('Cache-Control', 'no-store').type('js').end(IDLE_WORKER);
}

export const workerIsOff = (name: string): Advice => ({
  what: `The deck's service worker ${quoted(name)} is switched off, as it would take over the remote`,
  fix: 'if a slide needs it, move both into a subfolder and show that in a frame',
});
