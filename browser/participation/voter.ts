import { randomId } from '../random.js';

let id: string | undefined;

/** The browser's id as a voter. It is not a cookie, which a deck on another site could not use. */
export function voterId(): string {
  id ??= randomId();
  try {
    id = localStorage['deckhand voter'] ??= id;
  } catch {
    // Where storage is blocked, the id lasts as long as the page.
  }
  return id as string;
}
