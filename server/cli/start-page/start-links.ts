import { TIMING } from '../../../protocol/limits.js';
import { derive, hash, randomText } from '../../common/secrets.js';

/** Lets a browser into the start page. Each code works once, and none outlives the process. */
export class StartLinks {
  /** When each unused code expires, by its hash. */
  private readonly unused = new Map<string, number>();
  private readonly tokenHashes = new Set<string>();

  /** `root` ends in a slash. */
  constructor(private readonly root: string) {}

  get wasOpened(): boolean {
    return this.tokenHashes.size > 0;
  }

  newLink(): string {
    const code = randomText(12);
    this.unused.set(hash(code), Date.now() + TIMING.pairingLifeMs);
    return `${this.root}start#${code}`;
  }

  /** Trades a code for a token. The same nonce gets the same token, in case a reply was lost. */
  claim(code: string, nonce = randomText()): string | undefined {
    const token = derive(code, `start ${nonce}`);
    if (this.accepts(token)) return token;
    if ((this.unused.get(hash(code)) ?? 0) <= Date.now()) return undefined;
    this.unused.delete(hash(code));
    this.tokenHashes.add(hash(token));
    return token;
  }

  accepts(token: string): boolean {
    return this.tokenHashes.has(hash(token));
  }
}
