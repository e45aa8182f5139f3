import type { Request, RequestHandler, Response } from 'express';
import { errorCode, ProblemError, SetupError } from '../../common/errors.js';
import { streamFile } from '../../common/payload.js';
import { quoted } from '../../common/text.js';
import { addressIn, addSlash, depthOf, isTooLong, mountOf, redirect } from './addresses.js';
import { asSentence } from '../../common/advice.js';
import { isTooLarge, tooLarge, type DeckFile } from './files/file-source.js';
import { nameInUrl } from './files/folder.js';
import { isMarkdown, isPage, isShadowed } from './files/names.js';
import type { DeckOptions } from '../../common/local-deck.js';
import { pageAttributes } from './page-attributes.js';
import type { PageIndex } from './page-index.js';
import type { Page } from './page/page.js';
import type { Refusals } from './refusals.js';
import { isCompressible, type Audience, type Replies } from './replies.js';
import { isWorkerOver, sendIdleWorker, workerIsOff } from './service-worker.js';

/** Each depth has its own copy of a page, since the tag's address is relative. */
const DEEPEST_ROUTE = 4;
/** A larger file has only two copies: one for its own depth, and one with an absolute address. */
const LARGEST_FILE_AT_ANY_DEPTH = 1024 * 1024;

interface Parts {
  pages: PageIndex;
  replies: Replies;
  refusals: Refusals;
  options: DeckOptions;
  /** The version of the deck that is being served. */
  version(): string;
}

export function deckHandler(parts: Parts): RequestHandler {
  return (request, response, next) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
    new DeckRequest(parts, request, response).answer().then(
      (answered) => answered || next(),
      (error: unknown) => next(asProblem(error)),
    );
  };
}

/** One request for the deck. Its methods resolve to false if the deck has nothing at the address. */
class DeckRequest {
  /** It is read before any page is looked up, so that an old page never carries a new version. */
  private readonly version: string;

  constructor(
    private readonly deck: Parts,
    private readonly request: Request,
    private readonly response: Response,
  ) {
    this.version = deck.version();
  }

  /** A save may move the deck, so these are read afresh. */
  private get mount(): string {
    return mountOf(this.deck.pages.folder, this.deck.options.rootPath(this.request));
  }

  private get address(): string {
    return this.mount + addressIn(this.request);
  }

  async answer(): Promise<boolean> {
    const { request, response, address } = this;
    const { folder, files } = this.deck.pages;
    if (isTooLong(address)) return false;
    if (address === this.mount && addSlash(request, response)) return true;
    if (address === this.mount || address === folder.entryAddress) return this.sendEntry();
    // When a page with a <base> writes "#/2" to its address, the address becomes the base's. So a
    // request for the base is sent back to the page.
    const moved = isPage(address) ? undefined : files.pageWithBaseAt(address);
    if (moved && moved.file.url.pathname !== `${moved.base.pathname}index.html`) {
      return moved === files.scan.dependencies.entry ? this.goToEntry() : this.goTo(moved.file);
    }

    const found = await folder.findAddress(address);
    if (isWorkerOver(request, address, folder.entryAddress)) {
      if (found.kind === 'file') this.deck.refusals.add(workerIsOff(found.file.name));
      // When Deckhand is at the root of another app, a worker that is not the deck's belongs to
      // that app.
      else if ('parent' in request.app && request.baseUrl === '') return false;
      sendIdleWorker(response);
      return true;
    }
    if (found.kind === 'file') return this.sendFile(found.file);
    if (found.kind === 'missing') return this.sendRoute();
    if (found.kind !== 'folder') return false;
    const index = await folder.findAddress(address.replace(/\/?$/, '/index.html'));
    if (index.kind === 'file') return this.sendFile(index.file, { needsSlash: true });
    const isDecksFolder = `${address}/`.replace(/\/+$/, '/') === folderOf(folder.entryAddress);
    return (isDecksFolder || this.wasEntry()) && this.goToEntry();
  }

  private async entry(): Promise<Page> {
    const { pages } = this.deck;
    const file = await pages.entryFile();
    if (file) refuseIfTooLarge(file);
    try {
      if (file) await pages.catchUp(file);
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      throw error.cause instanceof ProblemError ? error.cause : this.beingRebuilt();
    }
    if (!file) throw this.beingRebuilt();
    return pages.files.scan.dependencies.entry;
  }

  private beingRebuilt(): ProblemError {
    // The browser tries again by itself, so nobody is left on an error page after a build.
    this.response.setHeader('Refresh', '2');
    return new ProblemError('unavailable', "The deck's page is missing, or is being rebuilt.");
  }

  /** A page finds its files only from an address in the right folder. */
  private async sendEntry(): Promise<boolean> {
    const page = await this.entry();
    const { entryAddress } = this.deck.pages.folder;
    const isFolder = this.address === folderOf(this.address);
    const fits = isFolder
      ? this.address === entryAddress
      : folderOf(entryAddress) === '' || folderOf(this.address) === folderOf(entryAddress);
    return fits ? this.sendPage(page, true) : this.goToEntry();
  }

  private goToEntry(): boolean {
    const { folder, redirect: extra } = this.deck.pages.files.scan;
    redirect(this.request, this.response, folder.entryAddress.slice(this.mount.length), extra);
    return true;
  }

  private goTo({ url }: DeckFile): boolean {
    redirect(this.request, this.response, nameInUrl(url.pathname)?.slice(this.mount.length) ?? '');
    return true;
  }

