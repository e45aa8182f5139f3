import { chmodSync, copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { makePdf } from './make-pdf.mjs';
import { numbered, sample } from './support.js';

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('a save ends a LibreOffice that hangs on the save before', async () => {
  // This stand-in hangs while the file "hang" exists, and otherwise gives a ready-made PDF.
  const tools = tempFolder({
    'steps.pdf': makePdf(numbered(4)),
    soffice: `#!/bin/sh
cd "$(dirname "$0")"
if [ -e hang ]; then rm hang; echo $$ > pid; exec sleep 600; fi
while [ "$1" != --outdir ]; do shift; done
mkdir -p "$2" && cp steps.pdf "$2"`,
  });
  chmodSync(join(tools, 'soffice'), 0o755);
  const path = join(tempFolder(), 'talk.pptx');
  copyFileSync(sample('hidden-slide.pptx'), path);
  const { url } = await startCli([path], { env: { PATH: tools + delimiter + process.env.PATH } });

  writeFileSync(join(tools, 'hang'), '');
  copyFileSync(sample('equation.pptx'), path);
  const pidFile = join(tools, 'pid');
  await expect.poll(() => existsSync(pidFile) && Number(readFileSync(pidFile))).toBeGreaterThan(0);
  copyFileSync(sample('click-animations.pptx'), path);
  await expect.poll(async () => (await fetch(url)).text()).toContain('<title>How many legs');
  expect(isRunning(Number(readFileSync(pidFile)))).toBe(false);
});
