import { existsSync } from 'node:fs';
import { release } from 'node:os';
import type { System } from '../../protocol/start.js';

export function currentSystem(): System {
  if (process.platform === 'darwin') return 'mac';
  if (process.platform === 'win32') return 'windows';
  // A container is checked for first, since Docker on Windows runs on WSL's kernel.
  if (existsSync('/.dockerenv') || existsSync('/run/.containerenv')) return 'container';
  return process.env.WSL_DISTRO_NAME || /microsoft/i.test(release()) ? 'wsl' : 'linux';
}
