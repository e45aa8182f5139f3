import { execFileSync } from 'node:child_process';

/** Browsers and the command run from dist/, so a single test file must not see an old build. */
export default function buildFirst() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
