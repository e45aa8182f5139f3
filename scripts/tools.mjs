// The programs that tests run: found on this machine, or else fetched into .cache/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { CACHE, hasApt, unpackDebian } from './debian.mjs';

const BIN = join(CACHE, 'bin');

const TOOLS = {
  chromium: {
    names: ['chromium', 'chromium-browser', 'google-chrome'],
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
];

const variableFor = (tool) => `TEST_${tool.toUpperCase()}`;

function find(tool) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', BIN];
  const candidates = TOOLS[tool].names.flatMap((name) => folders.map((dir) => join(dir, name)));
  return process.env[variableFor(tool)] ?? candidates.find(existsSync);
}

export function toolPath(tool) {
  const path = find(tool);
  if (path) return path;
  throw new Error(`${tool} is missing: install it, or set ${variableFor(tool)} to its path.`);
}

export async function installTools(tools = Object.keys(TOOLS)) {
  mkdirSync(BIN, { recursive: true });
  for (const tool of tools.filter((tool) => !find(tool))) {
    const source = TOOLS[tool];
    try {
      if (hasApt) installFromDebian(source);
    } catch (error) {
      console.warn(`apt could not supply ${source.deb}: ${error.stderr ?? error.message}`);
    }
    if (tool === 'chromium' && !find(tool)) await installPlaywrightChromium();
    if (!find(tool)) console.warn(`Tests that need ${tool} will fail until you install it.`);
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
  execFileSync('npx', ['playwright-core', 'install', 'chromium'], { stdio: 'inherit' });
  const { chromium } = await import('playwright-core');
  symlinkSync(chromium.executablePath(), join(BIN, 'chromium'));
}
