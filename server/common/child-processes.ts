/**
 * Starts the programs that Deckhand runs, and ends them, with whatever they have started, however
 * this process ends. It sets no signal handler, since signals belong to the app that embeds Deckhand.
 */
import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './package-root.js';

type EndSignal = 'SIGTERM' | 'SIGKILL';

export interface Program {
  child: ChildProcess;
  /** Ends the program and its descendants. Does nothing once it has ended. */
  kill(signal?: EndSignal): void;
}

const IS_WINDOWS = process.platform === 'win32';
const WINDOWS_WATCHDOG = join(PACKAGE_ROOT, 'dist/server/common/windows-watchdog.js');

const running = new Set<number>();
let isFirstUse = true;

/** Like `spawn`. When the program ends, anything that it left running is ended too. */
export function startProgram(file: string, args: string[], options: SpawnOptions = {}): Program {
  // `detached` gives it a process group of its own, so that one signal reaches its descendants.
  return adoptProgram(spawn(file, args, { ...options, detached: !IS_WINDOWS, windowsHide: true }));
}

/** Runs a command line in the system's shell. Its output can be read from `child`. */
export function startShellCommand(command: string, env: NodeJS.ProcessEnv): Program {
  if (!IS_WINDOWS) return startProgram(command, [], { shell: true, env });
  // On Windows, `detached` lets the watchdog outlive this process and its console window.
  const options = { env, detached: true, windowsHide: true };
  return adoptProgram(spawn(process.execPath, [WINDOWS_WATCHDOG, command], options));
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
 * this process ends, and then kills the group. Windows ends Node's own children with it.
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
