// What the Start-* files run: sets this folder up if need be, and then runs the command.
// Everything is written inside the folder, so no administrator's rights are needed.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { installPackages } from './npm-install.mjs';

const folder = fileURLToPath(new URL('..', import.meta.url));
installPackages(folder);
// The build must run in Deckhand's folder, while a deck's path is relative to the user's own.
execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder, stdio: 'inherit' });
await import('../dist/server/cli/main.js');
