import { spawn } from 'node:child_process';
import type { System } from '../../protocol/start.js';
import { currentSystem } from '../common/system.js';

const WINDOWS = ['rundll32.exe', 'url.dll,FileProtocolHandler'];
const OPENERS: Record<System, string[][]> = {
  mac: [['open']],
  windows: [WINDOWS],
  wsl: [['wslview'], WINDOWS, ['xdg-open']],
  linux: [['xdg-open']],
  container: [['xdg-open']],
};

/**
 * Says nothing if there is no browser, since the banner has the link. The browser is the user's own,
 * so unlike Deckhand's other child processes it is left running at exit.
 */
export function openInBrowser(url: string): void {
  const { BROWSER } = process.env;
  if (BROWSER === 'none') return;
  const tryInTurn = ([first = [], ...rest]: string[][]) => {
    const [file, ...args] = first;
    if (!file) return;
    spawn(file, [...args, url], { stdio: 'ignore', detached: true })
      .on('error', () => tryInTurn(rest))
      .unref();
  };
  tryInTurn([...(BROWSER ? [[BROWSER]] : []), ...OPENERS[currentSystem()]]);
}
