import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const KEY = 'the-owner-key-for-the-benchmark';
const LONGEST_CALL_MS = 120_000;
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

/** In a child: lets the parent call these functions. The child never outlives the parent. */
export function answerCalls(functions) {
  process.on('message', async ([name, argument]) =>
    process.send([await functions[name](argument)]),
  );
  process.on('disconnect', () => process.exit());
}

function start(file, args, execArgv = []) {
  const child = fork(pathOf(file), args, { execArgv, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });
  const exited = once(child, 'exit');
  const died = exited.then(() => Promise.reject(new Error(`${file} ended early.`)));
  died.catch(() => {});
  return {
    child,
    died,
    async call(name, argument) {
      child.send([name, argument]);
      const reply = once(child, 'message', { signal: AbortSignal.timeout(LONGEST_CALL_MS) });
      const [[result]] = await Promise.race([reply, died]);
      return result;
    },
    stop: (signal = 'SIGKILL') => (child.kill(signal), exited),
  };
}

export const startHall = () => start('./hall.mjs', []);

/** `kind` is deckhand, stock or floor. Deckhand is the real command, saving to a real folder. It takes no pictures unless `deckArgs` name a browser. */
export async function startServer(kind, deckArgs = ['--no-deck'], data = undefined) {
  const profiling = process.env.PROFILE === kind ? ['--cpu-prof'] : [];
  const gauges = [
    '--expose-gc',
    '--import',
    new URL('./gauges.mjs', import.meta.url).href,
    ...profiling,
  ];
  if (!data) {
    data = mkdtempSync(join(tmpdir(), 'deckhand-bench-'));
    process.once('exit', () => rmSync(data, { recursive: true, force: true }));
  }
  const options = ['--port', '0', '--host', '127.0.0.1', '--key', KEY, '--data', data];
  const server =
    kind === 'deckhand'
      ? start('../dist/server/cli/main.js', ['--chrome', 'none', ...deckArgs, ...options], gauges)
      : start('./rivals.mjs', [kind], gauges);
  const [banner] = await Promise.race([once(server.child.stdout, 'data'), server.died]);
  const restart = () => server.stop().then(() => startServer(kind, deckArgs, data));
  return {
    ...server,
    restart,
    banner: String(banner),
    port: Number(/:(\d+)\/advance/.exec(banner)[1]),
  };
}
