/** Finds and starts a browser that is already installed. Nothing is ever downloaded. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';
import type { Browser } from 'playwright-core';
import { errorMessage, SetupError } from '../../common/errors.js';
import { printable, quoted } from '../../common/text.js';
import { launchBrowser } from './browser-process.js';

export { closeBrowser } from './browser-process.js';

export interface ChromeOptions {
  /** A program's path or name, or `none`. Left out, one is looked for. */
  chrome?: string;
  /** Flags as they are written on a command line. A value may have spaces. */
  chromeFlags?: string;
}

const PROGRAMS = [
  ...['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'],
  ...['microsoft-edge', 'microsoft-edge-stable', 'chrome', 'msedge'],
];

/** Where a program of one of these names may be, likeliest first. */
function onPath(names: string[], platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  const [{ join, delimiter }, suffix] = platform === 'win32' ? [win32, '.exe'] : [posix, ''];
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
}

export function browserPlaces(platform = process.platform, env = process.env): string[] {
  const places: Partial<Record<NodeJS.Platform, string[]>> = {
    linux: ['/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge', '/snap/bin/chromium'],
    darwin: ['Google Chrome', 'Microsoft Edge', 'Chromium'].flatMap((name) =>
      ['/', homedir()].map((top) =>
        posix.join(top, `Applications/${name}.app/Contents/MacOS/${name}`),
      ),
    ),
    win32: [
      'Google/Chrome/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
      'Chromium/Application/chrome.exe',
    ].flatMap((program) =>
      [env.LOCALAPPDATA, env.PROGRAMFILES, env['PROGRAMFILES(X86)']].flatMap((top) =>
        top ? win32.join(top, program) : [],
      ),
    ),
  };
  return [...onPath(PROGRAMS, platform, env), ...(places[platform] ?? [])];
}

const splitFlags = (flags = '') =>
  flags
    .split(/\s+(?=["']?--)/)
    .map((flag) => flag.trim().replace(/^(--[\w-]+=)?(["'])(.*)\2$/, '$1$3'))
    .filter(Boolean);

async function launch(executablePath: string, flags: string[]): Promise<Browser> {
  const args = ['--disable-smooth-scrolling', ...flags];
  const start = (chromiumSandbox: boolean) =>
    launchBrowser({ executablePath, args, chromiumSandbox });
  // The sandbox can't start as root, nor in most containers.
  if (process.getuid?.() === 0) return start(false);
  return start(true).catch((error: unknown) => {
    if (/sandbox|namespace/i.test(errorMessage(error))) return start(false);
    throw error;
  });
}

/**
 * Resolves to the reason if no browser is found or none starts. Rejects with a `SetupError` instead
 * if the user named the browser.
 */
export async function startBrowser(options: ChromeOptions): Promise<Browser | string> {
  const { chrome: named } = options;
  if (named?.toLowerCase() === 'none') return '--chrome is "none"';
  const places = named
    ? [named, ...onPath([named], process.platform, process.env)]
    : browserPlaces();
  let reason = named
    ? `the browser ${quoted(named)} was not found`
    : 'no Chrome, Edge or Chromium was found';
  for (const program of new Set(places.filter((place) => existsSync(place)))) {
    try {
      return await launch(program, splitFlags(options.chromeFlags));
    } catch (error) {
      const [cause = ''] = errorMessage(error)
        .replace(/^browserType\.\w+: /, '')
        .split('\n');
      reason = `the browser ${quoted(program)} did not start (${printable(cause)})`;
    }
  }
  if (!named) return reason;
  throw new SetupError(
    `T${reason.slice(1)}: give --chrome the program of Chrome, Edge or Chromium, or "none".`,
  );
}
