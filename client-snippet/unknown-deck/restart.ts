/** Reloads the deck at its first step, which is the way back when no key or hash leads there. */
import { recall, remember } from '../tab-storage.js';
import { replaceUrl } from '../page/history.js';
import { listensToKeys } from './listening.js';

/** What one load of the page leaves for the next. */
interface PreviousLoad {
  step: number;
  /** How many times in a row the page has been reloaded to reach this step. */
  count: number;
  /** Where a deck that wraps round ends. */
  last: number | null;
  /**
   * Whether the page listened to keys. If so, the next load waits until its engine does so again.
   */
  hadKeys: boolean;
}

const MOST_RELOADS = 2;
/** The key includes the window's name, because frames share their tab's storage. */
const PREVIOUS_LOAD = `restart ${window.name}`;
const POSITION_KEYS = 'deckhand places';

const navigation = performance.getEntriesByType('navigation')[0] as
  PerformanceNavigationTiming | undefined;
const opened = new URL(navigation?.name ?? '', location.href);

export const previousLoad = JSON.parse(recall(PREVIOUS_LOAD) || 'null') as PreviousLoad | null;
remember(PREVIOUS_LOAD, '');
const canRemember = recall(PREVIOUS_LOAD) !== null;

export const openedWithHash = opened.hash.length > 1;

function storages(): Record<string, Storage> {
  try {
    return { local: localStorage, session: sessionStorage };
  } catch {
    return {};
  }
}

/**
 * Reads everything besides the hash in which a deck could keep its position across a reload: query
 * parameters, a number at the end of the path, and storage.
 */
function readSavedValues(url: URL): Map<string, string> {
  const places = new Map([...url.searchParams].map(([name, value]) => [`query ${name}`, value]));
  const number = /\/(\d+)$/.exec(url.pathname)?.[1];
  if (number) places.set('path ', number);
  for (const [kind, storage] of Object.entries(storages())) {
    for (const [key, value] of Object.entries<string>(storage)) places.set(`${kind} ${key}`, value);
  }
  return places;
}

const atLoad = readSavedValues(opened);
/** The keys of those values that this site's decks have been seen to write as they move. */
const positionKeys = new Set(storages().local?.getItem(POSITION_KEYS)?.split('\n'));

/** Makes a move, and learns from it where the deck keeps its place. */
export async function learningPositionKeys<Result>(move: () => Promise<Result>): Promise<Result> {
  const before = readSavedValues(new URL(location.href));
  const result = await move();
  const known = positionKeys.size;
  for (const [place, value] of readSavedValues(new URL(location.href))) {
    if (value !== before.get(place) && !/^\w+ deckhand/.test(place)) positionKeys.add(place);
  }
  try {
    if (positionKeys.size > known)
      localStorage.setItem(POSITION_KEYS, [...positionKeys].join('\n'));
  } catch {
    // Storage is full or forbidden, so the next load will have to learn the keys again.
  }
  return result;
}

/** Whether this load began on the deck's first step. */
export const beganAtStart = () =>
  !!previousLoad || (!openedWithHash && ![...positionKeys].some((place) => atLoad.has(place)));

/** The page's address, without the deck's place in it. */
export function startAddress(): URL {
  const url = new URL(location.href);
  url.hash = '';
  for (const place of positionKeys) {
    if (place.startsWith('query ')) url.searchParams.delete(place.slice('query '.length));
    else if (place.startsWith('path ')) url.pathname = url.pathname.replace(/\/\d+$/, '/');
  }
  return url;
}

let reloads = previousLoad;

/** The step was reached, so a later reload for it is not part of a loop. */
export function forgetReloads(): void {
  reloads = null;
}

let forbidden = false;

/** A real driver has taken over, so whatever is still under way here must leave the page alone. */
export function forbidReloads(): void {
  forbidden = true;
}

/**
 * Reloads the page, and then never resolves. It returns at once instead if reloading has not
 * helped, or is forbidden.
 */
export async function restart(step: number, last: number | null): Promise<void> {
  const count = reloads?.step === step ? reloads.count + 1 : 1;
  // With no storage to count in, the sign of a loop is a page that was only just reloaded.
  const looping = !canRemember && navigation?.type === 'reload' && performance.now() < 5_000;
  if (forbidden || count > MOST_RELOADS || looping) return;

  for (const place of positionKeys) {
    const [, kind = '', name = ''] = /^(\w+) (.*)/.exec(place) ?? [];
    storages()[kind]?.removeItem(name);
  }
  remember(
    PREVIOUS_LOAD,
    JSON.stringify({ step, count, last, hadKeys: listensToKeys() } satisfies PreviousLoad),
  );
  history.scrollRestoration = 'manual';
  replaceUrl(startAddress());
  location.reload();
  await new Promise(() => {});
}
