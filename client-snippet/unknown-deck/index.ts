/**
 * Follows a deck whose engine has no driver. Its own next key defines its steps, builds included.
 *
 * - strategies.ts finds out what moves the deck.
 * - pager.ts takes it to a step, and readers.ts tells it where the deck is.
 * - survey/ pages a hidden copy to its end, and plan.ts shares what that has learnt.
 * - hash/ follows a deck that nothing but its hash moves.
 */
import type { Deck } from '../deck/deck.js';
import { boxOf } from '../deck/driven-deck.js';
import { SwitchingDeck } from '../deck/switching-deck.js';
import { one } from '../page/dom.js';
import { sleep, until } from '../page/wait.js';
import { findButton } from './buttons.js';
import { listControls } from './controls.js';
import { isPlainTargetDeck } from './hash/hints.js';
import { plannedHashDeck } from './hash/deck.js';
import { listensToKeys } from './listening.js';
import { untilQuiet, watchPage } from './move.js';
import { PagedDeck } from './paged-deck.js';
import { Pager } from './pager.js';
import { fetchPlan, isPreview, type Plan } from './plan.js';
import { forbidReloads, previousLoad } from './restart.js';
import { findRow } from './row/find-row.js';
import { takeSnapshot } from './snapshots/snapshot.js';
import { tryHashes, tryStrategies, type Attempts } from './strategies.js';
import { surveyDeck } from './survey/copy.js';
import { expectation } from './survey/frame.js';
import { QUIET_MS, START_MS } from './timing.js';

const OWN_VIEW =
  /[?&#/](print(-pdf)?|presenter(Mode)?|speaker(-?view)?|receiver)(=true|=1)?($|[&#/])/i;
const DECKHANDS_OWN = /\/(api|socket\.io|_deckhand)\//;

/** An engine's own presenter or print view is left alone. */
const PASSIVE: Deck = {
  engine: 'unknown (keys)',
  passive: true,
  goTo: async () => {},
  shownStep: () => null,
  lastStep: () => null,
  outline: async () => null,
  box: () => boxOf(),
  content: () => document.body,
};

/** A browser lists a fetch only once it has ended. */
const hasFetched = () =>
  (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).some(
    ({ initiatorType, name }) =>
      /^(fetch|xmlhttprequest)$/.test(initiatorType) && !DECKHANDS_OWN.test(name),
  );

/** A deck that fetches its slides has no controls until they come, and would start on a tried hash. */
async function untilStarted({ hash, nextKey }: DOMStringMap, plan: Plan | undefined) {
  if (previousLoad?.hadKeys) await until(listensToKeys, START_MS.most);
  await until(() => takeSnapshot().length, START_MS.least);
  const title = plan?.[0]?.title.replace(/\s/g, '');
  const showsTitle = () => title && document.body.innerText.replace(/\s/g, '').includes(title);
  const hasControls = () => listensToKeys() || findButton(1) || one('a[href^="#"]');
  const hasStarted = () =>
    findRow() || (plan?.[0]?.paging.by !== 'row' && (showsTitle() || hasControls()));
  const since = performance.now();
  const mayCome = () => performance.now() - since < START_MS[hasFetched() ? 'most' : 'least'];
  while (!hash && !nextKey && !hasStarted() && mayCome()) await sleep(QUIET_MS);
  await untilQuiet();
}

/**
 * Most decks are left alone until they are first to move. One that can only have a hash is tried at
 * once, so that it has a list and can tell which step it was opened on.
 */
async function findHashDeck(attempts: Attempts): Promise<Deck | undefined> {
  const { options, pager } = attempts;
  const row = pager.readers.row?.row;
  if (options.hash) return tryHashes(attempts, 1);
  // After a reload by Deckhand, either the keys had worked or the hashes had done harm.
  if (previousLoad || (row && !isPreview && !isPlainTargetDeck())) return undefined;
  const hasKeys = !!options.nextKey || listensToKeys();
  const hasControls = listControls(1, { row, hasKeys, rare: false }).length > 0;
  return hasControls && !isPlainTargetDeck()
    ? undefined
    : tryHashes(attempts, 1, { idsOnly: hasKeys });
}

/** Follows until a real driver takes over, if one ever does. */
class StandIn extends SwitchingDeck {
  override stop() {
    forbidReloads();
    super.stop();
  }
}

/** `options` are the tag's `data-` attributes. */
export async function unknownDeck(options: DOMStringMap): Promise<Deck> {
  if (OWN_VIEW.test(location.search + location.hash)) return PASSIVE;
  watchPage();
  if (expectation) return surveyDeck(expectation, options);
  const plan = await fetchPlan();
  await untilStarted(options, plan);

  const by = plan?.[0]?.paging.by;
  const attempts: Attempts = { options, pager: new Pager(options, by !== 'snapshots') };
  const planned = plan && by === 'hash' && (await plannedHashDeck(plan));
  const byHash =
    planned || (by === 'row' || by === 'snapshots' ? null : await findHashDeck(attempts));
  if (byHash) {
    attempts.pager.readers.dropRow();
    return byHash;
  }

  const paged = new PagedDeck(
    attempts.pager,
    (journey) => tryStrategies(attempts, journey),
    (next) => deck.switchTo(next),
    // An engine that has started late may have started on the hash that was written.
    () => !!attempts.wroteHash,
  );
  const deck: SwitchingDeck = new StandIn(paged);
  if (plan) await paged.adopt(plan);
  return deck;
}
