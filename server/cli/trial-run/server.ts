/** A Deckhand on loopback with a data folder of its own, so that a rehearsal moves no real room. */
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import { randomText } from '../../common/secrets.js';
import { assemble } from '../../deckhand.js';

export type ServerOptions = Omit<Parameters<typeof assemble>[0], 'data' | 'key' | 'log'> & {
  /** Answers the tag with an empty script, so that the deck is on its own. */
  withoutSnippet?: boolean;
  /** Left out, the served deck's. */
  room?: string;
};

export interface RehearsalServer {
  /** The server's root, ending in a slash. */
  root: string;
  /** Where an audience would go. */
  deckUrl: string;
  /** What the banner and the log would say. */
  warnings(): string[];
  /** How many notes a document has. */
  noteCount: number;
  advance(): Promise<void>;
  isViewerInSync(): boolean;
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RehearsalServer> {
  const data = await mkdtemp(join(tmpdir(), 'deckhand-rehearsal-'));
  const removeData = () => rm(data, { recursive: true, force: true, maxRetries: 3 });
  const key = randomText();
  const warnings: string[] = [];
  const write = (line: string) => {
    const { level, msg, event } = JSON.parse(line);
    if (level !== 'info' && !event) warnings.push(msg);
  };
  const { deckhand, services } = await assemble({ ...options, data, key, log: { write } }).catch(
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
    warnings: () => [...new Set([...(services.deck?.warnings ?? []), ...warnings])],
    noteCount: services.deck?.noteCount ?? 0,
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

/** A document has no source to read, so only the server can tell of it. */
export type ServerReport = ReturnType<typeof reportOf>;

export const reportOf = ({ warnings, noteCount }: RehearsalServer) => ({
  warnings: warnings(),
  noteCount,
});
