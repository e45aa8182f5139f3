import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const CTRL_C = '\x03';

export interface KeyActions {
  remote(): void;
  stage(): void;
  startPage(): void;
  more(): void;
  quit(): void;
}

/** Returns whether the keys come from a terminal. A pipe can send them too, except for `q`. */
export function listenForKeys(actions: KeyActions): boolean {
  const { stdin } = process;
  // The system suspends a background job that touches the terminal.
  if (stdin.isTTY && !isInForeground()) return false;
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.on('error', () => undefined);
  stdin.setEncoding('utf8').on('data', (text: string) => {
    const key = text.trim().toLowerCase();
    if (key === 's') actions.stage();
    else if (key === 'o') actions.startPage();
    else if (key === 'm') actions.more();
    else if (key === 'r' || key === '') actions.remote();
    else if (stdin.isTTY && (key === 'q' || key.includes(CTRL_C))) actions.quit();
  });
  return stdin.isTTY === true;
}

function isInForeground(): boolean {
  try {
    if (process.platform === 'win32') return true;
    if (process.platform !== 'linux') {
      return execFileSync('ps', ['-o', 'stat=', '-p', String(process.pid)]).includes('+');
    }
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const [, , group, , , terminalGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return group === terminalGroup || terminalGroup === '-1';
  } catch {
    return true;
  }
}
