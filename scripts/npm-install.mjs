import { execSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Installs a folder's locked packages, unless that was done since the lock file last changed. */
export function installPackages(folder) {
  const lock = join(folder, 'package-lock.json');
  const npmRecord = join(folder, 'node_modules/.package-lock.json');
  // Dates are not enough: unzipping or copying the folder can make the lock file look newer, and
  // the needless install would then fail at a venue with no internet.
  const lockCopy = join(folder, 'node_modules/.installed-lock.json');
  if (existsSync(lockCopy) && readFileSync(lockCopy).equals(readFileSync(lock))) return;
  // A plain `npm install` leaves no copy, so dates decide. npm writes its two files moments apart,
  // in either order, which is why five seconds are allowed.
  if (existsSync(npmRecord) && statSync(npmRecord).mtimeMs > statSync(lock).mtimeMs - 5_000) return;

  console.error('Installing packages. This needs the internet, and is done only once…');
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  try {
    execSync(command, { cwd: folder, stdio: 'inherit' });
  } catch {
    console.error(
      `The packages could not be installed. Check that you are online and may write to "${folder}", and try again.`,
    );
    process.exit(1);
  }
  writeFileSync(lockCopy, readFileSync(lock));
}
