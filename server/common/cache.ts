import { createHash } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';

const SLICE_BYTES = 1024 * 1024;

/** Keeps results up to a total size. Callers that come while one is being made share it. */
export class Cache<Value> {
  private readonly entries = new Map<string, { value: Promise<Value>; bytes: number }>();
  private bytes = 0;

  constructor(private readonly budgetBytes: number) {}

  get(key: string, bytes: number, make: () => Promise<Value>): Promise<Value> {
    // Even an empty file costs something to remember.
    const entry = this.entries.get(key) ?? { value: make(), bytes: bytes + 1024 };
    if (!this.entries.has(key)) {
      entry.value.catch(() => this.entries.get(key) === entry && this.drop(key));
    }
    this.drop(key);
    for (const leastRecent of this.entries.keys()) {
      if (this.bytes + entry.bytes <= this.budgetBytes) break;
      this.drop(leastRecent);
    }
    this.entries.set(key, entry);
    this.bytes += entry.bytes;
    return entry.value;
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  private drop(key: string): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}

/** Hashes in slices, so that a large file doesn't block the event loop. */
export async function digestOf(bytes: Buffer): Promise<string> {
  const hash = createHash('sha256');
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    if (at > 0) await letOthersRun();
    hash.update(bytes.subarray(at, at + SLICE_BYTES));
  }
  return hash.digest('base64url');
}
