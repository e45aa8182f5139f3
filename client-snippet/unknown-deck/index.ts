/**
 * Follows a deck whose engine has no driver. The deck's own next key defines its steps, builds
 * included, so keys are tried first, and then buttons and scrolling. A deck with none of these is
 * moved by its hash.
 *
 * There are two ways to tell where the deck is. If its slides are sibling elements (a "row"), the
 * position is read from them: see row/. Otherwise snapshots of the whole page are compared: see
 * keyed-deck.ts. To count the steps ahead, a hidden copy of the deck is paged to its end, which is
 * called a "survey".
 */
import type { Deck } from '../deck/deck.js';
import { replaceUrl } from '../page/history.js';
import { SwitchingDeck } from '../deck/switching-deck.js';
import { sleep, until } from '../page/wait.js';
import { findButton, findDots } from './buttons.js';
import { untilFetched } from './fetching.js';
import { hashDeck } from './hash-deck.js';
import { isPlainTargetDeck, likelyPatterns, NUMBER } from './hash-hints.js';
import { findScheme, snapshotAtHash, numbered, writeHash, type Search } from './hash-probe.js';
import { keyedDeck, type KeyedDeck } from './keyed-deck.js';
import { listensToKeys } from './listening.js';
import { differsInWords, takeSnapshot, type Snapshot } from './snapshot.js';
import { lastChangeAt, untilQuiet, watchPage } from './observe.js';
import { forbidReloads, giveUpRow, previousLoad, mayHaveRow, restart } from './restart.js';
import { findRow, type ListSlides } from './row/find-row.js';
import { RowDeck } from './row/row-deck.js';
import { visibleAmong, isScrolled } from './row/shown.js';
import { expectation } from './row/survey-frame.js';
import { survey } from './row/survey.js';

