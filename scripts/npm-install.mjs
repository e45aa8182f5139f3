import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Installs a folder's locked packages, unless that was done since the lock file last changed. */
export function installPackages(folder) {
  const installed = join(folder, 'node_modules/.package-lock.json');
  const lockedAt = statSync(join(folder, 'package-lock.json')).mtimeMs;
  // npm writes the two files moments apart, in either order.
  if (existsSync(installed) && statSync(installed).mtimeMs > lockedAt - 5_000) return;
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  execSync(command, { cwd: folder, stdio: 'inherit' });
}
