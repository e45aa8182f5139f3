import { asSentence } from '../../common/advice.js';
import { nameInUrl } from '../../decks/html/files/folder.js';
import {
  PAGE_LIMIT_BYTES,
  tooLarge,
  type DeckFile,
  type Lookup,
  type FileSource,
} from '../../decks/html/files/file-source.js';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import { printable, quoted } from '../../common/text.js';

const TIMEOUT_MS = 30_000;

const get = (url: URL | string) => fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });

/** The site that hosts a deck. Only that site is asked for files, each once. */
export class HostedSource implements FileSource {
  readonly followsLinks = false;
  private readonly lookups = new Map<string, Promise<Lookup>>();

  private constructor(
    readonly page: DeckFile,
    readonly headers: Headers,
  ) {}

  static async open(address: string): Promise<HostedSource> {
    const refuse = (cause: string) =>
      new SetupError(`${quoted(address)} ${cause}: check that it opens the deck in a browser.`);
    try {
      const response = await get(address);
      const bytes = await bodyOf(response);
      if (!response.ok) throw refuse(`answered ${response.status}`);
      if (!/html/i.test(response.headers.get('Content-Type') ?? 'html')) {
        throw refuse('is not an HTML page');
      }
      return new HostedSource(
        fileAt(new URL(response.url), async () => bytes),
        response.headers,
      );
    } catch (error) {
      if (error instanceof SetupError) throw error;
      const cause = (error as Error).cause ?? error;
      const code = errorCode(cause);
      throw refuse(
        `can't be fetched (${printable(typeof code === 'string' ? code : errorMessage(cause))})`,
      );
    }
  }

  async find(url: URL): Promise<Lookup> {
    if (url.origin !== this.page.url.origin) return { kind: 'elsewhere' };
    const lookup = this.lookups.get(url.href) ?? lookUp(url);
    this.lookups.set(url.href, lookup);
    return lookup;
  }
}

/** It asks with GET, because some hosts refuse HEAD. */
async function lookUp(url: URL): Promise<Lookup> {
  const response = await get(url).catch(() => undefined);
  await response?.body?.cancel();
  if (!response?.ok) return { kind: 'missing' };
  let bytes: Promise<Buffer> | undefined;
  return { kind: 'file', file: fileAt(url, () => (bytes ??= get(url).then(bodyOf))) };
}

function fileAt(url: URL, read: DeckFile['read']): DeckFile {
  return { url, name: nameInUrl(url.pathname) || url.href, size: 0, version: '', read };
}

async function bodyOf(response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > PAGE_LIMIT_BYTES) throw new SetupError(asSentence(tooLarge(quoted(response.url))));
  }
  return Buffer.concat(chunks);
}
