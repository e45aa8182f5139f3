/** Works out which hash shows which slide, by writing hashes and comparing snapshots. */
import { announceHash, withHash, withoutNewEntries } from '../../page/history.js';
import { watchKeysStart } from '../listening.js';
import { finishMove, makeMove } from '../move.js';
import { openedWithHash } from '../restart.js';
import { isSame, shareKept, takeSnapshot, type Snapshot } from '../snapshots/snapshot.js';
import { QUIET_MS } from '../timing.js';
import { likelyPatterns, NUMBER, otherPatterns, rowsWithIds } from './hints.js';

export interface HashScheme {
  /** Both count slides from 0. */
  hashOf(index: number): string;
  indexOf(hash: string): number;
  /** Left out when they can't be listed. */
  slides?: Element[];
}

export function writeHash(hash: string): void {
  if (withHash(hash) === location.href) announceHash(hash);
  else location.replace(withHash(hash));
}

export async function snapshotAtHash(hash: string): Promise<Snapshot> {
  // Many decks throw when the hash is out of range. The probe caused that, so it is kept out of the
  // console.
  const suppressError = (event: Event) => event.preventDefault();
  addEventListener('error', suppressError);
  await finishMove();
  const before = takeSnapshot();
  const moved = () => !isSame(before, takeSnapshot());
  const watch = { arrived: () => false, moved, settle: async () => {} };
  const pace = { hurried: () => true, patienceMs: () => QUIET_MS / 3 };
  await withoutNewEntries(() => makeMove(() => writeHash(hash), watch, pace));
  removeEventListener('error', suppressError);
  return takeSnapshot();
}

export function numbered(pattern: string, from: number): HashScheme {
  const [prefix = ''] = pattern.split(NUMBER);
  const hashOf = (index: number) => pattern.replace(NUMBER, String(index + from));
  return {
    hashOf,
    indexOf: (hash) => (hash.startsWith(prefix) ? parseInt(hash.slice(prefix.length)) - from : -1),
  };
}

/** Whether `snapshot` has only what two different slides share, such as a header and a footer. */
export const isBlank = (snapshot: Snapshot, one: Snapshot, another: Snapshot) =>
  !snapshot.length || (shareKept(snapshot, one) === 1 && shareKept(snapshot, another) === 1);

/** An element that is seen in `snapshot`, and still on the page but not seen in `other`. */
const onlyIn = (snapshot: Snapshot, other: Snapshot) =>
  snapshot.find(
    ({ element }) => element.isConnected && !other.some((part) => part.element === element),
  )?.element;

/** Whether the pattern counts from 0 or from 1; null if the page doesn't follow it. */
async function findBase(pattern: string, start: Snapshot | null): Promise<number | null> {
  const { hashOf } = numbered(pattern, 0);
  const two = await snapshotAtHash(hashOf(2));
  const one = await snapshotAtHash(hashOf(1));
  const differ = !isSame(one, two);
  if (differ && start && isSame(one, start)) return 1;
  const zero = await snapshotAtHash(hashOf(0));
  if (isSame(zero, one)) return differ ? 1 : null;
  if (differ && isBlank(zero, one, two)) return 1;
  if (start && isSame(zero, start)) return 0;
  // #0 shows something else: the first slide, or the last in a deck that wraps round.
  const [a, b] = [onlyIn(zero, one), onlyIn(one, zero)];
  if (a && b) return a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? 0 : 1;
  await snapshotAtHash(hashOf(1));
  return isSame(await snapshotAtHash('#'), zero) ? 0 : 1;
}

/**
 * Lists the slides: the elements that the first two hashes show, and their similar siblings. The
 * list is accepted only if the hash for its last entry really shows that element.
 */
