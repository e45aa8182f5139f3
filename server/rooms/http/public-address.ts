import type { IncomingHttpHeaders } from 'node:http';
import type { Server } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { addressesFor, asHostname, isEveryInterface, isLoopback } from '../../common/addresses.js';

/** Where this server is, as others reach it. */
export class PublicAddress {
  server: Server | undefined;
  /** Where a host app has mounted it, without a trailing slash. */
  mountPath = () => '';
  /** Which address to give out for a server that is bound to every interface. */
  chooseAddress = (bound: string): string | undefined => addressesFor(bound)[0]?.address;

  /** `publicUrl` ends in a slash. A tunnel sets it later, and again when its name changes. */
  constructor(public publicUrl: URL | undefined) {}

  /** Ends in a slash. */
  get rootPath(): string {
    return this.publicUrl?.pathname ?? `${this.mountPath()}/`;
  }

  /**
   * Removes the server's sub-path from `url`, or returns undefined if `url` is not under it. Some
   * proxies pass the sub-path on and others strip it, and both must work.
   */
  withoutPrefix(url: string, prefix = this.rootPath.slice(0, -1)): string | undefined {
    const rest = url.slice(prefix.length);
    if (!url.startsWith(prefix) || !/^($|[/?])/.test(rest)) return undefined;
    return rest.startsWith('/') ? rest : `/${rest}`;
  }

  /** The root to put in a link for another device, given the request that asks for the link. */
  rootUrl(headers: IncomingHttpHeaders = {}): string {
    if (this.publicUrl) return this.publicUrl.href;
    const secure = this.server instanceof TlsServer || headers['x-forwarded-proto'] === 'https';
    const scheme = secure ? 'https' : 'http';
    const asked = URL.parse(`${scheme}://${headers.host ?? ''}`);
    // "localhost" would send a phone to itself.
    const host =
      asked && !isLoopback(asked.hostname) ? asked.host : (this.ownHost() ?? asked?.host);
    if (!host) throw new Error('Deckhand has no address yet: listen first, or set publicUrl.');
    return `${scheme}://${host}${this.rootPath}`;
  }

  private ownHost(): string | undefined {
    const bound = this.server?.address();
    if (!bound || typeof bound === 'string') return undefined;
    const address = isEveryInterface(bound.address)
      ? (this.chooseAddress(bound.address) ?? 'localhost')
      : bound.address;
    return `${asHostname(address)}:${bound.port}`;
  }
}
