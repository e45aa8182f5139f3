import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

/** A fresh download in a folder with an awkward name, on a machine whose PATH has only `bin`. */
function download(bin = {}) {
  const top = tempFolder({ 'bin/.keep': '', ...bin });
  const folder = join(top, "Zoë's Deckhand (1)");
  for (const name of [
    'Start-Linux.sh',
    'Start-Mac.command',
    'scripts',
    'package.json',
    'package-lock.json',
  ]) {
    cpSync(name, join(folder, name), { recursive: true });
  }
  for (const name of Object.keys(bin)) chmodSync(join(top, name), 0o755);
  const dirname = execFileSync('sh', ['-c', 'command -v dirname'], { encoding: 'utf8' }).trim();
  symlinkSync(dirname, join(top, 'bin/dirname'));
  const env = { PATH: join(top, 'bin'), DISPLAY: '', WAYLAND_DISPLAY: '' };
  return (launcher) => runCli([], { env, cwd: '/', program: [join(folder, launcher)] });
}

const nodeWith = (flags) => `#!/bin/sh\nexec '${process.execPath}' ${flags} "$@"\n`;

test.each(['Start-Linux.sh', 'Start-Mac.command'])('%s says when Node is missing', async (name) => {
  const { code, stderr } = await download()(name);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^.*not installed.*nodejs\.org.*\n$/)]);
});

test.each(['18.20.4', '20.9.0', '8.17.0'])('Node %s is called too old', async (version) => {
  const pretend = `Object.defineProperty(process.versions, 'node', { value: '${version}' })`;
  const node = nodeWith(`--import "data:text/javascript,${pretend}"`);
  const { code, stderr } = await download({ 'bin/node': node })('Start-Mac.command');
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`^Deckhand needs Node 20.19 or later.* has ${version}.*\n$`));
});

test('an install that fails ends with a sentence, and no stack trace', async () => {
  const bin = { 'bin/node': nodeWith(''), 'bin/npm': '#!/bin/sh\nexit 1\n' };
  const { code, stderr } = await download(bin)('Start-Linux.sh');
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /^Installing packages.*\nThe packages could not be installed.*online.*\n$/,
  );
});
