/**
 * Starts the programs that Deckhand runs, and ends them, with whatever they have started, however
 * this process ends. It sets no signal handler, since signals belong to the app that embeds Deckhand.
 */
import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';

type EndSignal = 'SIGTERM' | 'SIGKILL';

export interface Program {
  child: ChildProcess;
  /** Ends the program and its descendants. Does nothing once it has ended. */
  kill(signal?: EndSignal): void;
}

const IS_WINDOWS = process.platform === 'win32';

const running = new Set<number>();
let isFirstUse = true;

/** Like `spawn`. When the program ends, anything that it left running is ended too. */
export function startProgram(file: string, args: string[], options: SpawnOptions = {}): Program {
  // `detached` gives it a process group of its own, so that one signal reaches its descendants.
  return adoptProgram(spawn(file, args, { ...options, detached: !IS_WINDOWS, windowsHide: true }));
}

/** Takes charge of a child that a library has just started, in a process group of its own. */
export function adoptProgram(child: ChildProcess): Program {
  const { pid } = child;
  if (!pid) return { child, kill: () => undefined };
  if (isFirstUse) {
    isFirstUse = false;
    // This runs before the temporary folders are removed, which the programs may be writing in.
    process.prependListener('exit', () => running.forEach((pid) => killTree(pid, 'SIGKILL')));
  }
  running.add(pid);
  const watchdog = startWatchdog(pid);
  child.once('exit', () => {
    running.delete(pid);
    if (!IS_WINDOWS) killTree(pid, 'SIGKILL');
    watchdog?.kill();
  });
  return {
    child,
    kill(signal = 'SIGKILL') {
      if (running.has(pid)) killTree(pid, signal);
    },
  };
}

function killTree(pid: number, signal: EndSignal): void {
  try {
    if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    else process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/**
 * No exit handler runs after `kill -9`. This shell waits on a pipe that the system closes however
 * this process ends, and then kills the group. On Windows, Node's children end with it anyway.
 */
function startWatchdog(pid: number): ChildProcess | undefined {
  if (IS_WINDOWS) return undefined;
  const watchdog = spawn('/bin/sh', ['-c', `read _; kill -s KILL -- -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watchdog.on('error', () => undefined).unref();
  return watchdog;
}
