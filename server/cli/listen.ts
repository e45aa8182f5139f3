import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { errorCode, errorMessage, SetupError } from '../common/errors.js';
import { printable, quoted } from '../common/text.js';
import { DEFAULT_PORT, type Settings } from './options.js';

/** Room for a whole hall that reconnects at once. */
const BACKLOG = 8_192;
/** A speaker swipes about once a minute, and a new connection costs a round trip or three. */
const KEEP_ALIVE_MS = 120_000;

export async function listen(settings: Settings): Promise<Server> {
  const [port, host] = [settings.port ?? DEFAULT_PORT, settings.text('host')];
  const server = makeServer(settings.text('tlsCert'), settings.text('tlsKey'));
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  try {
    await once(server.listen({ port, host, backlog: BACKLOG }), 'listening');
    return server;
  } catch (error) {
    throw new SetupError(whyNotListening(error, port, host));
  }
}

function whyNotListening(error: unknown, port: number, host = ''): string {
  const code = errorCode(error);
  if (code === 'EADDRINUSE') {
    return `Port ${port} is already in use; stop what is using it, or pick another with --port.`;
  }
  if (code === 'EACCES')
    return `You may not listen on port ${port}; pick one above 1023 with --port.`;
  return host
    ? `${quoted(host)} is not an address of this machine; correct --host, or leave it out.`
    : `Port ${port} can't be opened (${code}); pick another with --port.`;
}

function makeServer(certPath: string | undefined, keyPath: string | undefined): Server {
  if (!certPath && !keyPath) return createServer();
  if (!certPath || !keyPath) {
    throw new SetupError(
      'HTTPS needs a certificate and its key; give both --tls-cert and --tls-key.',
    );
  }
  const [cert, key] = [readPem(certPath, '--tls-cert'), readPem(keyPath, '--tls-key')];
  try {
    return createTlsServer({ cert, key });
  } catch (error) {
    const why = printable(errorMessage(error).split(':').at(-1) ?? '');
    throw new SetupError(
      `The certificate and key can't be used (${why}); give --tls-cert and --tls-key a matching pair of PEM files.`,
    );
  }
}

function readPem(path: string, flag: string): Buffer {
  let pem: Buffer;
  try {
    pem = readFileSync(path);
  } catch (error) {
    throw new SetupError(
      `${quoted(path)} can't be read (${errorCode(error)}); check the path given to ${flag}.`,
    );
  }
  if (pem.includes('-----BEGIN')) return pem;
  throw new SetupError(`${quoted(path)} is not a PEM file; check the path given to ${flag}.`);
}
