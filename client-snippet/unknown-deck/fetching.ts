/**
 * Waits for a deck that fetches its slides. It has no controls until they arrive, and a hash that
 * was tried meanwhile would make it start on the wrong slide.
 */
import { one } from '../page/dom.js';
import { sleep } from '../page/wait.js';
import { findButton } from './buttons.js';
import { listensToKeys } from './listening.js';
import { findRow } from './row/find-row.js';

const RECHECK_MS = 100;
/**
 * A browser lists a fetch only once it has ended, so any page gets this long to finish its first.
 */
const FIRST_FETCH_MS = 3_000;
const DECKHANDS_OWN = /\/(api|socket\.io|_deckhand)\//;

const hasFetched = () =>
  (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).some(
    ({ initiatorType, name }) =>
      /^(fetch|xmlhttprequest)$/.test(initiatorType) && !DECKHANDS_OWN.test(name),
  );

const hasStarted = () => listensToKeys() || findRow() || findButton(1) || one('a[href^="#"]');

/** Waits for a control or a row, for up to `ms` in a page that is known to be fetching. */
export async function untilFetched(ms: number): Promise<void> {
  const since = performance.now();
  const mayCome = () => performance.now() - since < (hasFetched() ? ms : FIRST_FETCH_MS);
  while (!hasStarted() && mayCome()) await sleep(RECHECK_MS);
}
