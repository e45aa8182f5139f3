import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { versionOf } from './paths.js';

const TICK_MS = 200;
/**
 * This many files are checked on every tick. A deck's other files take turns, as many at a time.
 */
const FILES_PER_TURN = 50;
const MOST_FILES = 10_000;
/** How long a file that looks half written may stay so before it counts as saved. */
const UNFINISHED_WAIT_TICKS = 15;

export const ABSENT = 'absent';

export const versionAt = (path: string): Promise<string> =>
  stat(path).then(versionOf, () => ABSENT);

export interface WatchListener {
  looksUnfinished(): Promise<boolean>;
  saved(): Promise<void>;
  failed(error: unknown): void;
}

/**
 * Polls the files that the deck uses, and no others. Unlike the system's watchers, that can't run
 * out, and survives saves by rename, a build that replaces the whole folder, and network drives.
 */
export class Watcher {
  private readonly versions = new Map<string, string>();
  private readonly stopping = new AbortController();
  private running = Promise.resolve();
  private turn = 0;

  /** `version` is the one that was read, so a save in between is not missed. */
  add(path: string, version: string): void {
    if (!this.versions.has(path) && this.versions.size < MOST_FILES) {
      this.versions.set(path, version);
    }
  }

  start(listener: WatchListener): void {
    this.running = this.run(listener);
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(listener: WatchListener): Promise<void> {
    while (!this.stopping.signal.aborted) {
      try {
        await this.tick();
        if (!(await this.update(this.nextPaths()))) continue;
        await this.settle(listener);
        await listener.saved();
      } catch (error) {
        if (!this.stopping.signal.aborted) listener.failed(error);
      }
    }
  }

  private tick(): Promise<void> {
    return sleep(TICK_MS, undefined, { signal: this.stopping.signal, ref: false });
  }

  private nextPaths(): string[] {
    const paths = [...this.versions.keys()];
    this.turn = (this.turn + 1) * FILES_PER_TURN < paths.length ? this.turn + 1 : 1;
    const from = this.turn * FILES_PER_TURN;
    return [...paths.slice(0, FILES_PER_TURN), ...paths.slice(from, from + FILES_PER_TURN)];
  }

  /** Whether any of them has changed since it was last looked at. */
  private async update(paths: string[]): Promise<boolean> {
    const now = await Promise.all(
      paths.map(async (path) => [path, await versionAt(path)] as const),
    );
    const changed = now.filter(([path, version]) => this.versions.get(path) !== version);
    for (const [path, version] of changed) this.versions.set(path, version);
    return changed.length > 0;
  }

  private async settle(listener: WatchListener): Promise<void> {
    for (let quietTicks = 0; quietTicks < UNFINISHED_WAIT_TICKS;) {
      await this.tick();
      const unfinished = await listener.looksUnfinished();
      if (await this.update([...this.versions.keys()])) quietTicks = 0;
      else if (unfinished) quietTicks++;
      else return;
    }
  }
}
