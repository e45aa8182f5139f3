// Unpacks Debian packages into .cache/, with no root and no change to the system.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CACHE = fileURLToPath(new URL('../.cache', import.meta.url));
const APT = join(CACHE, 'apt');
const ARCHIVES = join(APT, 'archives');

export const hasApt = existsSync('/usr/bin/apt-get');
export const debianFolder = (name) => join(CACHE, 'deb', name);

let listsAreFresh = false;

function apt(...args) {
  const settings = [
    `Dir::State::lists=${APT}/lists`,
    `Dir::Cache=${APT}`,
    `Dir::Cache::archives=${ARCHIVES}`,
    'Debug::NoLocking=true',
    'APT::Sandbox::User=root',
  ];
  const flags = settings.flatMap((setting) => ['-o', setting]);
  execFileSync('apt-get', ['-qq', ...flags, ...args], { cwd: ARCHIVES, stdio: 'pipe' });
}

/** With `runnable`, also unpacks whatever the package needs and this machine lacks. */
export function unpackDebian(name, { runnable = false } = {}) {
  const folder = debianFolder(name);
  if (existsSync(folder)) return folder;
  console.log(`Fetching ${name} for the tests…`);
  const partial = `${folder}.partial`;
  for (const stale of [ARCHIVES, partial]) rmSync(stale, { recursive: true, force: true });
  for (const needed of [`${APT}/lists/partial`, `${ARCHIVES}/partial`, partial]) {
    mkdirSync(needed, { recursive: true });
  }
  if (!listsAreFresh) apt('update');
  listsAreFresh = true;
  if (runnable) apt('install', '-y', '--download-only', '--no-install-recommends', name);
  else apt('download', name);
  for (const file of readdirSync(ARCHIVES).filter((file) => file.endsWith('.deb'))) {
    execFileSync('dpkg-deb', ['-x', join(ARCHIVES, file), partial]);
  }
  rmSync(ARCHIVES, { recursive: true });
  renameSync(partial, folder);
  return folder;
}
