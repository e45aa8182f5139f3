import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

/** The command's port 1987 is really `port`, or is refused as Windows refuses a reserved one. */
function withDefaultPortAt(port) {
  const preload = `import { Server } from 'node:net';
    const { listen } = Server.prototype;
    Server.prototype.listen = function (options, ...rest) {
      if (options?.port !== 1987) return listen.call(this, options, ...rest);
      if (${port}) return listen.call(this, { ...options, port: ${port} }, ...rest);
      process.nextTick(() => this.emit('error', Object.assign(new Error(), { code: 'EACCES' })));
      return this;
    };`;
  return { NODE_OPTIONS: `--import data:text/javascript,${encodeURIComponent(preload)}` };
}

const LOOPBACK = ['--no-deck', '--host', '127.0.0.1'];

test('a reserved default port gives way to another, but one that was asked for does not', async () => {
  const env = withDefaultPortAt(undefined);
  const server = await startCli(['--no-deck'], { env, port: null });
  const notice = `Port 1987 is reserved by the system, so Deckhand is on port ${server.port}.`;
  await expect.poll(() => server.stderr).toContain(notice);
  expect(await server.post('/advance')).toBe('2');

  for (const flag of ['--port=1987', '--public-url=https://talk.test']) {
    const { code, stderr } = await runCli([...LOOPBACK, flag], { env });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^Port 1987 is reserved.*Hyper-V/)]);
  }
});

test('a busy default port gives way, unless this deck is what is served on it', async () => {
  const [deck, state] = [
    tempFolder({ 'index.html': '<h1>Talk</h1>' }),
    { XDG_STATE_HOME: tempFolder() },
  ];
  const first = await startCli([deck], { env: state, data: null });
  const env = { ...state, ...withDefaultPortAt(first.port) };
  const again = await runCli([join(deck, 'index.html'), '--host', '127.0.0.1'], { env });
  expect(again.code).toBe(1);
  expect(again.stderr).toContain(`already being served, at ${first.url}/;`);

  const other = await startCli(['--no-deck'], { env, port: null, data: tempFolder() });
  await expect.poll(() => other.stderr).toContain(`in use, so Deckhand is on port ${other.port}.`);

  // The killed server's pass now leads to a program that answers everything.
  await first.kill();
  const stranger = createServer((_, response) => response.end('[]'));
  await once(stranger.listen(first.port, '127.0.0.1'), 'listening');
  onTestFinished(() => void stranger.close());
  const restarted = await startCli([deck], { env, port: null, data: null });
  expect(restarted.port).not.toBe(first.port);
});