const FIRST_PAINT_MS = 2_000;
const SLOW_START_MS = 15_000;
const STARTED_MS = 200;
const RECHECK_MS = 500;
/** Matches the address of an engine's print or speaker view, which must not be moved. */
const OWN_VIEW =
  /[?&#/](print(-pdf)?|presenter(Mode)?|speaker(-?view)?|receiver)(=true|=1)?($|[&#/])/i;

function searchFrom({ hash, hashFrom }: DOMStringMap): Search {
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

/** Resolves to null, with the page as it was, if no hash moves it. */
async function tryHashes(search: Search, step: number): Promise<Deck | null> {
  const [{ hash, href }, before] = [location, takeSnapshot()];
  const scheme = await findScheme(search);
  if (scheme) return hashDeck(scheme, hash);
  const snapshot = await snapshotAtHash(hash || '#');
  replaceUrl(href);
  if (differsInWords(snapshot, before)) await restart(step, null);
  return null;
}

/**
 * Whether these elements are many and large enough to be the deck's slides. Tabs on a slide, or an
 * old and a new slide during a transition, also look like a row.
 */
const isWholeDeck = (slides: Element[]) =>
  slides.length > 2 &&
  visibleAmong(slides).some(({ seen }) => seen > (innerWidth * innerHeight) / 3);

function passiveDeck(options: DOMStringMap): Deck {
  const deck = keyedDeck(options);
  deck.stop?.();
  return { ...deck, passive: true };
}

/** The deck that follows the room until a real driver takes over, if one ever does. */
class FallbackDeck extends SwitchingDeck {
  private isListed = false;

  /**
   * A deck counts its steps only when it is asked for its outline. So if the old deck had been
   * asked, the new one is asked too.
   */
  override async switchTo(deck: Deck) {
    const switched = super.switchTo(deck);
    if (this.isListed) deck.outline().catch(() => {});
    await switched;
  }

  override outline() {
    this.isListed = true;
    return super.outline();
  }

  override stop() {
    forbidReloads();
    super.stop();
  }
}

/** `options` are the tag's `data-` attributes. */
export async function unknownDeck(options: DOMStringMap): Promise<Deck> {
  if (OWN_VIEW.test(location.search + location.hash)) return passiveDeck(options);
  watchPage();
  if (expectation) {
    await survey(expectation, options);
    // This page is a survey's hidden copy. It is removed once it has reported, so it never becomes
    // a deck.
    return new Promise(() => {});
  }
  if (previousLoad?.hadKeys) await until(listensToKeys, SLOW_START_MS);
  await until(() => takeSnapshot().length, FIRST_PAINT_MS);
  if (!options.hash && !options.nextKey) await untilFetched(SLOW_START_MS);
  await untilQuiet(STARTED_MS);

  const search = searchFrom(options);
  const hasKeys = !!options.nextKey || listensToKeys();
  const lookForRow = () => (mayHaveRow() ? findRow() : undefined);
  const row = lookForRow();
  const slides = row?.() ?? [];
  const hasControls =
    hasKeys ||
    isScrolled(slides) ||
    (!!row && !!findDots(slides)) ||
    !!findButton(1, { shown: slides[0], slides });
  // If Deckhand reloaded this page, then either the keys had worked or trying hashes had broken the
  // deck. In both cases hashes must not come first again.
  const hashesFirst = search.pattern || (!previousLoad && (!hasControls || isPlainTargetDeck()));
  const byHash = hashesFirst && (await tryHashes({ ...search, idsOnly: hasKeys }, 1));
  if (byHash) return byHash;

  let snapshotWhenHashesFailed = hashesFirst && !listensToKeys() ? takeSnapshot() : null;
  let wroteHash = false;
  let waits = 0;
  const byRow = (list: ListSlides) => new RowDeck(list, options, { handOver, giveUp });
  const bySnapshots = () =>
    keyedDeck(options, { handOver: toRowOrHash, afterFirstChange, lastResort });
  const first = row ? byRow(row) : bySnapshots();
  const deck: SwitchingDeck = new FallbackDeck(first);
  if ('hasMoved' in first) void watchForRow(first);

  /** Changes from following a row to comparing snapshots. */
  async function giveUp(atStart: boolean): Promise<void> {
    const mayYetStart = atStart && !listensToKeys();
    giveUpRow(atStart, !mayYetStart);
    const fallback = bySnapshots();
    if (mayYetStart) void watchForRow(fallback, listensToKeys);
    await deck.switchTo(fallback);
  }

  async function toRowOrHash(step: number): Promise<boolean> {
    const list = listensToKeys() && lookForRow();
    if (list) await deck.switchTo(byRow(list));
    return !!list || handOver(step);
  }

  /**
   * The first change that followed a key may only have been the slides arriving, so this looks for
   * a row again.
   */
  async function afterFirstChange(): Promise<boolean> {
    const list = lookForRow();
    if (!list || !isWholeDeck(list())) return false;
    giveUpRow(false, false);
    await deck.switchTo(byRow(list));
    return true;
  }

  /** Changes to following a row if one appears, since a script may still be fetching the slides. */
  async function watchForRow(fallback: KeyedDeck, isReady = () => true): Promise<void> {
    for (let checkedAt = performance.now(); ;) {
      await sleep(RECHECK_MS);
      if (fallback.hasMoved() || deck.engine !== fallback.engine) return;
      if (lastChangeAt() < checkedAt || !fallback.isIdle()) continue;
      checkedAt = performance.now();
      const list = isReady() && lookForRow();
      if (list) return deck.switchTo(byRow(list));
    }
  }

  /**
   * Changes to moving by hash, if that works. Hashes are tried again only on a page that has
   * changed.
   */
  async function handOver(step: number): Promise<boolean> {
    const isNew =
      !snapshotWhenHashesFailed || differsInWords(snapshotWhenHashesFailed, takeSnapshot());
    const found = isNew && (await tryHashes(search, step));
    snapshotWhenHashesFailed = takeSnapshot();
    if (found) await deck.switchTo(found);
    return !!found;
  }

  async function lastResort(step: number, snapshot: Snapshot): Promise<void> {
    // Nothing has visibly moved the deck. It may still follow its hash in a way that can't be seen,
    // such as inside a frame, so the likeliest hash is written anyway.
    const guess = numbered(likelyPatterns()[0] ?? '', search.from ?? 1);
    const listened = listensToKeys();
    const guesses = !listened && !previousLoad;
    if (guesses) await writeHash(guess.hashOf(step - 1));
    wroteHash ||= guesses;
    void retryOnceStarted(step, guesses ? takeSnapshot() : snapshot, listened, ++waits);
  }

  /**
   * Nothing may have worked because the engine had not started. This waits until the page changes
   * or begins to listen to keys, and then tries the step again, unless a newer step has been asked
   * for.
   */
  async function retryOnceStarted(step: number, before: Snapshot, listened: boolean, turn: number) {
    do await sleep(RECHECK_MS);
    while (
      turn === waits &&
      !differsInWords(takeSnapshot(), before) &&
      listened === listensToKeys()
    );
    if (turn !== waits || deck.shownStep() !== null) return;
    // The engine may have started on the slide that the guessed hash names, so load it afresh.
    if (wroteHash) await restart(step, null);
    await deck.goTo(step);
  }

  return deck;
}
