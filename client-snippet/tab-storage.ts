/** What this tab keeps across reloads. Browsers may forbid storage, and then nothing is kept. */

export function recall(key: string): string | null {
  try {
    return sessionStorage.getItem(`deckhand ${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  try {
    sessionStorage.setItem(`deckhand ${key}`, value);
  } catch {
    // This load goes on with what it has in memory.
  }
}
