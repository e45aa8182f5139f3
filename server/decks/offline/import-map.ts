/**
 * Points `import` at the saved copies. A script can't intercept it, but an import map can, and
 * leaves the modules themselves unchanged.
 */
import { ABSOLUTE, copyAddress, OFFLINE_PATH, parseUrl } from './addresses.js';

type Imports = Record<string, string>;

interface ImportMap {
  imports?: Imports;
  scopes?: Record<string, Imports>;
}

/** The page's own map with the saved scripts added. Throws if `own` is not a map. */
export function importMap(scripts: URL[], root: string, own = '{}'): string {
  const base = root || './';
  const hosts = new Set(scripts.map(({ host }) => host));
  const toCopy = (address: string) => {
    const url = ABSOLUTE.test(address) ? parseUrl(address) : undefined;
    return url && hosts.has(url.host) ? copyAddress(url, base) : address;
  };
  const toCopies = (given: Imports): Imports =>
    Object.fromEntries(Object.entries(given).map(([name, address]) => [name, toCopy(address)]));

  const imports: Imports = {};
  const scopes: Record<string, Imports> = {};
  for (const { host, pathname, search } of scripts) {
    const folder = `${base}${OFFLINE_PATH}${host}`;
    imports[`http://${host}/`] = imports[`https://${host}/`] = `${folder}/`;
    // A CDN's modules import one another from its root, as "/npm/…".
    const start = /^\/[^/]+\//.exec(pathname)?.[0] ?? pathname + search;
    if (start !== '/') (scopes[`${folder}/`] ??= {})[start] = folder + start;
  }

  const map = JSON.parse(own) as ImportMap;
  for (const [scope, given] of Object.entries(map.scopes ?? {})) {
    scopes[toCopy(scope)] = { ...scopes[toCopy(scope)], ...toCopies(given) };
  }
  const merged = { ...map, imports: { ...imports, ...toCopies(map.imports ?? {}) }, scopes };
  return JSON.stringify(merged).replaceAll('<', '\\u003c').replaceAll('&', '\\u0026');
}
