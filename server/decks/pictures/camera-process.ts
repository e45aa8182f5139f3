/**
 * Runs the camera in a process of its own. Loading Playwright alone would hold up the server's
 * thread for half a second, just as the speaker makes the first swipe.
 */
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { startProgram, type Program } from '../../common/child-processes.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import type { ChromeOptions } from '../rehearsal/chrome.js';
import { HangError, within } from '../rehearsal/deadline.js';
import { serveOnLoopback, type LoopbackSite, type Site } from '../rehearsal/loopback-site.js';
import type { CameraReply, CameraRequest } from './camera-main.js';
import type { Shot } from './camera.js';

const SCRIPT = join(PACKAGE_ROOT, 'dist/server/decks/pictures/camera-main.js');
/**
 * This is longer than the browser gets to close, so that there is time to remove its profile too.
 */
const CLOSE_MS = 8_000;

/** It takes one call at a time. See `Camera` for what each does. */
export class CameraProcess {
  private readonly program: Program;
  private readonly exited: Promise<unknown>;

  private constructor(private readonly site: LoopbackSite) {
    this.program = startProgram(process.execPath, [SCRIPT], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    });
    const { child } = this.program;
    this.exited = new Promise((resolve) => child.once('exit', resolve).on('error', resolve));
    try {
      if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // This fails if the process has inherited an even lower priority, which is fine.
    }
  }

  /** `signal` closes it. */
  static async create(site: Site, signal: AbortSignal): Promise<CameraProcess> {
    const camera = new CameraProcess(await serveOnLoopback(site));
    if (signal.aborted) await camera.close();
    signal.addEventListener('abort', () => void camera.close());
    return camera;
  }

  /** Resolves to the reason, as a clause, if no browser starts. */
  startBrowser(options: ChromeOptions): Promise<string | undefined> {
    const { root, deckUrl } = this.site;
    return this.call({ type: 'start', options, site: { root, deckUrl } });
  }

  openDeck(): Promise<number[] | null> {
    return this.call({ type: 'open' });
  }

  take(step: number): Promise<Shot> {
    return this.call({ type: 'take', step });
  }

  /** Resolves once the process and its browser have gone. */
  async close(): Promise<void> {
    const { child, kill } = this.program;
    this.site.close();
    if (child.connected) child.disconnect();
    await within(CLOSE_MS, this.exited).catch(() => kill());
  }

  private async call<Result>(request: CameraRequest): Promise<Result> {
    const { child } = this.program;
    const answered = once(child, 'message') as Promise<[CameraReply]>;
    // If it can't be sent, the process is ending, which is noticed below.
    child.send(request, () => undefined);
    const [reply] = await Promise.race([answered, this.exited.then(() => [])]);
    if (!reply) throw new Error('the process that takes them ended early');
    if ('result' in reply) return reply.result as Result;
    throw reply.isHang ? new HangError() : new Error(reply.error);
  }
}
