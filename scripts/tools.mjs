// The programs that tests run: found on this machine, or else fetched into .cache/.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { CACHE, hasApt, unpackDebian } from './debian.mjs';

const BIN = join(CACHE, 'bin');
/** Holds the path of a downloaded Chromium. On macOS it would not start through a symbolic link. */
const DOWNLOADED_CHROMIUM = join(CACHE, 'chromium-path');

/** The installers for macOS and Windows don't put these browsers on PATH. */
function installedBrowsers() {
  const onMac = ['Google Chrome', 'Microsoft Edge', 'Chromium'].flatMap((name) =>
    ['/', homedir()].map((top) => join(top, `Applications/${name}.app/Contents/MacOS/${name}`)),
  );
  const tops = ['LOCALAPPDATA', 'PROGRAMFILES', 'PROGRAMFILES(X86)'].flatMap(
    (name) => process.env[name] ?? [],
  );
  const onWindows = [
    'Google/Chrome/Application/chrome.exe',
    'Microsoft/Edge/Application/msedge.exe',
  ].flatMap((program) => tops.map((top) => join(top, program)));
  const downloaded = existsSync(DOWNLOADED_CHROMIUM)
    ? [readFileSync(DOWNLOADED_CHROMIUM, 'utf8')]
    : [];
  return [...onMac, ...onWindows, ...downloaded];
}

const TOOLS = {
  chromium: {
    names: ['chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge'],
    elsewhere: installedBrowsers,
    deb: 'chromium',
    program: 'usr/lib/chromium/chromium',
  },
  firefox: {
    names: ['firefox-esr', 'firefox'],
    deb: 'firefox-esr',
    program: 'usr/lib/firefox-esr/firefox-esr',
  },
  redis: { names: ['redis-server'], deb: 'redis-server', program: 'usr/bin/redis-server' },
  nginx: { names: ['nginx'], deb: 'nginx-light', program: 'usr/sbin/nginx' },
  pandoc: { names: ['pandoc'], deb: 'pandoc', program: 'usr/bin/pandoc' },
};

const DISABLED_FEATURES = [
  // These start two hidden renderers for each context, which doubles the cost of a test's page.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // Our flag replaces Playwright's own, so these are the entries of its list that tests rely on.
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'SuppressFullscreenFromUnfocusedView',
  'ThirdPartyStoragePartitioning',
];

/** Any `*.test` name is loopback, and no other name resolves: a test can't reach the internet. */
export const CHROMIUM_FLAGS = [
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  '--no-proxy-server',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--disable-gpu',
  '--no-first-run',
  `--disable-features=${DISABLED_FEATURES.join(',')}`,
];

const variableFor = (tool) => `TEST_${tool.toUpperCase()}`;

/** The tool's path, or undefined if this machine lacks it. */
export function findTool(tool) {
  const { names, elsewhere = () => [] } = TOOLS[tool];
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', BIN];
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
  return process.env[variableFor(tool)] ?? [...onPath, ...elsewhere()].find(existsSync);
}

export function toolPath(tool) {
  const path = findTool(tool);
  if (path) return path;
  throw new Error(`${tool} is missing: install it, or set ${variableFor(tool)} to its path.`);
}

export async function installTools(tools = Object.keys(TOOLS)) {
  mkdirSync(BIN, { recursive: true });
  for (const tool of tools.filter((tool) => !findTool(tool))) {
    const source = TOOLS[tool];
    try {
      if (hasApt) installFromDebian(source);
    } catch (error) {
      console.warn(`apt could not supply ${source.deb}: ${error.stderr ?? error.message}`);
    }
    if (tool === 'chromium' && !findTool(tool)) await installPlaywrightChromium();
    if (!findTool(tool))
      console.warn(`${tool} was not found, so \`npm test\` skips any test that needs it.`);
  }
}

function installFromDebian({ names, deb, program }) {
  const root = unpackDebian(deb, { runnable: true });
  if (!existsSync(join(root, program))) throw new Error(`it has no ${program}`);
  const libraries = ['lib', 'usr/lib']
    .map((dir) => join(root, dir))
    .filter(existsSync)
    .flatMap((dir) => [dir, ...readdirSync(dir).map((name) => join(dir, name))])
    .flatMap((dir) => [dir, join(dir, 'pulseaudio')])
    .filter(existsSync);
  const fonts = ['/usr/share/fonts', join(root, 'usr/share/fonts')];
  const fontConfig = `${fonts.map((dir) => `<dir>${dir}</dir>`).join('')}<cachedir>${CACHE}/fonts</cachedir>`;
  writeFileSync(join(root, 'fonts.conf'), `<fontconfig>${fontConfig}</fontconfig>`);
  const launcher = [
    '#!/bin/sh',
    `export LD_LIBRARY_PATH='${libraries.join(':')}'`,
    `export pandoc_datadir='${root}/usr/share/pandoc'`,
    `[ -e /etc/fonts/fonts.conf ] || export FONTCONFIG_FILE='${root}/fonts.conf'`,
    `exec '${join(root, program)}' "$@"`,
  ];
  writeFileSync(join(BIN, names[0]), launcher.join('\n') + '\n', { mode: 0o755 });
}

async function installPlaywrightChromium() {
  try {
    // Through the shell, since on Windows npx is a batch file.
    execSync('npx playwright-core install --no-shell chromium', { stdio: 'inherit' });
  } catch {
    return console.warn('Chromium could not be downloaded. Install Chrome or Edge.');
  }
  const { chromium } = await import('playwright-core');
  writeFileSync(DOWNLOADED_CHROMIUM, chromium.executablePath());
}
