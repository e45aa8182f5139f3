/** The package as users get it: built from a clean copy of the source, and installed elsewhere. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { swipe, untilConnected } from '../support/phone.js';
import { asHost } from '../support/server.js';

const SLOW = { timeout: 600_000 };
/** What `npm test` tells its own children must not steer these installs. */
const OWN_RUN = /^(npm_(package|lifecycle|config_local_prefix|command)|NODE_ENV|INIT_CWD)/;
const cleared = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => OWN_RUN.test(name))
    .map((name) => [name, undefined]),
);
const env = { ...cleared, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
const run = async (cwd, file, ...args) =>
  (await promisify(execFile)(file, args, { cwd, env: { ...process.env, ...env } })).stdout;

let repository;
beforeAll(async () => {
  repository = mkdtempSync(join(tmpdir(), 'deckhand-source-'));
  const files = await run(
    '.',
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(repository, file));
  await run(repository, 'git', 'init');
  await run(repository, 'git', 'add', '.');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@talk.test',
    'commit',
    '-m',
    'Source',
  );
});
afterAll(() => rmSync(repository, { recursive: true, force: true }));

async function installAndPresent(source) {
  const project = join(tempFolder({ '.hidden/package.json': '{"type":"module"}' }), '.hidden');
  await run(project, 'npm', 'install', source);
  cpSync(await deckFolder('reveal6'), project, { recursive: true });
  cpSync(join(project, 'index.html'), join(project, 'talk.html'));
  const server = await startCli(['talk.html'], {
    cwd: project,
    program: [join(project, 'node_modules/.bin/deckhand')],
  });
  const viewer = await openPage(asHost(/Audience +(\S+)/.exec(server.stdout)[1]));
  const phone = await openPage(asHost(/Remote +(\S+)/.exec(server.stdout)[1]), PHONE);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
  return project;
}

test('from a git URL, under a dot folder, a swipe moves the deck', SLOW, async () => {
  await installAndPresent(`git+file://${repository}`);
});

test(
  'on a bare clone npm start presents the demo, and what npm pack makes works',
  SLOW,
  async () => {
    const clone = tempFolder();
    await run(clone, 'git', 'clone', repository, '.');
    // In a process group of its own, since npm starts the server through a shell.
    const program = ['npm', 'start', '--'];
    const demo = await startCli([], {
      cwd: clone,
      env,
      program,
      timeout: SLOW.timeout,
      detached: true,
    });
    onTestFinished(() => void process.kill(-demo.child.pid, 'SIGKILL'));
    const page = await openPage(demo.browserUrl);
    await demo.post('/advance');
    await expect.poll(() => demo.state()).toMatchObject({ step: 2, inSync: 1 });
    expect(page.errors).toEqual([]);

    await run(clone, 'npm', 'pack');
    const project = await installAndPresent(
      join(
        clone,
        readdirSync(clone).find((name) => name.endsWith('.tgz')),
      ),
    );
    const usage = `import { createDeckhand, type State } from 'deckhand';
    import type { Driver } from 'deckhand/driver';
    export type Used = [State['step'], Driver['show']];
    const deckhand = await createDeckhand({ data: 'data', publicUrl: 'https://talk.test' });
    console.log((await deckhand.invite('stage')).url);
    await deckhand.close();`;
    writeFileSync(join(project, 'usage.ts'), usage);
    await run(
      project,
      resolve('node_modules/.bin/tsc'),
      'usage.ts',
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
    );
    expect(await run(project, process.execPath, 'usage.js')).toContain(
      'https://talk.test/stage?code=',
    );
  },
);
