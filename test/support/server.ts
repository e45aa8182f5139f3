import { once } from 'node:events';
import { createServer } from 'node:http';
import express from 'express';
import { io } from 'socket.io-client';
import { onTestFinished } from 'vitest';
import { createDeckhand } from '../../server/index.js';
import { tempFolder } from './folders.js';

export const KEY = 'the-owner-key-for-tests';

/** Browsers reach loopback under made-up names, so pages are not a secure context, as on a LAN. */
export const asHost = (url, host = 'talk.test') => url.replace('127.0.0.1', host);

/** Listens on loopback until the test ends. */
export async function listen(httpServer, port = 0) {
  await once(httpServer.listen(port, '127.0.0.1'), 'listening');
  const stop = () => {
    httpServer.close();
    httpServer.closeAllConnections();
  };
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${httpServer.address().port}`, stop };
}

/** Another site: serves a folder as it is. Resolves to its address for browsers. */
export async function startSite(folder, headers = {}) {
  const app = express().use(express.static(folder, { setHeaders: (res) => res.set(headers) }));
  return asHost((await listen(createServer(app))).url, 'site.test');
}

/** What a test does with a running server, as its owner unless it gives a token. */
export function ownerOf(url) {
  const request = (path, { token = KEY, body, method = 'POST', headers } = {}) =>
    fetch(url + path, {
      method,
      body: body === undefined ? undefined : JSON.stringify(body),
      headers: {
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(body !== undefined && { 'Content-Type': 'application/json' }),
        ...headers,
      },
    });
  const post = async (path, options) => {
    const response = await request(path, options);
    const text = await response.text();
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text}`);
    return text;
  };
  const inRoom = (path, room = 'main') => `${path}?room=${encodeURIComponent(room)}`;
  const invite = async (role, room) =>
    new URL(JSON.parse(await post(inRoom('/api/pairings', room), { body: { role } })).url);

  return {
    url,
    browserUrl: asHost(url),
    request,
    post,
    command: async (body, room) => Number(await post(inRoom('/api/commands', room), { body })),
    state: async (room) => (await fetch(url + inRoom('/api/state', room))).json(),
    /** A pairing link, for a browser to open. */
    async pairingLink(role, room) {
      const link = await invite(role, room);
      return asHost(url) + link.pathname + link.search + link.hash;
    },
    /** Pairs without a browser: `{ token, deviceId }`. */
    async pair(role, room, name = `Test ${role}`) {
      const link = await invite(role, room);
      const code = link.searchParams.get('code') ?? link.hash.replace('#pair=', '');
      const claim = { token: null, body: { code, name } };
      return JSON.parse(await post(inRoom('/api/devices', room), claim));
    },
    /** A `/live` client: `{ socket, events, all(name), last(name) }`. Resolves on its first state. */
    async connect(auth = {}, options = {}) {
      const client = recordedSocket(`${url}/live`, { auth, ...options });
      await new Promise((resolve, reject) =>
        client.socket.once('state', resolve).once('connect_error', reject),
      );
      return client;
    },
  };
}

export function recordedSocket(url, options) {
  const defaults = { transports: ['websocket'], forceNew: true, reconnection: false };
  const socket = io(url, { ...defaults, ...options });
  onTestFinished(() => void socket.close());
  const events = [];
  socket.onAny((name, data) => events.push({ name, data }));
  const all = (name) => events.filter((event) => event.name === name).map(({ data }) => data);
  return { socket, events, all, last: (name) => all(name).at(-1) };
}

/**
 * A real, quiet server on a free port. Takes `createDeckhand`'s options, such as `deck`. To restart
 * one, `await server.stop()` and start another with its `port` and `data`.
 */
export async function startServer({ port, ...options } = {}) {
  const data = options.data ?? tempFolder();
  const logs = [];
  const log = { write: (line) => logs.push(line) };
  const deckhand = await createDeckhand({ key: KEY, log, ...options, data });
  const httpServer = createServer(deckhand.app);
  deckhand.attach(httpServer);
  const listener = await listen(httpServer, port);
  const stop = async () => {
    listener.stop();
    await deckhand.close();
  };
  onTestFinished(stop);
  return { ...ownerOf(listener.url), port: httpServer.address().port, data, deckhand, logs, stop };
}