  private wasEntry(): boolean {
    const withoutSlide = this.address.replace(/(?<=^|\/)\d+\/?$/, '');
    return this.deck.pages.formerAddresses.has(withoutSlide);
  }

  /** A history-routed deck puts its slide in the path, and must load from there too. */
  private async sendRoute(): Promise<boolean> {
    const { request, address } = this;
    const { folder } = this.deck.pages;
    const home = folderOf(folder.entryAddress);
    if (address === home + folder.entryName.replace(/.*\//, '')) return this.sendEntry();
    if (this.wasEntry()) return this.goToEntry();
    const route = address.slice(home.length);
    if (/\.[a-z][^/]*$/i.test(address)) {
      await this.deck.refusals.missing(request, folder, address);
      return false;
    }
    const isTooDeep = route.split('/').length > DEEPEST_ROUTE + 1;
    if (!address.startsWith(home) || isShadowed(address) || isTooDeep) return false;
    const page = await this.entry();
    return isRoute(request, route, page) && this.sendPage(page, true);
  }

  private async sendFile(asked: DeckFile, { needsSlash = false } = {}): Promise<boolean> {
    const { request, response } = this;
    const { pages, replies, refusals, options } = this.deck;
    const isDecks = pages.files.has(asked) && pages.files.mayServe(asked, options.keepNotes);
    const files = isDecks ? pages.files : await pages.filesFor(asked);
    const file = files.originalOf(asked);
    const { folder, dependencies } = files.scan;
    const isEntry = file.path === dependencies.entry.file.path;
    if (!isEntry && file.path === folder.layout.start) return this.goToEntry();
    if (!files.mayServe(file, options.keepNotes)) {
      await refusals.refused(request, folder, file);
      return false;
    }
    if (needsSlash && addSlash(request, response)) return true;
    if (isEntry) return this.sendEntry();

    const dialects = files.dialectsOf(file);
    const mayPrepare = () => files.has(file) || replies.hasRoomFor(file);
    if (dialects.length > 0 || (isMarkdown(file.name) && mayPrepare())) {
      refuseIfTooLarge(file);
      const audience = await this.audience();
      const payload = await replies.markdown(file, dialects, audience);
      await payload.send(request, response, { isPrivate: isPrivate(audience) });
    } else if (isPage(file.name) || isPage(this.address)) {
      refuseIfTooLarge(file);
      await pages.filesFor(file);
      await this.sendPage(await pages.pageOf(file), false);
    } else if (isCompressible(file) && !request.get('Range') && mayPrepare()) {
      await (await replies.asset(file, this.rootFor(file))).send(request, response);
    } else await streamFile(request, response, folder.root, file);
    return true;
  }

  private async sendPage(page: Page, isEntry: boolean): Promise<boolean> {
    const { pages, replies, options } = this.deck;
    const audience = await this.audience();
    const hasTag = isEntry || (page.isDocument && !pages.files.isEmbedded(page));
    const root = page.hasBaseTag ? options.rootPath(this.request) : this.rootFor(page.file);
    const { mount, address } = this;
    const place = await pageAttributes(pages, page, { mount, isAtRoot: address === mount });
    const room = options.ignoresOwnRoom ? '' : page.tag.room;
    const attributes = `${room}${place} data-deckhand-version="${this.version}"`;
    const payload = await replies.page(page, { root, hasTag, attributes, audience });
    await payload.send(this.request, this.response, { isPrivate: isPrivate(audience) });
    return true;
  }

  /** The server's root, as seen from the file. */
  private rootFor({ url, size }: DeckFile): string {
    const depth = depthOf(this.request);
    const ownDepth = url.pathname.split('/').length - this.mount.split('/').length - 1;
    const isRelative =
      size > LARGEST_FILE_AT_ANY_DEPTH ? depth === ownDepth : depth <= ownDepth + DEEPEST_ROUTE;
    return isRelative ? '../'.repeat(depth) : this.deck.options.rootPath(this.request);
  }

  private async audience(): Promise<Audience> {
    const { options } = this.deck;
    if (options.keepNotes) return 'everyone';
    if (await options.mayReadNotes(this.request)) return 'presenter';
    return (await options.isStage?.(this.request, this.response)) ? 'stage' : 'viewer';
  }
}

const isPrivate = (audience: Audience) => audience === 'presenter' || audience === 'stage';

const folderOf = (address: string) => address.replace(/[^/]*$/, '');

function isRoute(request: Request, route: string, { facts }: Page): boolean {
  if (facts?.routesByPath || /(^|\/)\d+\/?$/.test(route)) return true;
  return !facts && request.get('Accept')?.includes('text/html') === true;
}

function refuseIfTooLarge(file: DeckFile): void {
  if (isTooLarge(file))
    throw new ProblemError('limit', asSentence(tooLarge(quoted(file.name))), 413);
}

function asProblem(error: unknown): unknown {
  if (!(error instanceof Error && ('syscall' in error || 'statusCode' in error))) return error;
  const code = errorCode(error) ?? 'ENOENT';
  if (code === 'ENOENT') return new ProblemError('not-found', 'That file is no longer there.');
  const isDenied = code === 'EACCES' || code === 'EPERM';
  return new ProblemError(
    isDenied ? 'forbidden' : 'unavailable',
    `That file can't be read (${code}).`,
  );
}
