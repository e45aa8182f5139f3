import { ProblemError } from '../browser/api.js';
import { api } from './session.js';

const KEEP_MS = 60_000;

/** Rejects with a `ProblemError`. `path` may have a query. */
export async function fetchAsRemote(path: string): Promise<Response> {
  const url = new URL(path, api.server);
  url.searchParams.set('room', api.room);
  const headers = api.token ? { Authorization: `Bearer ${api.token}` } : undefined;
  const response = await fetch(url, { headers, cache: 'no-store' }).catch(() => {
    throw new ProblemError('unavailable', 'The server can’t be reached.');
  });
  if (!response.ok) throw new ProblemError('unavailable', (await response.text()).trim());
  return response;
}

/** The file is fetched first, because a plain link couldn't carry the token. It is named by its date. */
export async function download(path: string, name: string, extension: string, at = Date.now()) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await fetchAsRemote(path)).blob());
  link.download = `${name}-${new Date(at).toLocaleDateString('sv')}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}
