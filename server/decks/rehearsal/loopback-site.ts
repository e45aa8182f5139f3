/**
 * Serves a deck's files to a rehearsal, on a port of its own. It has no rooms, routes or sockets,
 * so the rehearsed page can neither see nor move the talk, and is given the audience's copy.
 */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';

export interface Site {
  handlers: RequestHandler[];
  /** The real server's root path, ending in a slash. A deck may be built for that very path. */
  rootPath(): string;
  /** The deck's first page, relative to the root. */
  entryPath: string;
}

export interface LoopbackSite {
  /** Ends in a slash. */
  root: string;
  deckUrl: string;
  close(): void;
}

const answerError: ErrorRequestHandler = (error: { status?: number }, _, response, next) => {
  if (response.headersSent) next(error);
  else response.status(error.status ?? 500).end();
};

export async function serveOnLoopback(site: Site): Promise<LoopbackSite> {
  const rootPath = site.rootPath();
  const dropRootPath: RequestHandler = (request, _, next) => {
    if (request.url.startsWith(rootPath)) request.url = request.url.slice(rootPath.length - 1);
    next();
  };
  const server = createServer(express().use(dropRootPath, ...site.handlers, answerError));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const root = `http://127.0.0.1:${(server.address() as AddressInfo).port}${rootPath}`;
  return {
    root,
    deckUrl: root + site.entryPath,
    close: () => server.close().closeAllConnections(),
  };
}
