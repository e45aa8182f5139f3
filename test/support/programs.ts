/** Real Redis, real nginx and a real certificate, each for one test, on loopback. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { tempFolder } from './folders.js';
import { needTool } from './needs.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => (socket.destroy(), resolve(true)));
    socket.on('error', () => resolve(false));
  });

async function startProgram(tool, args, port) {
  const child = spawn(needTool(tool), args, { stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  const kill = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(kill);
  await expect.poll(() => accepts(port)).toBe(true);
  return { child, kill };
}

/** Keeps nothing on disk, unless `args` say so. To restart it, pass its `port` and `folder`. */
export async function startRedis({ port, folder = tempFolder(), args = [] } = {}) {
  port ??= await freePort();
  const flags = [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--dir',
    folder,
    '--save',
    '',
    ...args,
  ];
  return {
    ...(await startProgram('redis', flags, port)),
    port,
    folder,
    url: `redis://127.0.0.1:${port}`,
  };
}

/** `httpBlock` is what goes inside `http { }`, and must listen on `port`. */
export function startNginx(httpBlock, port) {
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const config = `daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}
    http { access_log off; ${paths.join(' ')} ${httpBlock} }`;
  const folder = tempFolder({ 'nginx.conf': config });
  return startProgram('nginx', ['-p', folder, '-e', 'stderr', '-c', 'nginx.conf'], port);
}

export function makeCertificate(host = 'talk.test') {
  const folder = tempFolder();
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  const names = ['-subj', `/CN=${host}`, '-addext', `subjectAltName=DNS:${host},IP:127.0.0.1`];
  execFileSync('openssl', [...request.split(' '), ...names, '-out', cert, '-keyout', key], {
    stdio: 'pipe',
  });
  return { cert, key };
}
