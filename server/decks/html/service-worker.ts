/**
 * A deck's service worker at the top of the site would intercept the remote and the stage link, and
 * would show the deck as it was before a save. So the browser gets this one, which leaves every
 * request alone. Refusing the request would not do, as a worker from an earlier visit would stay.
 */
import type { Request, Response } from 'express';
import { quoted } from '../../common/text.js';
import type { Advice } from '../../common/advice.js';

const IDLE_WORKER = "addEventListener('install', () => skipWaiting());\n";

/**
 * Whether the request is for a service worker that would control the entry page. One in a
 * subfolder, such as a demo's, controls nothing outside that folder.
 */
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
