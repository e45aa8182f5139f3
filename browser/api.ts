import { HEADERS, type ProblemCode } from '../protocol/messages.js';
import { ProblemError } from '../protocol/problem.js';

export { ProblemError };

export interface Call {
  method?: 'GET' | 'POST' | 'DELETE';
  /** A file is sent as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  timeoutMs?: number;
}

/** One room's HTTP routes, and the server's clock. */
export class Api {
  token: string | undefined;
  private clockOffset: number | undefined;

  /** `server` is the server's root, ending in a slash. */
  constructor(
    readonly server: URL,
    readonly room: string,
  ) {}

  get knowsServerTime(): boolean {
    return this.clockOffset !== undefined;
  }

  serverNow(): number {
    return Date.now() + (this.clockOffset ?? 0);
  }

  setServerTime(now: number): void {
    this.clockOffset = now - Date.now();
  }

  /** Resolves to the reply's text. Always rejects with a `ProblemError`. */
  async call(path: string, { method = 'POST', body, headers, timeoutMs = 5_000 }: Call = {}) {
    const url = new URL(path, this.server);
    url.searchParams.set('room', this.room);
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), timeoutMs);
    try {
      const response = await fetch(url, {
        method,
        signal: abort.signal,
        // Without this, Chrome holds a GET back until an earlier one to the same address has ended.
        cache: 'no-store',
        body: body instanceof Blob ? body : JSON.stringify(body),
        headers: {
          ...(body !== undefined && { 'Content-Type': 'application/json' }),
          ...(this.token && method !== 'GET' && { Authorization: `Bearer ${this.token}` }),
          ...headers,
        },
      });
      return await this.read(response);
    } catch (error) {
      if (error instanceof ProblemError) throw error;
      throw new ProblemError('unavailable', 'The server can’t be reached.');
    } finally {
      clearTimeout(timer);
    }
  }

  async json<Reply>(path: string, call?: Call): Promise<Reply> {
    return JSON.parse(await this.call(path, call)) as Reply;
  }

  private async read(response: Response): Promise<string> {
    const time = response.headers.get(HEADERS.time);
    // Without this header, a proxy or a Wi-Fi login page answered, not Deckhand.
    if (!time) {
      const message = `Something other than Deckhand answered, with status ${response.status}.`;
      throw new ProblemError('unavailable', message);
    }
    this.setServerTime(Number(time));
    const text = (await response.text()).trim();
    if (response.ok) return text;
    const code = (response.headers.get(HEADERS.problem) ?? 'unavailable') as ProblemCode;
    throw new ProblemError(code, text, response.status, response.status >= 500);
  }
}
