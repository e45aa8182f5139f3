/** The addresses in a request for the deck, and in the answer to it. */
import type { Request, Response } from 'express';
import { ProblemError } from '../../common/errors.js';
import { encodedName, nameInUrl, type Folder } from './files/folder.js';

export const depthOf = (request: Request): number => request.path.split('/').length - 2;

/**
 * Returns the server's own sub-path if the deck was built for it, and otherwise ''. Requests arrive
 * without that sub-path, although the deck's absolute addresses include it.
 */
export function mountOf({ layout: { base } }: Folder, rootPath: string): string {
  const mount = nameInUrl(rootPath) ?? '';
  return base?.address.startsWith(mount) ? mount : '';
}

/** No file has such an address, and looking for one would cost far more than any other request. */
export const isTooLong = (address: string): boolean =>
  address.length > 1000 ||
  address.split('/').some((part, depth) => part.length > 255 || depth > 40);

export function addressIn(request: Request): string {
  const address = nameInUrl(request.path);
  if (address !== undefined) return address;
  throw new ProblemError('invalid', 'That address is not a valid file name.');
}

const queryIn = ({ originalUrl }: Request) => /\?(.*)/.exec(originalUrl)?.[1];

/** Redirects by a relative address, which works under any prefix. The query is kept for its room or stage code. */
export function redirect(request: Request, response: Response, address: string, extra?: URL): void {
  const query = [extra?.search.slice(1), queryIn(request)].filter(Boolean).join('&');
  const path = ('../'.repeat(depthOf(request)) || './') + encodedName(address);
  response.redirect(path + (query && `?${query}`) + (extra?.hash ?? ''));
}

/**
 * Redirects a folder's address to the one with a final slash, which its page's relative addresses
 * need. Returns false if the address already has the slash.
 */
export function addSlash(request: Request, response: Response): boolean {
  const [path = '', ...query] = request.originalUrl.split('?');
  if (path.endsWith('/')) return false;
  response.redirect([`./${path.slice(path.lastIndexOf('/') + 1)}/`, ...query].join('?'));
  return true;
}
