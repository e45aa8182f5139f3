const said = new Set<string>();

/** Logs each sentence only once, since most failures are retried every second. */
export function warn(sentence: string): void {
  if (!said.has(sentence)) console.warn(`Deckhand: ${sentence}`);
  said.add(sentence);
}
