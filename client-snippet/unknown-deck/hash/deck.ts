/** Follows a deck that nothing but its hash moves. */
import type { Slide } from '../../../protocol/messages.js';
import type { Deck } from '../../deck/deck.js';
import { boxOf, drivenDeck } from '../../deck/driven-deck.js';
import { latestOnly } from '../../deck/latest-only.js';
import { describe } from '../../page/dom.js';
import type { Plan } from '../plan.js';
import { findRow } from '../row/find-row.js';
import { isSame, takeSnapshot } from '../snapshots/snapshot.js';
import { afterTasks } from '../timers.js';
import { isBlank, snapshotAtHash, writeHash, type HashScheme } from './probe.js';

const ENGINE = 'unknown (hash)';

const shownIndex = ({ indexOf }: HashScheme) => (location.hash ? indexOf(location.hash) : 0);

async function listedDeck(scheme: HashScheme, slides: Element[]): Promise<Deck> {
  const current = () => slides[shownIndex(scheme)] ?? null;
  const deck = await drivenDeck({
    name: slides.some((slide) => slide.matches(':target')) ? 'CSS :target' : ENGINE,
    slides: () => slides.map((slide) => describe(slide, 1)),
    show: ({ index }) => (writeHash(scheme.hashOf(index)), afterTasks()),
    position: () => ({ index: shownIndex(scheme), build: 0 }),
    box: current,
  });
  const withPaging = (slide: Slide, index: number): Slide => ({
    ...slide,
    paging: { by: 'hash', hash: scheme.hashOf(index) },
  });
  return { ...deck, outline: async () => (await deck.outline())?.map(withPaging) ?? null };
}

/** For a page that draws each slide afresh, so that they can't be counted in advance. */
async function openEndedDeck(scheme: HashScheme): Promise<Deck> {
  const { hashOf } = scheme;
  const address = location.hash;
  const [one, two] = [await snapshotAtHash(hashOf(0)), await snapshotAtHash(hashOf(1))];
  await snapshotAtHash(address);
  let last: number | null = null;

  /**
   * Whether there is a slide at `index`. Past its end a deck either goes blank or stays where it
   * was.
   */
  async function exists(index: number): Promise<boolean> {
    await snapshotAtHash(hashOf(0));
    const snapshot = await snapshotAtHash(hashOf(index));
    return !isBlank(snapshot, one, two) && !isSame(snapshot, one);
  }

  return {
    engine: ENGINE,
    passive: false,
    goTo: latestOnly(async (step) => {
      const index = Math.min(step, last ?? Infinity) - 1;
      if (index === shownIndex(scheme)) return;
      const before = takeSnapshot();
      const snapshot = await snapshotAtHash(hashOf(index));
      const doubtful = isBlank(snapshot, one, two) || isSame(snapshot, before);
      if (index < 2 || isSame(one, two) || !doubtful || (await exists(index))) return;
      // One slide may be empty, or the same as the first, on purpose. So the deck has ended only if
      // the next is missing too, and then a binary search finds its last slide.
      let [found, missing] = (await exists(index + 1)) ? [index, index] : [1, index];
      while (missing - found > 1) {
        const middle = Math.floor((found + missing) / 2);
        if (await exists(middle)) found = middle;
        else missing = middle;
      }
      if (found < index) last = found + 1;
      await snapshotAtHash(hashOf(found));
    }),
    shownStep: () => (shownIndex(scheme) >= 0 ? shownIndex(scheme) + 1 : null),
    lastStep: () => last,
    outline: async () => null,
    box: () => boxOf(),
    content: () => document.body,
  };
}

/**
 * Makes a deck that is moved by its hash. Probing has moved the page, so it is first put back on
 * the slide that `hash` names.
 */
export async function hashDeck(scheme: HashScheme, hash: string): Promise<Deck> {
  const index = scheme.indexOf(hash);
  const exists = index >= 0 && index < (scheme.slides?.length ?? Infinity);
  await snapshotAtHash(scheme.hashOf(exists ? index : 0));
  return scheme.slides ? listedDeck(scheme, scheme.slides) : openEndedDeck(scheme);
}

/** Takes the hashes from a plan instead of probing for them, if the page has as many slides. */
export async function plannedHashDeck(plan: Plan): Promise<Deck | undefined> {
  const slides = findRow()?.();
  if (slides?.length !== plan.length) return undefined;
  const hashes = plan.map(({ paging }) => paging.hash ?? '#');
  const hashOf = (index: number) => hashes[index] ?? '#';
  const scheme = { hashOf, indexOf: (hash: string) => hashes.indexOf(hash), slides };
  return shownIndex(scheme) < 0 ? hashDeck(scheme, '') : listedDeck(scheme, slides);
}
