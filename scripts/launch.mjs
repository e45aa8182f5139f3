// What the Start-* files run: sets this folder up if need be, and then runs the command.
// Everything is written inside the folder, so no administrator's rights are needed.
import { fileURLToPath } from 'node:url';
import { installPackages } from './npm-install.mjs';

installPackages(fileURLToPath(new URL('..', import.meta.url)));
// The build changes the working folder, and a deck's path may be relative to the user's.
const workingFolder = process.cwd();
await import('./build.mjs');
process.chdir(workingFolder);
await import('../dist/server/cli/main.js');
