import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { runCli, spawnCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { swipe, untilConnected } from '../support/phone.js';
import { claim, remoteLinks } from './support.js';

const MOCK = `'${process.execPath}' '${fileURLToPath(new URL('mock-tunnel.mjs', import.meta.url))}'`;
const LOOPBACK = ['--no-deck', '--port', '0', '--host', '127.0.0.1'];

/** PATH holds the mock alone, so that a real cloudflared is never run. */
function mockTunnel() {
  const folder = tempFolder({ cloudflared: `#!/bin/sh\n${MOCK} "$@"\n`, runs: '' });
  chmodSync(join(folder, 'cloudflared'), 0o755);
  const env = { PATH: folder, MOCK_RUNS: join(folder, 'runs') };
  const runs = () => (readFileSync(env.MOCK_RUNS, 'utf8').match(/.+/g) ?? []).map(JSON.parse);
  return { env, runs };
}

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('--tunnel gives out cloudflared’s address, restarts it with a new code, and ends it', async () => {
  const { env, runs } = mockTunnel();
  const startedAt = Date.now();
  const server = await startCli(['--tunnel'], { env });
  expect(Date.now() - startedAt).toBeGreaterThan(4_000);
  const rootOf = ({ pid }) => `https://four-long-random-words-${pid}.trycloudflare.com/`;
  expect(runs()[0].args.join(' ')).toContain(`tunnel --url ${server.url} `);
  expect(server.stdout).toContain(`Audience  ${rootOf(runs()[0])}\n`);
  expect(server.stdout).toContain(`Start     ${server.url}/start#`);

  process.kill(runs()[0].pid, 'SIGKILL');
  await expect.poll(() => remoteLinks(server.stdout)).toHaveLength(2);
  expect(server.stderr).toContain('The tunnel is down: cloudflared ended');
  expect(server.stdout).toContain('The address has changed');
  const fresh = remoteLinks(server.stdout)[1];
  expect(fresh).toContain(`${rootOf(runs()[1])}remote#`);
  expect((await claim(server, fresh)).status).toBe(200);
  expect(await server.post('/api/pairings', { body: { role: 'stage' } })).toContain(
    rootOf(runs()[1]),
  );

  expect(await server.kill('SIGTERM')).toBe(0);
  await expect.poll(() => isRunning(runs()[1].pid)).toBe(false);
  expect(runs()).toHaveLength(2);
});

test('through --tunnel-command a phone swipes, a stranger can do nothing, and a kill leaves no tunnel', async () => {
  const { env, runs } = mockTunnel();
  const server = await startCli(['--no-deck', '--tunnel-command', `${MOCK} {port}`], { env });
  expect(runs()[0].args).toEqual([`${server.port}`]);
  const [link] = remoteLinks(server.stdout);
  expect(link).toMatch(/^http:\/\/tunnel\.test:\d+\/remote#/);
  const phone = await openPage(link, PHONE);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expect.poll(() => server.state()).toMatchObject({ step: 2 });

  const start = ['status', 'phone', 'address', 'window'].map((name) => `/api/start/${name}`);
  for (const path of ['/advance', '/api/pairings', ...start]) {
    const response = await fetch(`http://127.0.0.1:${new URL(link).port}${path}`, {
      method: 'POST',
    });
    expect([path, response.status]).toEqual([path, 401]);
  }
  expect(isRunning(runs()[0].pid)).toBe(true);
  await server.kill('SIGKILL');
  await expect.poll(() => isRunning(runs()[0].pid)).toBe(false);
});

test('Ctrl-C while the tunnel is opening blames nothing', async () => {
  const cwd = tempFolder();
  const run = spawnCli([...LOOPBACK, '--tunnel-command', 'echo > started; exec sleep 60'], { cwd });
  await expect.poll(() => existsSync(join(cwd, 'started'))).toBe(true);
  expect([await run.kill('SIGINT'), run.stderr]).toEqual([0, '']);
});

test.each([
  [['--tunnel'], { PATH: '/nonexistent' }, /needs cloudflared.*install.*https:/],
  [['--tunnel'], { MOCK_OFFLINE: '1' }, /cloudflared ended.*no such host/],
  [
    ['--tunnel-command', 'no-such-tool --token=SECRET'],
    {},
    /command ended.*no-such-tool: .*not found/,
  ],
  [['--tunnel'], { MOCK_BLOCKED: 'gives up' }, /cloudflared ended.*port 7844/],
  [['--tunnel'], { MOCK_BLOCKED: 'keeps trying' }, /did not connect in 30 s.*port 7844/],
  [['--tunnel', '--open'], {}, /--tunnel with --open/],
  [['--tunnel-command', MOCK], { DECKHAND_OPEN: 'true' }, /--tunnel-command with --open/],
  [['--tunnel', '--public-url', 'https://talk.test'], {}, /both set the address/],
])('a tunnel that can’t be had is refused in one sentence (%#)', async (args, more, cause) => {
  const { env, runs } = mockTunnel();
  const { code, stdout, stderr } = await runCli([...LOOPBACK, ...args], {
    env: { ...env, ...more },
  });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^(?!.*SECRET).+\.\n$/);
  expect(runs()).toHaveLength(more.MOCK_OFFLINE || more.MOCK_BLOCKED ? 1 : 0);
});
