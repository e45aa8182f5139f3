/** Notices when a deck's files are saved. */
import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const TICK_MS = 200;
/** A file that stays unusable for this many ticks is no longer just being written. */
const TICKS_BEFORE_FAILING = 15;

/** A text that changes whenever one of the files is written, made or deleted. */
export async function stateOf(paths: (string | undefined)[]): Promise<string> {
  const states = paths.map((path = '') =>
    stat(path).then(
      ({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs],
      () => 'absent',
    ),
  );
  return (await Promise.all(states)).join();
}

interface Watch {
  currentState(): Promise<string>;
  /** The state from before the files were first read, so that a save in between is not missed. */
  state: string;
  signal: AbortSignal;
  /**
   * Called once the files have changed and come to rest. It rejects if they can't be used. Its
   * signal is aborted by the next save, which therefore never waits for a conversion that hangs.
   */
  saved(signal: AbortSignal): Promise<void>;
  failed(error: unknown): void;
}

/** Polls, which survives saves by rename and works on network drives. Resolves when aborted. */
export async function watch({ currentState, state, signal, saved, failed }: Watch): Promise<void> {
  let quietTicks = Infinity;
  let loading = Promise.resolve();
  let outdated = new AbortController();
  let failure: unknown;
  const stop = () => outdated.abort();
  signal.addEventListener('abort', stop);
  while (await sleep(TICK_MS, true, { signal, ref: false }).catch(() => false)) {
    const now = await currentState();
    quietTicks = now === state ? quietTicks + 1 : 0;
    state = now;
    if (quietTicks === 0) {
      stop();
      await loading;
      failure = undefined;
    } else if (quietTicks === 1 && !signal.aborted) {
      outdated = new AbortController();
      loading = saved(outdated.signal).catch((error: unknown) => void (failure = error));
    } else if (quietTicks >= TICKS_BEFORE_FAILING && failure) {
      failed(failure);
      failure = undefined;
    }
  }
  await loading;
}
