/** Where a saved file is served. Runs on the server and in the page. */

/** The original host and path follow this, so that relative addresses still work. */
export const OFFLINE_PATH = '_deckhand/offline/';

export const ABSOLUTE = /^(https?:)?\/\//i;

/** What a page must know of the copy. */
export interface Contents {
  keys: string[];
  /** Digests of stylesheets as they came, which no longer fit once their addresses are rewritten. */
  staleDigests: string[];
}

export function parseUrl(address: string, base = 'https://base.invalid'): URL | undefined {
  try {
    return new URL(address, base);
  } catch {
    return undefined;
  }
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * What identifies a saved file. It leaves out the scheme, since `//host/file` takes the page's, and
 * any timestamp that was added to get past a cache.
 */
export function keyOf({ host, pathname, search }: URL): string {
  const query = search.replace(/[?&](_|t|ts|time|timestamp|nocache)=(0\.)?\d{10,}(?=&|$)/g, '');
  return decoded(host + pathname + query.replace(/^&/, '?'));
}

/**
 * The address of a file's copy, safe to write in an attribute or in `url()`, with or without
 * quotes.
 */
export function copyAddress({ host, pathname, search, hash }: URL, root: string): string {
  const escape = (character: string) => `%${character.charCodeAt(0).toString(16)}`;
  return root + OFFLINE_PATH + (host + pathname + search + hash).replace(/['()\\]/g, escape);
}
