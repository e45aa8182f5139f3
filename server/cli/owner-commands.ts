/** `deckhand invite` and `deckhand rooms`, which ask a running server as its owner. */
import { readdir } from 'node:fs/promises';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { HEADERS, type DeviceRole, type Invitation } from '../../protocol/messages.js';
import { errorCode, errorMessage, SetupError } from '../common/errors.js';
import type { RoomListing } from '../rooms/http/routes.js';
import { checkKey, readRootUrl, stateFolder } from '../common/options.js';
import { printable, quoted } from '../common/text.js';
import { pairingText } from './banner.js';
import { DEFAULT_PORT, type Settings } from './options.js';
import { findPasses, type Pass } from './pass.js';

const TIMEOUT_MS = 10_000;
const PROBE_MS = 2_000;

interface Target extends Pass {
  /**
   * True if it was found through its pass on this machine. Its certificate is then not checked,
   * because it doesn't name a loopback address.
   */
  isLocal?: boolean;
}

export async function printInvitation(room: string, settings: Settings): Promise<void> {
  const isRole = (value: string) => /^(remote|stage)$/.test(value);
  const role = (settings.matching('role', isRole, 'remote or stage') ?? 'remote') as DeviceRole;
  const path = `api/pairings?${new URLSearchParams({ room })}`;
  const { url } = await askServer<Invitation>(settings, path, { role });
  console.log(`\n  For the room ${quoted(room)}\n\n${pairingText(role, printable(url))}\n`);
}

export async function printRooms(settings: Settings): Promise<void> {
  const rooms = await askServer<RoomListing[]>(settings, 'api/rooms');
  // The name is last, as the one column whose width can't be told.
  const row = (step: unknown, viewers: unknown, devices: unknown, used: string, name: string) =>
    [...[step, viewers, devices].map((n) => String(n).padStart(7)), used.padEnd(17), name].join(
      '  ',
    );
  console.log(row('STEP', 'VIEWERS', 'DEVICES', 'LAST USED', 'ROOM'));
  for (const { name, step, viewers, devices, usedAt } of rooms) {
    const used = usedAt ? `${new Date(usedAt).toISOString().slice(0, 16)}Z` : 'never';
    console.log(printable(row(step, viewers, devices, used, name)));
  }
}

/** The address of the server that is using one of these data folders, if there is one. */
export async function findRunningServer(dataFolders: string[]): Promise<string | undefined> {
  for (const pass of await findPasses(dataFolders, undefined)) {
    const asking = send({ ...pass, isLocal: true }, 'api/rooms', undefined, PROBE_MS);
    const response = await asking.catch(() => undefined);
    response?.destroy();
    if (response?.statusCode === 200 && isFromDeckhand(response)) return pass.url;
  }
  return undefined;
}

const isFromDeckhand = ({ headers }: IncomingMessage) => HEADERS.time.toLowerCase() in headers;

async function targetsOf(settings: Settings): Promise<Target[]> {
  const [server, key, data] = [
    settings.text('server'),
    settings.text('key'),
    settings.text('data'),
  ];
  if (server) {
    if (!key)
      throw new SetupError("With --server, the owner's key is needed; give --key or DECKHAND_KEY.");
    return [{ url: readRootUrl(server, 'The server').href, token: checkKey(key) }];
  }
  const decks = await readdir(stateFolder()).catch(() => []);
  const folders = data ? [data] : decks.map((name) => join(stateFolder(), name));
  const passes = await findPasses(folders, settings.port);
  const local = passes.map((pass) => ({
    ...pass,
    isLocal: true,
    ...(key && { token: checkKey(key) }),
  }));
  if (!key || local.length > 0) return local;
  const url = readRootUrl(
    settings.text('publicUrl') ?? `http://127.0.0.1:${settings.port ?? DEFAULT_PORT}`,
    'The public URL',
  );
  return [{ url: url.href, token: checkKey(key) }];
}

async function askServer<Reply>(settings: Settings, path: string, body?: object): Promise<Reply> {
  let failure = 'No running Deckhand was found; give its --data folder, or its --server and --key.';
  for (const target of await targetsOf(settings)) {
    let response: IncomingMessage;
    try {
      response = await send(target, path, body);
    } catch (error) {
      const why = errorCode(error) ?? printable(errorMessage(error));
      failure = `Nothing answers at ${target.url} (${why}); start Deckhand, or give its address with --server.`;
      continue;
    }
    const answer = await text(response);
    if (!isFromDeckhand(response)) {
      failure = `What answers at ${target.url} is not Deckhand; give its address with --server.`;
    } else if (response.statusCode === 200) {
      return JSON.parse(answer) as Reply;
    } else {
      throw new SetupError(printable(answer.trim()));
    }
  }
  throw new SetupError(failure);
}

function send({ url, token, isLocal }: Target, path: string, body?: object, ms = TIMEOUT_MS) {
  const options = {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${token}` },
    signal: AbortSignal.timeout(ms),
    rejectUnauthorized: !isLocal,
  };
  const request = url.startsWith('https:') ? httpsRequest : httpRequest;
  return new Promise<IncomingMessage>((resolve, reject) => {
    request(url + path, options, resolve)
      .on('error', reject)
      .end(body && JSON.stringify(body));
  });
}
