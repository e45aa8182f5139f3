import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, symlinkSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

/** Returns a PATH with these scripts of `top/bin`, and the one system program that a launcher runs. */
function onlyPrograms(top, scripts) {
  for (const name of scripts) chmodSync(join(top, name), 0o755);
  const dirname = execFileSync('sh', ['-c', 'command -v dirname'], { encoding: 'utf8' }).trim();
  symlinkSync(dirname, join(top, 'bin/dirname'));
  return join(top, 'bin');
}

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
  const env = { PATH: onlyPrograms(top, Object.keys(bin)), DISPLAY: '', WAYLAND_DISPLAY: '' };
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

test('from any folder, and with no npm, an installed copy builds itself and serves a deck', async () => {
  const top = tempFolder({ 'bin/node': nodeWith(''), 'talks/my talk.html': '<h1>My talk</h1>' });
  const folder = join(top, "Zoë's Deckhand (1)");
  const tracked = execFileSync(
    'git',
    ['ls-files', '-z', '-co', '--exclude-standard', ':!test', ':!.cache'],
    { encoding: 'utf8' },
  );
  for (const file of tracked.split('\0').filter(existsSync)) cpSync(file, join(folder, file));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  // The packages must count as up to date, since they are shared with this checkout.
  utimesSync(join(folder, 'package-lock.json'), 0, 0);

  const server = await startCli(['my talk.html'], {
    program: [join(folder, 'Start-Mac.command')],
    env: { PATH: onlyPrograms(top, ['bin/node']) },
    cwd: join(top, 'talks'),
    detached: true,
  });
  // The server is the shell's child, so the whole process group is ended.
  onTestFinished(() => void process.kill(-server.child.pid, 'SIGKILL'));
  expect(await (await fetch(server.url)).text()).toContain('My talk');
});
