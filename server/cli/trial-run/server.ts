/** A Deckhand on loopback with a data folder of its own, so that a rehearsal moves no real room. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import type { Advice } from '../../common/advice.js';
import { randomText } from '../../common/secrets.js';
import { makeTempFolder } from '../../common/temp-folders.js';
import { assemble } from '../../deckhand.js';

export type ServerOptions = Omit<Parameters<typeof assemble>[0], 'data' | 'key' | 'log'> & {
  /** Answers the tag with an empty script, so that the deck is on its own. */
  withoutSnippet?: boolean;
  /** Left out, the served deck's. */
  room?: string;
};

export interface ServerReport {
  advice: Advice[];
  /** Each slide's notes, as HTML. */
  notes: string[];
}

export interface RehearsalServer {
  /** The server's root, ending in a slash. */
  root: string;
  /** Where an audience would go. */
  deckUrl: string;
  /** What only the server can tell, since a document has no source to read. */
  report(): ServerReport;
  advance(): Promise<void>;
  isViewerInSync(): boolean;
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RehearsalServer> {
  const { path: data, remove: removeData } = makeTempFolder();
  const key = randomText();
  const log = { write() {} };
  const { deckhand, services } = await assemble({ ...options, data, key, log }).catch(
    async (error: unknown) => {
      await removeData();
      throw error;
    },
  );

  const server = createServer((request, response) => {
    if (!options.withoutSnippet || request.url !== '/client.js') deckhand.app(request, response);
    else response.setHeader('Content-Type', 'text/javascript').end();
  });
  deckhand.attach(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const root = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const room = options.room ?? services.deck?.room() ?? DEFAULT_ROOM;

  return {
    root,
    deckUrl: root + (services.deck?.entryPath ?? ''),
    report: () => ({
      advice: [...(services.deck?.advice ?? [])],
      notes: services.deck?.notes?.() ?? [],
    }),
    async advance() {
      const headers = { Authorization: `Bearer ${key}` };
      await (await fetch(`${root}advance?${new URLSearchParams({ room })}`, { headers })).text();
    },
    isViewerInSync: () => services.counts.audienceOf(room).inSync > 0,
    async close() {
      server.close().closeAllConnections();
      await deckhand.close();
      await removeData();
    },
  };
}
