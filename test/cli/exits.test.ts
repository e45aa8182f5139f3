import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { ENV, keyedDeck } from '../check/support.js';
import { runCli, spawnCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const PPTX = fileURLToPath(new URL('../pdf/samples/hidden-slide.pptx', import.meta.url));
const LIBRARY = new URL('../../dist/server/index.js', import.meta.url).href;
const LOOPBACK = ['--port', '0', '--host', '127.0.0.1'];

/** The command lines of the running processes that name `folder`. */
const processesIn = (folder) =>
  readdirSync('/proc')
    .map((pid) => {
      try {
        return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
      } catch {
        return '';
      }
    })
    .filter((line) => line.includes(folder));

/** Sends `signal` once a child process whose command line has `sign` is at work. */
async function interrupt(args, sign, signal, options) {
  const temp = tempFolder();
  const run = spawnCli(args, { env: { ...ENV, TMPDIR: temp }, ...options });
  await expect.poll(() => processesIn(temp).join(), { timeout: 90_000 }).toContain(sign);
  const code = await run.kill(signal);
  await expect.poll(() => processesIn(temp)).toEqual([]);
  return { code, output: (run.stdout + run.stderr).replace(/^Converting .*\n/, ''), temp };
}

const longDeck = () =>
  tempFolder({ 'index.html': keyedDeck(Array.from({ length: 60 }, (_, at) => `Slide ${at}`)) });

test.each([
  ['check', 'SIGTERM', 143],
  ['offline', 'SIGHUP', 129],
])('%s ends at %s without a word, a browser or a file', async (command, signal, exitCode) => {
  const { code, output, temp } = await interrupt([command, longDeck()], '=renderer', signal);
  expect([code, output, readdirSync(temp)]).toEqual([exitCode, '', []]);
});

test('Ctrl-C during the first conversion leaves no LibreOffice and no copy of the deck', async () => {
  const { code, output, temp } = await interrupt([PPTX, ...LOOPBACK], 'soffice.bin', 'SIGINT');
  expect([code, output, readdirSync(temp)]).toEqual([130, '', []]);
});

test('kill -9 ends the browser, and the next command removes the files', async () => {
  const { temp } = await interrupt(['check', longDeck()], '=renderer', 'SIGKILL');
  expect(readdirSync(temp)).not.toEqual([]);
  await runCli(['--version'], { env: { TMPDIR: temp } });
  expect(readdirSync(temp)).toEqual([]);
});

test('the folders of a running Deckhand, and of anything else, are left alone', async () => {
  const kept = ['deckhand-2031-slides', `deckhand-pid${process.pid}-abcdef`];
  const temp = tempFolder(Object.fromEntries(kept.map((name) => [`${name}/deck.pdf`, ''])));
  await runCli(['--version'], { env: { TMPDIR: temp } });
  expect(readdirSync(temp)).toEqual(kept);
});

test('closing the terminal stops a server as q does', async () => {
  const server = await startCli();
  expect(readdirSync(server.data)).toContain(`pass-${server.port}`);
  expect(await server.kill('SIGHUP')).toBe(0);
  expect(readdirSync(server.data)).not.toContain(`pass-${server.port}`);
});

test('an app that embeds Deckhand keeps its signals, and its exit cleans up too', async () => {
  const app = `import { createDeckhand } from '${LIBRARY}';
    process.on('SIGTERM', () => {
      console.log(['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => process.listenerCount(name)).join());
      process.exit(7);
    });
    await createDeckhand({ deck: process.argv[2] });`;
  const program = [process.execPath, join(tempFolder({ 'app.mjs': app }), 'app.mjs')];
  const { code, output, temp } = await interrupt([PPTX], 'soffice.bin', 'SIGTERM', { program });
  expect([code, output, readdirSync(temp)]).toEqual([7, '0,1,0\n', []]);
});
