import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { errorCode, errorMessage, SetupError } from '../common/errors.js';
import { printable, quoted } from '../common/text.js';
import { DEFAULT_PORT, type Settings } from './options.js';
import { findRunningServer } from './owner-commands.js';

/** The queue of new connections must hold a whole hall that reconnects at once. */
const BACKLOG = 8_192;
/** A speaker swipes about once a minute, and a new connection costs a round trip or three. */
const KEEP_ALIVE_MS = 120_000;
/**
 * The order is fixed, so that a restart gets the same port, where paired phones look for it. Windows
 * reserves ports in blocks of a hundred, hence the long steps. 0 asks the system for any free one.
 */
const SPARE_PORTS = [1988, 1989, 1990, 2987, 3987, 4987, 0];

export interface Listening {
  server: Server;
  /** Says that the default port could not be had, and which was taken instead. */
  notice?: string;
}

export async function listen(settings: Settings, dataFolders: string[]): Promise<Listening> {
  const [port, host] = [settings.port ?? DEFAULT_PORT, settings.text('host')];
  const server = makeServer(settings.text('tlsCert'), settings.text('tlsKey'));
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  const failureOn = (port: number) =>
    once(server.listen({ port, host, backlog: BACKLOG }), 'listening').then(
      () => undefined,
      (error: unknown) => errorCode(error) ?? errorMessage(error),
    );

  const failure = await failureOn(port);
  if (!failure) return { server };
  // A proxy behind --public-url forwards to one port, so another would give dead links.
  const mayMove = settings.port === undefined && !settings.text('publicUrl');
  if (mayMove && (failure === 'EADDRINUSE' || failure === 'EACCES')) {
    await refuseIfServed(dataFolders);
    for (const spare of SPARE_PORTS) {
      if (await failureOn(spare)) continue;
      const taken = (server.address() as AddressInfo).port;
      const why = failure === 'EACCES' ? 'reserved by the system' : 'in use';
      return { server, notice: `Port ${port} is ${why}, so Deckhand is on port ${taken}.` };
    }
  }
  throw new SetupError(whyNotListening(failure, port, host));
}

async function refuseIfServed(dataFolders: string[]): Promise<void> {
  const url = await findRunningServer(dataFolders);
  if (!url) return;
  throw new SetupError(
    `This deck is already being served, at ${url}; in that Deckhand's terminal, press o for its start page or q to quit it.`,
  );
}

function whyNotListening(code: string, port: number, host = ''): string {
  if (code === 'EADDRINUSE') {
    return `Port ${port} is already in use; stop what is using it, or pick another with --port.`;
  }
  if (code === 'EACCES') {
    return port < 1024
      ? `You may not listen on port ${port}; pick one above 1023 with --port.`
      : `Port ${port} is reserved by the system, as Hyper-V and WSL do on Windows; pick another with --port.`;
  }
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
