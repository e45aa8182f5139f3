// The installed package in Node's Windows build, with a Linux browser on loopback. `.ci/windows` runs it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { swipe, untilConnected } from '../support/phone.js';
import { freePort } from '../support/programs.js';
import { KEY, ownerOf } from '../support/server.js';

const PATIENT = { timeout: 90_000 };
const MAIN = String.raw`C:\Mes outils é\node_modules\deckhand\dist\server\cli\main.js`;

const prefix = fs.mkdtempSync(join(tmpdir(), 'deckhand-wine-'));
const env = {
  ...process.env,
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  // Wine reads file names by the locale.
  LC_ALL: 'C.UTF-8',
  XDG_STATE_HOME: undefined,
};
const onDriveC = (...names) => join(prefix, 'drive_c', ...names);
const run = (file, ...args) => execFileSync(file, args, { env, stdio: 'ignore' });

beforeAll(() => {
  run('wineboot', '--init');
  run('wine', 'reg', 'add', String.raw`HKCU\Software\Wine`, '/v', 'Version', '/d', 'win10', '/f');
  const npm = (...args) => execFileSync('npm', [...args, '--ignore-scripts'], { stdio: 'pipe' });
  npm('pack', '--pack-destination', prefix);
  const archive = join(
    prefix,
    fs.readdirSync(prefix).find((name) => name.endsWith('.tgz')),
  );
  npm('install', '--prefix', onDriveC('Mes outils é'), '--prefer-offline', '--no-audit', archive);
});

afterAll(() => {
  // This ends the Windows processes of this test's own prefix, and no others.
  spawn('wineserver', ['--kill'], { env, stdio: 'ignore' });
  run('wineserver', '--wait');
  fs.rmSync(prefix, { recursive: true, force: true, maxRetries: 3 });
});

let runs = 0;

async function start(deck, port) {
  // Node under Wine can write to a file, but not to a Unix pipe.
  const log = join(prefix, `run-${++runs}.log`);
  const output = fs.openSync(log, 'w');
  const flags = ['--host', '127.0.0.1', '--port', `${port}`, '--key', KEY, '--no-browser'];
  const child = spawn('wine', [process.env.TEST_WINDOWS_NODE, MAIN, deck, ...flags], {
    env,
    stdio: ['ignore', output, output],
  });
  const exited = once(child, 'exit');
  const kill = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(kill);
  const printed = () => fs.readFileSync(log, 'utf8');
  await expect.poll(printed, PATIENT).toMatch(/new (pairing|remote) code/);
  expect(printed()).toContain('curl.exe');
  return { ...ownerOf(`http://127.0.0.1:${port}`), kill };
}

async function pairPhone(server) {
  const phone = await openPage(await server.pairingLink('remote'), PHONE);
  await untilConnected(phone);
  return phone;
}

const slides = (second) => `<!doctype html><meta charset="utf-8"><title>Talk</title>
  <link rel="stylesheet" href="../biblioth%C3%A8que/reveal.css">
  <div class="reveal"><div class="slides">
    <section>One<aside class="notes">PRIVATE</aside></section>
    <section>${second}</section>
    <section>Three</section>
  </div></div>
  <script src="../biblioth%C3%A8que/reveal.js"></script><script>Reveal.initialize()</script>`;

test('an HTML deck follows a swipe and a save, and keeps its place through a kill', async () => {
  const page = onDriveC('My Talks', 'Été à Zürich', 'exposé 1.html');
  fs.mkdirSync(join(page, '..'), { recursive: true });
  for (const name of ['reveal.js', 'reveal.css']) {
    const from = new URL(`../engines/node_modules/reveal5/dist/${name}`, import.meta.url);
    fs.cpSync(from, onDriveC('My Talks', 'bibliothèque', name));
  }
  fs.writeFileSync(page, slides('Two'));
  const [deck, port] = [String.raw`C:\My Talks\Été à Zürich\exposé 1.html`, await freePort()];
  const server = await start(deck, port);
  const viewer = await openPage(server.url);
  const shown = () =>
    viewer
      .locator('section.present')
      .innerText({ timeout: 1_000 })
      .catch(() => '');
  await expect.poll(shown, PATIENT).toBe('One');
  expect(await viewer.content()).not.toContain('PRIVATE');

  const phone = await pairPhone(server);
  await swipe(phone, 'left');
  await expect.poll(shown, PATIENT).toBe('Two');

  fs.writeFileSync(page, slides('Deux, corrigé'));
  await expect.poll(shown, PATIENT).toBe('Deux, corrigé');

  await server.kill();
  const restarted = await start(deck, port);
  expect((await restarted.state()).step).toBe(2);
  await restarted.post('/advance');
  await expect.poll(shown, PATIENT).toBe('Three');
  await untilConnected(phone);
});

test('a PDF is drawn, follows a swipe, and keeps its place through a kill', async () => {
  const sample = new URL('../pdf/samples/sidecar.pdf', import.meta.url);
  fs.cpSync(sample, onDriveC('My Talks', 'Présentation finale.pdf'));
  const [deck, port] = [String.raw`C:\My Talks\Présentation finale.pdf`, await freePort()];
  const server = await start(deck, port);
  const viewer = await openPage(server.url);
  const drawn = () =>
    viewer.evaluate(() =>
      [...document.images]
        .filter((image) => image.checkVisibility() && image.naturalWidth > 0)
        .map((image) => image.currentSrc)
        .join(),
    );
  await expect.poll(drawn, PATIENT).not.toBe('');
  const first = await drawn();

  await swipe(await pairPhone(server), 'left');
  await expect.poll(async () => ![first, ''].includes(await drawn()), PATIENT).toBe(true);

  await server.kill();
  expect((await (await start(deck, port)).state()).step).toBe(2);
});
