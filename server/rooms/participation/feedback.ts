import {
  PACE_LIFE_MS,
  PARTICIPATION_LIMITS as LIMITS,
  type Pace,
  type Results,
} from '../../../protocol/participation.js';
import { ProblemError } from '../../common/errors.js';
import { requireBelow } from './caps.js';
import type { Change, EntryOf, Snapshot } from './entries.js';

type Stored = Snapshot['feedback'];
type Reacted = Omit<Stored['reactions'][number], 'voters'> & { voters: Set<string> };

const keyOf = ({ slide, reaction }: Omit<Reacted, 'voters'>) => `${slide} ${reaction}`;

/** Votes on the pace, of which each voter has one, and reactions, which count once per voter and slide. */
export class Feedback {
  takesReactions: boolean;
  reactionCount = 0;
  /** Oldest first. */
  readonly paces: Map<string, { pace: Pace; at: number }>;
  private readonly reactions = new Map<string, Reacted>();

  constructor(stored?: Stored) {
    this.takesReactions = stored?.takesReactions ?? false;
    this.paces = new Map(stored?.paces);
    for (const reacted of stored?.reactions ?? []) {
      this.reactions.set(keyOf(reacted), { ...reacted, voters: new Set(reacted.voters) });
      this.reactionCount += reacted.voters.length;
    }
  }

  toStored(): Stored {
    const reactions = [...this.reactions.values()].map((r) => ({ ...r, voters: [...r.voters] }));
    return { takesReactions: this.takesReactions, paces: [...this.paces], reactions };
  }

  pace({ voter, pace, at }: EntryOf<'pace'>): Change {
    const { paces } = this;
    const [oldest] = paces.values();
    if (pace && !paces.has(voter) && oldest && at - oldest.at < PACE_LIFE_MS) {
      requireBelow(paces.size, LIMITS.paceVoters, 'votes on the pace');
    }
    return () => {
      for (const [other, vote] of paces) {
        if (at - vote.at < PACE_LIFE_MS) break;
        paces.delete(other);
      }
      paces.delete(voter);
      if (pace) paces.set(voter, { pace, at });
    };
  }

  react({ voter, reaction, slide, slideTitle }: EntryOf<'react'>): Change {
    if (!this.takesReactions) throw new ProblemError('forbidden', 'Reactions are off.');
    const fresh = { reaction, slide, slideTitle, voters: new Set<string>() };
    const reacted = this.reactions.get(keyOf(fresh)) ?? fresh;
    if (reacted.voters.has(voter)) return () => {};
    requireBelow(this.reactionCount, LIMITS.reactions, 'reactions in a room');
    return () => {
      this.reactions.set(keyOf(reacted), reacted);
      reacted.voters.add(voter);
      this.reactionCount++;
    };
  }

  paceCounts(now: number): Record<Pace, number> {
    const counts = { fast: 0, lost: 0 };
    for (const { pace, at } of this.paces.values()) if (now - at < PACE_LIFE_MS) counts[pace]++;
    return counts;
  }

  reactionSums(): Results['reactions'] {
    return [...this.reactions.values()].map(({ voters, ...to }) => ({ ...to, count: voters.size }));
  }
}