async function listSlides({ hashOf }: HashScheme, one: Snapshot, two: Snapshot) {
  const [a, b] = [onlyIn(one, two), onlyIn(two, one)];
  let second = b;
  while (a && second?.parentElement?.contains(a) === false) second = second.parentElement;
  const row = [...(second?.parentElement?.children ?? [])];
  const first = a && row.find((element) => element.contains(a));
  if (!first || !second) return undefined;

  const classes = [...second.classList].filter((name) => first.classList.contains(name));
  const alike = row.slice(row.indexOf(second)).filter(({ tagName }) => tagName === second.tagName);
  const classed = alike.filter(({ classList }) => classes.some((name) => classList.contains(name)));
  // Something else, such as a footer, may have the same tag.
  for (const rest of [alike, classed, alike.slice(0, -1)].filter(({ length }) => length)) {
    const last = rest[rest.length - 1];
    const shows = (snapshot: Snapshot) => snapshot.some(({ element }) => last?.contains(element));
    if (!shows(one) && shows(await snapshotAtHash(hashOf(rest.length)))) return [first, ...rest];
  }
  return undefined;
}

async function byNumber(pattern: string, start: Snapshot | null, from?: number) {
  const base = await findBase(pattern, start);
  if (base === null) return null;
  const scheme = numbered(pattern, from ?? base);
  // The page may have changed for another reason, such as its engine starting. That won't happen
  // twice, so the two hashes are compared once more.
  const [one, two] = [
    await snapshotAtHash(scheme.hashOf(0)),
    await snapshotAtHash(scheme.hashOf(1)),
  ];
  return isSame(one, two) ? null : { ...scheme, slides: await listSlides(scheme, one, two) };
}

async function byId(slides: Element[], prefix: string): Promise<HashScheme | null> {
  const hashes = slides.map(({ id }) => new URL(prefix + id, location.href).hash);
  const hashOf = (index: number) => hashes[index] || '#';
  const two = await snapshotAtHash(hashOf(1));
  const one = await snapshotAtHash(hashOf(0));
  if (isSame(one, two) || !one.length || !two.length) return null;
  if (isSame(one, await snapshotAtHash(hashOf(1)))) return null;
  return { hashOf, indexOf: (hash) => hashes.indexOf(hash), slides };
}

export interface Search {
  /** The tag's `data-hash` and `data-hash-from`. */
  pattern?: string;
  from?: number;
  idsOnly?: boolean;
}

export function searchFrom({ hash, hashFrom }: DOMStringMap): Search {
  const from = hashFrom && /^\d+$/.test(hashFrom) ? Number(hashFrom) : undefined;
  if (hashFrom !== undefined && from === undefined) {
    console.warn(`Deckhand: data-hash-from must be the first slide's number, not "${hashFrom}".`);
  }
  if (hash === undefined) return { from };
  if (hash.includes(NUMBER)) return { from, pattern: hash.replace(/^#?/, '#') };
  console.warn(
    `Deckhand: data-hash needs ${NUMBER} for the slide's number, as in "#slide${NUMBER}".`,
  );
  return { from };
}

/**
 * Leaves the page on whichever hash it tried last. Gives up if the page begins to listen to keys
 * meanwhile, since keys are the better way to move it.
 */
export async function findScheme({ pattern, from, idsOnly }: Search): Promise<HashScheme | null> {
  const keysStarted = watchKeysStart();
  const start = openedWithHash ? null : takeSnapshot();
  if (pattern) return (await byNumber(pattern, start, from)) ?? numbered(pattern, from ?? 1);

  const numbers = (patterns: string[]) =>
    idsOnly ? [] : patterns.map((each) => () => byNumber(each, start, from));
  const ids = (prefix: string) => rowsWithIds().map((row) => () => byId(row, prefix));
  const attempts = [numbers(likelyPatterns()), ids('#'), numbers(otherPatterns()), ids('#/')];
  for (const attempt of attempts.flat()) {
    const scheme = await attempt();
    if (keysStarted()) break;
    if (scheme) return scheme;
  }
  return null;
}
