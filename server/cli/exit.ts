/**
 * Turns every signal that would end the command into an ordinary exit, at which child processes are
 * ended and temporary folders are removed. Only the command does this, never the library.
 */
import { constants } from 'node:os';
import { sweepTempFolders } from '../common/temp-folders.js';

/** SIGHUP comes when the terminal is closed, on Windows too. SIGBREAK is Windows' Ctrl-Break. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;
const LONGEST_SHUTDOWN_MS = 700;

let shutDown: (() => Promise<unknown>) | undefined;

/** Resolves once the folders that a killed Deckhand left behind have been removed. */
export function handleExits(): Promise<void> {
  for (const signal of SIGNALS) {
    const number = constants.signals[signal];
    // Shells report a command that a signal interrupted as 128 plus the signal's number.
    if (number) process.on(signal, () => (shutDown ? quit() : process.exit(128 + number)));
  }
  return sweepTempFolders();
}

/** From now on a signal is the normal way to stop: `task` runs first, and the exit code is 0. */
export function beforeQuitting(task: () => Promise<unknown>): void {
  shutDown = task;
}

export function quit(): void {
  setTimeout(() => process.exit(0), LONGEST_SHUTDOWN_MS);
  void shutDown?.().finally(() => process.exit(0));
}
