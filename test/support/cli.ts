import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { tempFolder } from './folders.js';
import { needUnix } from './needs.js';
import { KEY, ownerOf } from './server.js';

export const MAIN = fileURLToPath(new URL('../../dist/server/cli/main.js', import.meta.url));

/** Runs the command as a process, with a state folder of its own. `through` is a wrapper command. */
export function spawnCli(
  args,
  { env, cwd, detached, through = [], program = [process.execPath, MAIN] } = {},
) {
  // Presenting would begin a rehearsal. A test that wants one passes --chrome, which overrides this.
  const noPictures = !args.some((arg) => /^(check|offline)$/.test(arg)) && {
    DECKHAND_CHROME: 'none',
  };
  const [file, ...rest] = [...through, ...program, ...args];
  const child = spawn(file, rest, {
    cwd,
    detached,
    env: { ...process.env, XDG_STATE_HOME: tempFolder(), BROWSER: 'none', ...noPictures, ...env },
  });
  const run = {
    child,
    stdout: '',
    stderr: '',
    exited: once(child, 'close').then(([code]) => code),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text));
  run.kill = (signal = 'SIGKILL') => (child.kill(signal), run.exited);
  onTestFinished(async () => void (await run.kill()));
  return run;
}

/** Runs the command in a pseudo-terminal, which `script` makes. Its input is the keyboard. */
export function spawnInTerminal(args, options) {
  needUnix('a pseudo-terminal');
  const words = [process.execPath, MAIN, ...args];
  const line = words.map((word) => `'${word.replaceAll("'", String.raw`'\''`)}'`).join(' ');
  // macOS's script has other flags, and refuses the socket that Node gives as standard input.
  const program =
    process.platform === 'darwin'
      ? ['bash', '-c', `exec script -q /dev/null ${line} < <(cat 2>/dev/null)`]
      : ['script', '-qec', line, '/dev/null'];
  return spawnCli([], { ...options, program });
}

export async function runCli(args, options) {
  const run = spawnCli(args, options);
  return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

/** Resolves once the banner is out. To restart, start another with the same `port` and `data`. */
export async function startCli(args = ['--no-deck'], options = {}) {
  const {
    port = 0,
    data = tempFolder(),
    key = KEY,
    host = '127.0.0.1',
    timeout = 60_000,
  } = options;
  const given = Object.entries({ port, data, key, host }).filter(([, value]) => value !== null);
  const run = spawnCli(
    [...args, ...given.flatMap(([name, value]) => [`--${name}`, `${value}`])],
    options,
  );
  const isReady = () => /new (pairing|remote) code/.test(run.stdout);
  await expect.poll(() => isReady() || run.child.exitCode !== null, { timeout }).toBe(true);
  if (!isReady()) throw new Error(`Deckhand did not start: ${run.stderr}`);
  const [, url, actualPort] = /(https?:\/\/127\.0\.0\.1:(\d+))\/advance/.exec(run.stdout);
  return Object.assign(run, ownerOf(url), { port: Number(actualPort), data });
}
