import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { renderUnicodeCompact } from 'uqr';
import { expect, test } from 'vitest';
import { runCli, spawnInTerminal, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { KEY } from '../support/server.js';
import { claim, remoteLinks, startOnNetwork } from './support.js';

const TALK = '<!doctype html><title>Talk</title><h1>My talk</h1>';
const LOOPBACK = ['--host', '127.0.0.1'];

test('the banner is the manual, and reads well when piped', async () => {
  const folder = tempFolder({ 'my talk.html': TALK });
  const server = await startCli([join(folder, 'my talk.html')], {
    key: null,
    data: join(folder, "it's data"),
  });
  const { stdout, url } = server;
  expect(stdout).not.toContain('\x1b');
  expect(await (await fetch(/Audience +(\S+)/.exec(stdout)[1])).text()).toMatch(
    /client\.js.*My talk/s,
  );
  expect(stdout).toContain(`<script src="${url}/client.js"></script>`);
  expect(stdout).toContain(`${url}/stage?code=`);
  expect(stdout).toContain('Only this machine can reach these links');
  expect(execSync(/curl(\.exe)? .*/.exec(stdout)[0], { stdio: 'pipe' }).toString()).toBe('2');
  const [link] = remoteLinks(stdout);
  expect(stdout.replace(/^ {2}/gm, '')).toContain(renderUnicodeCompact(link, { border: 2 }));
  expect((await claim(server, link)).status).toBe(200);
});

test('the banner is for the room that the deck’s own tag names', async () => {
  const tag = '<script src="//old.test/client.js" data-room="R&amp;D Ü"></script>';
  const server = await startCli([tempFolder({ 'index.html': TALK + tag })]);
  execSync(/curl(\.exe)? .*/.exec(server.stdout)[0], { stdio: 'pipe' });
  expect([(await server.state('R&D Ü')).step, (await server.state()).step]).toEqual([2, 1]);
  expect(new URL(remoteLinks(server.stdout)[0]).searchParams.get('room')).toBe('R&D Ü');
  expect(server.stdout).toMatch(/client\.js" data-room="R&#38;D Ü">.*invite ['"]R&D Ü['"]\n/s);
});

test('by default its links use the address that a phone can reach, also when asked on localhost', async () => {
  const server = await startOnNetwork({ docker0: '172.17.0.1', wlan0: '10.1.2.3' }, []);
  const root = `http://10.1.2.3:${server.port}/`;
  expect(server.stdout).toContain(`Audience  ${root}\n`);
  expect(await server.post('/api/pairings', { body: { role: 'remote' } })).toContain(
    `${root}remote#`,
  );
  expect(await (await fetch(server.url)).text()).toContain('Deckhand');
});

test('for a deck hosted elsewhere, it points there, and warns of mixed content', async () => {
  const { stdout } = await startCli(['https://site.test/talk.html']);
  expect(stdout).toMatch(/Audience +https:\/\/site\.test\/talk\.html\n.*An HTTPS deck can't load/s);
});

test('in a terminal, r gives a fresh code and Ctrl-C quits', async () => {
  const terminal = spawnInTerminal(['--no-deck', '--port', '0', ...LOOPBACK, '--key', KEY]);
  await expect.poll(() => terminal.stdout).toContain('new remote code');
  terminal.child.stdin.write('r');
  await expect.poll(() => new Set(remoteLinks(terminal.stdout)).size).toBe(2);
  const fresh = new URL(remoteLinks(terminal.stdout)[1]);
  const body = JSON.stringify({ code: fresh.hash.replace('#pair=', '') });
  expect((await fetch(`${fresh.origin}/api/devices`, { method: 'POST', body })).status).toBe(200);
  terminal.child.stdin.write('\x03');
  expect(await terminal.exited).toBe(0);
});

test('variables stand in for options, and flags win', async () => {
  const env = {
    DECKHAND_KEY: `another ${KEY}`,
    DECKHAND_NO_DECK: '1',
    DECKHAND_OPEN: 'false',
    DECKHAND_PORT: 'unused',
    DECKHAND_PUBLIC_URL: 'https://talk.test/x',
  };
  const server = await startCli([], { env, key: null });
  expect(server.stdout).toMatch(/no deck.*https:\/\/talk\.test\/x\/remote#/s);
  expect((await server.request('/advance', { token: null })).status).toBe(401);
  expect(await server.post('/advance', { token: env.DECKHAND_KEY })).toBe('2');
});

test('without --data, each deck keeps its own place', async () => {
  const [folder, env] = [
    tempFolder({ 'a.html': TALK, 'b.html': TALK }),
    { XDG_STATE_HOME: tempFolder() },
  ];
  const start = (name) => startCli([name], { cwd: folder, env, data: null });
  const [a, b] = [await start('a.html'), await start('b.html')];
  await a.post('/goto/4');
  await a.kill('SIGTERM');
  expect([(await (await start('./a.html')).state()).step, (await b.state()).step]).toEqual([4, 1]);
});

test.each([
  [['missing.html'], /missing\.html/],
  [['check', '.'], /several pages.*a\.html/],
  [['a.html', '--no-deck'], /--no-deck/],
  [['my', 'talk.html'], /quotes/],
  [['--prot', '1'], /--prot.*--port/],
  [['--kye=hunter2'], /^Unknown option '--kye';/],
  [['--data'], /--data.*missing/],
  [['--port', '80x'], /--port can't be "80x".*65535/],
  [['--port', '70000'], /65535/],
  [['--key', 'short'], /16 characters/],
  [['--key', 'ein-schlüssel-mit-umlaut'], /ASCII/],
  [['--public-url', 'talk.test'], /"talk\.test" is not a web address/],
  [['--redis', 'talk.test'], /redis:\/\//],
  [['--log-format', 'xml'], /text or json/],
  [['--second-screen', 'middle'], /--second-screen can't be "middle".*right, left/],
  [['--expire-days', 'soon'], /number of days/],
  [['--tls-cert', 'a.html'], /both --tls-cert and --tls-key/],
  [['--tls-cert', 'none.pem', '--tls-key', 'a.html'], /"none\.pem" can't be read/],
  [['--tls-cert', 'a.html', '--tls-key', 'a.html'], /not a PEM file/],
  [['--host', '203.0.113.9'], /not an address of this machine/],
  [['rooms'], /No running Deckhand/],
  [['check', 'missing.html'], /missing\.html/],
])('%j is refused in one sentence', async (args, cause) => {
  const cwd = tempFolder({ 'a.html': TALK, 'b.html': TALK });
  const { code, stdout, stderr } = await runCli(args, {
    cwd,
    env: { DECKHAND_PORT: '0', DECKHAND_HOST: '127.0.0.1' },
  });
  expect(code).toBeGreaterThan(0);
  expect(stdout + stderr).toMatch(cause);
  expect(stdout + stderr).toMatch(/^.+[.?]\n$/);
});

test('a busy port is refused in one sentence', async () => {
  const { port } = await startCli();
  const { code, stderr } = await runCli([...LOOPBACK, '--port', `${port}`]);
  expect([code, stderr]).toEqual([
    1,
    `Port ${port} is already in use; stop what is using it, or pick another with --port.\n`,
  ]);
});

test('the owner invites a speaker to one room, and lists the rooms', async () => {
  const env = { XDG_STATE_HOME: tempFolder() };
  const server = await startCli(['--no-deck'], { env, data: null });
  const [link] = remoteLinks((await runCli(['invite', 'Hall A'], { env })).stdout);
  const body = { code: link.split('#pair=')[1] };
  const { token } = JSON.parse(await server.post(`/api/devices${new URL(link).search}`, { body }));
  await server.post('/goto/12?room=Hall A', { token });
  expect((await server.request('/advance', { token })).status).toBe(401);
  await server.connect({ room: 'Hall A' });

  const fromElsewhere = (key) =>
    runCli(['rooms', '--server', server.url], { env: { DECKHAND_KEY: key } });
  expect((await fromElsewhere(KEY)).stdout).toMatch(/12 +1 +1 +\S+ +Hall A\n.*main\n$/);
  expect(await fromElsewhere(`not ${KEY}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("owner's key"),
  });
});
