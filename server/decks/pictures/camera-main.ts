/** The program that `CameraProcess` runs. It ends, with its browser, when the server lets go of it. */
import { errorMessage } from '../../common/errors.js';
import type { ChromeOptions } from '../rehearsal/chrome.js';
import { HangError } from '../rehearsal/deadline.js';
import { RehearsalBrowser } from '../rehearsal/index.js';
import type { LoopbackSite } from '../rehearsal/loopback-site.js';
import { Camera } from './camera.js';

export type CameraRequest =
  | { type: 'start'; options: ChromeOptions; site: Omit<LoopbackSite, 'close'> }
  | { type: 'open' }
  | { type: 'take'; step: number };

export type CameraReply = { result: unknown } | { error: string; isHang: boolean };

let camera: Camera | undefined;

async function answer(request: CameraRequest): Promise<unknown> {
  if (request.type === 'open') return camera?.openDeck();
  if (request.type === 'take') return camera?.take(request.step);
  const browser = await RehearsalBrowser.startInBackground(request.options);
  if (typeof browser === 'string') return browser;
  camera = new Camera(browser, { ...request.site, close: () => undefined });
  return undefined;
}

const reply = (message: CameraReply) => process.send?.(message, () => undefined);

process.on('message', (request: CameraRequest) => {
  answer(request).then(
    (result) => reply({ result }),
    (error: unknown) => reply({ error: errorMessage(error), isHang: error instanceof HangError }),
  );
});

// If the browser is still starting, there is no camera yet, and the exit kills the browser.
process.on('disconnect', () => void Promise.resolve(camera?.close()).then(() => process.exit()));
