import type { IncomingMessage } from 'node:http';
import { networkInterfaces } from 'node:os';

const MOST_SOURCES = 20;

function sourceOf({ headers, socket }: IncomingMessage): string {
  const source = String(headers['x-forwarded-for'] ?? socket.remoteAddress ?? '');
  return source.replace(/^::ffff:/, '');
}

/**
 * Tells whether another device has reached this server. A header can fake that, so it only decides
 * which help is shown, and never what anyone may do.
 */
export class Visitors {
  private readonly sources = new Set<string>();
  private readonly own = new Set<string>();

  note(request: IncomingMessage): void {
    if (this.sources.size < MOST_SOURCES) this.sources.add(sourceOf(request));
  }

  /**
   * Notes a request that is known to come from the speaker's own browser. When Deckhand runs in a
   * container, that browser's address is not among this machine's.
   */
  noteAsOwn(request: IncomingMessage): void {
    this.own.add(sourceOf(request));
  }

  anyOther(): boolean {
    for (const info of Object.values(networkInterfaces()).flat()) this.own.add(info?.address ?? '');
    return [...this.sources].some((source) => !this.own.has(source));
  }

  forget(): void {
    this.sources.clear();
  }
}
