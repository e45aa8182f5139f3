const said = new Set<string>();

/** Each sentence once, since most failures are retried every second. */
export function warn(sentence: string): void {
  if (!said.has(sentence)) console.warn(`Deckhand: ${sentence}`);
  said.add(sentence);
}
