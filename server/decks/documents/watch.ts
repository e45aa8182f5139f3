import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const TICK_MS = 200;
/** A file that stays unusable for this long is no longer just being written. */
const PATIENCE_TICKS = 15;

export async function stateOf(paths: string[]): Promise<string> {
  const states = paths.map((path) =>
    stat(path).then(
      ({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs],
      () => 'absent',
    ),
  );
  return (await Promise.all(states)).join();
}

interface Watch {
  paths: string[];
  /** Their state from before they were first read, so a save in between is not missed. */
  state: string;
  signal: AbortSignal;
  /** Called once they have changed and come to rest. It rejects if they can't be used. */
  saved(): Promise<void>;
  failed(error: unknown): void;
}

/** Polls, which survives saves by rename and works on network drives. Resolves when aborted. */
export async function watch({ paths, state, signal, saved, failed }: Watch): Promise<void> {
  let quietTicks = Infinity;
  let failure: unknown;
  while (await sleep(TICK_MS, true, { signal, ref: false }).catch(() => false)) {
    const now = await stateOf(paths);
    quietTicks = now === state ? quietTicks + 1 : 0;
    state = now;
    if (quietTicks === 1) failure = await saved().catch((error: unknown) => error);
    if (quietTicks === PATIENCE_TICKS && failure) failed(failure);
  }
}
