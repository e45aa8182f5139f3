import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { RequestHandler } from 'express';
import { Payload } from '../../common/payload.js';

const CLIENT_FILE = /^\/socket\.io\/(socket\.io(?:(?:\.esm|\.msgpack)?\.min)?\.js(\.map)?)$/;
const payloads = new Map<string, Promise<Payload>>();

async function read(name: string, type: string): Promise<Payload> {
  const root = dirname(createRequire(import.meta.url).resolve('socket.io/package.json'));
  return Payload.of(await readFile(join(root, 'client-dist', name)), `${type}; charset=utf-8`);
}

/**
 * Serves Socket.IO's own client, which plain and multiplex decks load. Socket.IO can serve it too,
 * but would compress it again for each request.
 */
export const serveSocketIoClient: RequestHandler = async (request, response, next) => {
  const [, name, isMap] = CLIENT_FILE.exec(request.path) ?? [];
  if (!name) return next();
  const payload = payloads.get(name) ?? read(name, `application/${isMap ? 'json' : 'javascript'}`);
  payloads.set(name, payload);
  response.set('Access-Control-Allow-Origin', '*');
  await (await payload).send(request, response);
};
