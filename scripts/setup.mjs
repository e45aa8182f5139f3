// Makes a bare clone ready to run. --tests also fetches what tests need; --packages skips the build.
import './require-node.cjs';
import { fileURLToPath } from 'node:url';
import { installPackages } from './npm-install.mjs';
import { installTools } from './tools.mjs';

installPackages(fileURLToPath(new URL('..', import.meta.url)));
if (process.argv.includes('--tests')) {
  await installTools();
  await import('../test/engines/install.mjs');
} else if (!process.argv.includes('--packages')) {
  await import('./build.mjs');
}
