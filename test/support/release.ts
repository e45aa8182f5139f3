/** A release's browser files, built from the history. */
import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { tempFolder } from './folders.js';

export const RELEASES = ['a695766', 'bddd9dd'];

export function releasedClient(release = RELEASES[0]) {
  const folder = tempFolder();
  execSync(`git archive ${release} client-snippet browser protocol | tar -x -C "${folder}"`);
  const entryPoints = [join(folder, 'client-snippet/client.ts')];
  const options = { bundle: true, write: false, nodePaths: [join(process.cwd(), 'node_modules')] };
  return buildSync({ entryPoints, ...options }).outputFiles[0].text;
}
