/** Finds out what moves a deck that has not moved yet. */
import type { Deck } from '../deck/deck.js';
import { replaceUrl } from '../page/history.js';
import { hashDeck } from './hash/deck.js';
import { likelyPatterns } from './hash/hints.js';
import { findScheme, numbered, searchFrom, snapshotAtHash, type Search } from './hash/probe.js';
import { listensToKeys } from './listening.js';
import type { Journey, Outcome, Pager } from './pager.js';
import { previousLoad, restart } from './restart.js';
import { differsInWords, takeSnapshot, type Snapshot } from './snapshots/snapshot.js';

/** What the strategies know of the page, from one attempt to the next. */
export interface Attempts {
  pager: Pager;
  options: DOMStringMap;
  /** The page as it was when no hash moved it. */
  hashesFailedOn?: Snapshot;
  /** Set once a hash has been left in the address without any sign that the page follows it. */
  wroteHash?: boolean;
}

interface Strategy {
  name: string;
  /** Whether it is worth trying, given what has failed before. */
  applies(attempts: Attempts): boolean;
  /** Resolves to a deck if that is to follow the room from now on. */
  run(attempts: Attempts, journey: Journey): Promise<Outcome | Deck>;
}

/** In the order in which they are tried. A deck's own keys come first, since they define its steps. */
const STRATEGIES: Strategy[] = [
  {
    name: 'the usual keys, buttons and scrolling',
    applies: ({ pager }) => pager.hasMoved || !pager.stepper.triesRareControls || listensToKeys(),
    run: ({ pager }, journey) => pager.reach(journey),
  },
  {
    name: 'a hash that the page is seen to follow',
    applies: ({ hashesFailedOn }) =>
      !hashesFailedOn || differsInWords(hashesFailedOn, takeSnapshot()),
    run: async (attempts, { step }) => (await tryHashes(attempts, step)) ?? 'unmoved',
  },
  {
    name: 'rare keys, a click and the wheel',
    applies: ({ pager }) => !pager.stepper.triesRareControls,
    run({ pager }, journey) {
      pager.stepper.triesRareControls = true;
      return pager.reach(journey);
    },
  },
  {
    name: 'a hash that the page may follow unseen, as inside a frame',
    applies: () => !previousLoad && !listensToKeys(),
    async run(attempts, { step }) {
      const { from = 1 } = searchFrom(attempts.options);
      await snapshotAtHash(numbered(likelyPatterns()[0] ?? '', from).hashOf(step - 1));
      attempts.wroteHash = true;
      return 'unmoved';
    },
  },
];

export async function tryStrategies(attempts: Attempts, journey: Journey): Promise<Outcome | Deck> {
  for (const strategy of STRATEGIES) {
    if (journey.overtaken()) return 'there';
    const outcome = strategy.applies(attempts) ? await strategy.run(attempts, journey) : 'unmoved';
    if (outcome !== 'unmoved') return outcome;
  }
  return 'unmoved';
}

/** Resolves to nothing, with the page as it was, if no hash moves it. */
export async function tryHashes(
  attempts: Pick<Attempts, 'options' | 'hashesFailedOn'>,
  step: number,
  limits?: Search,
): Promise<Deck | undefined> {
  const [{ hash, href }, before] = [location, takeSnapshot()];
  const scheme = await findScheme({ ...searchFrom(attempts.options), ...limits });
  if (scheme) return hashDeck(scheme, hash);
  const after = await snapshotAtHash(hash || '#');
  replaceUrl(href);
  if (differsInWords(after, before)) await restart(step, null);
  if (!limits?.idsOnly) attempts.hashesFailedOn = after;
  return undefined;
}
