/** Serves a deck's offline copy. It only reads the disk: nothing here can reach another server. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Request, RequestHandler, Response } from 'express';
import { ProblemError } from '../../common/errors.js';
import { Payload } from '../../common/payload.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import { copyAddress, keyOf, OFFLINE_PATH, parseUrl, type Contents } from './addresses.js';
import { rewritePage, SCRIPT_PATH } from './page.js';
import { replaceCssAddresses, Rewriter } from './rewriter.js';
import { isStylesheet, type CopyIndex, type CopyStore, type SavedFile } from './store.js';

const SCRIPT = /(java|ecma)script/i;
const COMPRESSIBLE = /^text\/|script|json|xml|wasm|font\/[ot]tf/i;

const byKey = <Entry extends { url: string }>(entries: Entry[]) =>
  new Map(entries.map((entry) => [keyOf(new URL(entry.url)), entry]));

const rootFrom = (path: string) => '../'.repeat(path.split('/').length - 2);

export class OfflineCopy {
  private readonly files: Map<string, SavedFile>;
  private readonly redirects: Map<string, { url: string; to: string }>;
  private readonly origins = new Map<string, string>();
  private readonly contents: Contents;
  private readonly scripts: URL[];
  private readonly payloads = new Map<string, Promise<Payload>>();

  constructor(
    private readonly store: CopyStore,
    readonly index: CopyIndex,
  ) {
    const { files, redirects } = index;
    this.files = byKey(files);
    this.redirects = byKey(redirects);
    for (const { url } of [...redirects, ...files]) {
      const { host, origin } = new URL(url);
      this.origins.set(host, origin);
    }
    this.contents = {
      keys: [...this.files.keys(), ...this.redirects.keys()],
      staleDigests: files.flatMap(({ integrity }) => integrity ?? []),
    };
    const scripts = [...files.filter(({ type }) => SCRIPT.test(type)), ...redirects];
    this.scripts = scripts.map(({ url }) => new URL(url));
  }

  has(url: URL): boolean {
    return this.files.has(keyOf(url)) || this.redirects.has(keyOf(url));
  }

  /** Rewrites the deck's own pages and stylesheets as they are served. */
  readonly rewrite = {
    page: (html: string, root: string): string =>
      rewritePage(html, root, new Rewriter(this.contents, root), this.scripts),
    stylesheet: (css: string, root: string): string => new Rewriter(this.contents, root).css(css),
  };

  /** The address that a path on this server stands for, if its host is one of the copy's. */
  originalOf(path: string): URL | undefined {
    const [, host = '', rest = ''] =
      /^([^/?]+)(\/.*)$/.exec(path.split(OFFLINE_PATH)[1] ?? '') ?? [];
    const origin = this.origins.get(host);
    return origin ? parseUrl(origin + rest) : undefined;
  }

  readonly handler: RequestHandler = async (request, response, next) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
    if (request.path === `/${SCRIPT_PATH}`) {
      const script = await this.once(SCRIPT_PATH, () => this.script());
      return script.send(request, response);
    }
    if (!request.path.startsWith(`/${OFFLINE_PATH}`)) return next();
    const url = this.originalOf(request.url);
    if (!url) throw new ProblemError('not-found', 'The offline copy has no such file.');
    // A slide's sandboxed frame has an origin of its own, and must be allowed to load these files.
    response.set('Access-Control-Allow-Origin', '*');
    const file = this.files.get(keyOf(url));
    if (file) return this.send(request, response, file);
    const to = this.redirects.get(keyOf(url))?.to;
    // Another browser may want a file that the rehearsal's did not, and is sent to the original
    // address.
    response.redirect(to ? copyAddress(new URL(to), rootFrom(request.path)) : url.href);
  };

  private async send(request: Request, response: Response, file: SavedFile): Promise<void> {
    // Another site's page or SVG must not run in the origin where the remote keeps its token.
    response.set('Content-Security-Policy', 'sandbox');
    if (COMPRESSIBLE.test(file.type)) {
      const payload = await this.once(file.url, () => this.text(file));
      return payload.send(request, response);
    }
    response.setHeader('Content-Type', file.type || 'application/octet-stream');
    response.setHeader('Cache-Control', 'no-cache');
    response.sendFile(file.digest, { root: this.store.filesFolder, cacheControl: false });
  }

  private async text({ url, type, digest }: SavedFile): Promise<Payload> {
    const bytes = await readFile(join(this.store.filesFolder, digest));
    if (!isStylesheet(type)) return Payload.of(bytes, type);
    const root = rootFrom(`/${OFFLINE_PATH}host${new URL(url).pathname}`);
    const fromItsRoot = replaceCssAddresses(bytes.toString('latin1'), (address) => {
      const target = /^\/(?!\/)/.test(address) && parseUrl(address, url);
      return target ? copyAddress(target, root) : address;
    });
    return Payload.of(Buffer.from(this.rewrite.stylesheet(fromItsRoot, root), 'latin1'), type);
  }

  private async script(): Promise<Payload> {
    const code = await readFile(join(PACKAGE_ROOT, 'dist/browser/offline.js'), 'utf8');
    const script = `(function(contents){${code}})(${JSON.stringify(this.contents)})`;
    return Payload.of(Buffer.from(script), 'text/javascript; charset=utf-8');
  }

  private once(key: string, make: () => Promise<Payload>): Promise<Payload> {
    const payload =
      this.payloads.get(key) ??
      make().catch(() => {
        this.payloads.delete(key);
        throw new ProblemError('unavailable', "That file of the offline copy can't be read.");
      });
    this.payloads.set(key, payload);
    return payload;
  }
}
