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

/**
 * Chromium reads only the last --disable-features, so this repeats those of Playwright's that bear
 * on a rehearsal. The last two would start two hidden renderers for every context's address bar.
 */
const DISABLED_FEATURES = [
  ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'PaintHolding'],
  ...['HttpsUpgrades', 'HttpsFirstBalancedModeAutoEnable', 'AvoidCorsURLLoaderRestartOnRedirect'],
  ...['ThirdPartyStoragePartitioning', 'TcpPortRandomizationWin', 'LensOverlay', 'MediaRouter'],
  ...['OptimizationHints', 'NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
  ...['msForceBrowserSignIn', 'msEdgeUpdateLaunchServicesPreferredVersion'],
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup'],
];

function argsFor(chromeFlags: string | undefined): string[] {
  const prefix = '--disable-features=';
  const flags = splitFlags(chromeFlags);
  const alsoDisabled = flags.filter((flag) => flag.startsWith(prefix));
  return [
    '--disable-smooth-scrolling',
    ...flags,
    prefix +
      [...DISABLED_FEATURES, ...alsoDisabled.map((flag) => flag.slice(prefix.length))].join(),
  ];
}

async function launch(
  executablePath: string,
  args: string[],
  isBackground: boolean,
): Promise<Browser> {
  const start = (chromiumSandbox: boolean) =>
    launchBrowser({ executablePath, args, chromiumSandbox }, isBackground);
  // The sandbox can't start as root, nor in most containers.
  if (process.getuid?.() === 0) return start(false);
  return start(true).catch((error: unknown) => {
    if (/sandbox|namespace/i.test(errorMessage(error))) return start(false);
    throw error;
  });
}

/** The programs to try, likeliest first, or the reason why there are none. */
export function findBrowsers({ chrome: named }: ChromeOptions): string[] | string {
  const places = named
    ? [named, ...onPath([named], process.platform, process.env)]
    : browserPlaces();
  const found = [...new Set(places.filter((place) => existsSync(place)))];
  if (found.length > 0) return found;
  return named
    ? `the browser ${quoted(named)} was not found`
    : 'no Chrome, Edge or Chromium was found';
}

/** Resolves to the reason if no browser is found or none starts. */
export async function launchFirst(
  options: ChromeOptions,
  { isBackground = false } = {},
): Promise<Browser | string> {
  const programs = findBrowsers(options);
  if (typeof programs === 'string') return programs;
  let reason = '';
  for (const program of programs) {
    try {
      return await launch(program, argsFor(options.chromeFlags), isBackground);
    } catch (error) {
      const [cause = ''] = errorMessage(error)
        .replace(/^browserType\.\w+: /, '')
        .split('\n');
      reason = `the browser ${quoted(program)} did not start (${printable(cause)})`;
    }
  }
  return reason;
}

/** Like `launchFirst`, but rejects with a `SetupError` if the user named the browser. */
export async function startBrowser(options: ChromeOptions): Promise<Browser | string> {
  if (options.chrome?.toLowerCase() === 'none') return '--chrome is "none"';
  const started = await launchFirst(options);
  if (typeof started !== 'string' || !options.chrome) return started;
  throw new SetupError(
    `T${started.slice(1)}: give --chrome the program of Chrome, Edge or Chromium, or "none".`,
  );
}
