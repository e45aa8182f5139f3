import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../common/errors.js';
import { TunnelProcess } from './tunnel-process.js';
import type { TunnelProgram } from './tunnel-programs.js';

const RESTART = { soonestMs: 500, latestMs: 10_000, steadyAfterMs: 30_000 };

export interface TunnelListener {
  /** It is called again after each restart, when the address may be the same or another. */
  opened(url: URL): void;
  closed(sentence: string): void;
}

/** Keeps a tunnel's program running for as long as Deckhand does. */
export class Tunnel {
  private run: TunnelProcess | undefined;
  private isClosed = false;

  constructor(private readonly program: TunnelProgram) {}

  /** Rejects with a `SetupError` if the first run gives no address. */
  async open(listener: TunnelListener): Promise<void> {
    this.run = new TunnelProcess(this.program);
    const address = await this.run.address.catch((error: unknown) => {
      // After Ctrl-C the process is about to exit, and the network must not be blamed meanwhile.
      if (this.isClosed) return new Promise<never>(() => undefined);
      throw error;
    });
    listener.opened(address);
    void this.keepOpen(this.run, listener);
  }

  /** Resolves once the program has ended. One that takes its time is killed when Deckhand exits. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.run?.kill('SIGTERM');
    await this.run?.ended;
  }

  private async keepOpen(first: TunnelProcess, listener: TunnelListener): Promise<void> {
    let [run, waitMs] = [first, RESTART.soonestMs];
    for (;;) {
      const startedAt = Date.now();
      const trouble = await run.address.then(async (url) => {
        if (run !== first) listener.opened(url);
        return `${await run.ended}.`;
      }, errorMessage);
      if (this.isClosed) return;
      listener.closed(`${trouble} Deckhand is starting it again.`);
      if (Date.now() - startedAt > RESTART.steadyAfterMs) waitMs = RESTART.soonestMs;
      await sleep(waitMs);
      if (this.isClosed) return;
      waitMs = Math.min(waitMs * 2, RESTART.latestMs);
      run = this.run = new TunnelProcess(this.program);
    }
  }
}
