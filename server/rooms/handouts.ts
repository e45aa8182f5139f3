/** Has each run's handout made once, however many ask for it, and again only when its content changes. */
import { isDeepStrictEqual } from 'node:util';
import type { Slide } from '../../protocol/messages.js';
import type { PollResult } from '../../protocol/participation.js';
import type { HandoutStatus } from '../../protocol/runs.js';
import { isShown } from '../../protocol/shown.js';
import { ProblemError } from '../common/errors.js';
import type { Additions } from '../common/handout.js';
import { takeOutline } from './room/outline.js';
import { emptyRoom, type Place, type Room } from './room/room.js';
import { recordOf } from './room/runs.js';
import { inkOfSlide } from './room/sheets.js';
import type { Services } from './services.js';

const MOST_KEPT = 4;
/** A failure is remembered for this long, so that a hall doesn't start one attempt after another. */
const RETRY_AFTER_MS = 10_000;

/** All that a handout depends on. */
interface Content {
  deckVersion: string;
  isOnlyShown: boolean;
  place: Partial<Place>;
  polls: PollResult[];
}

export interface Job {
  status: HandoutStatus;
  /** Undefined if a newer job has taken this one's place. */
  result: Promise<Buffer | undefined>;
}

type Entry = Job & { content: Content; stopping: AbortController; staleAt: number };

export class Handouts {
  /** By room and run, oldest first. */
  private readonly jobs = new Map<string, Entry>();
  /** One handout is made at a time. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly services: Services) {}

  /** Starts the work, unless it is under way or done. Without `runId` it is for the current run. */
  async jobFor(room: Room, runId?: string): Promise<Job> {
    const { deck, participation, counts } = this.services;
    const { makeHandout } = deck ?? {};
    if (!deck || !makeHandout) {
      const sentence =
        'Only a deck that Deckhand serves has a handout: start it with the deck’s file or folder.';
      throw new ProblemError('not-found', sentence);
    }
    const { run, place, browsing } = recordOf(room, runId, Date.now());
    const { outline, ink, furthest, skipped } = place;
    // Viewers who are locked to the current slide may not look ahead either.
    const isOnlyShown = browsing !== 'free';
    const content = {
      deckVersion: deck.edition().version,
      isOnlyShown,
      place: { outline, ink, ...(isOnlyShown && { furthest, skipped }) },
      polls: await participation.revealedPolls(room.name, run),
    };

    const key = `${run.id} ${room.name}`;
    const known = this.jobs.get(key);
    if (known && Date.now() < known.staleAt && isDeepStrictEqual(known.content, content))
      return known;
    this.drop(key);
    const stopping = new AbortController();
    const { signal } = stopping;
    const make = async () => {
      try {
        signal.throwIfAborted();
        const pdf = await makeHandout({
          additionsFor: (slides) => additionsOf(content, slides),
          onProgress: (done, total) => (job.status = { status: 'making', done, total }),
          isDuringTalk: !room.run.ended && counts.connections.roomNames().length > 0,
          signal,
        });
        job.status = { status: 'ready', bytes: pdf.length };
        return pdf;
      } catch (error) {
        if (signal.aborted) return undefined;
        job.status = { status: 'failed', message: (error as Error).message };
        job.staleAt = Date.now() + RETRY_AFTER_MS;
        throw error;
      }
    };
    const status = { status: 'making', done: 0, total: outline?.length ?? 0 } as const;
    const job: Entry = {
      status,
      content,
      stopping,
      staleAt: Infinity,
      result: this.queue.then(make),
    };
    this.queue = job.result.catch(() => undefined);
    this.jobs.set(key, job);
    const finished = [...this.jobs].filter(([, { status }]) => status.status !== 'making');
    for (const [oldest] of finished.slice(0, -MOST_KEPT)) this.drop(oldest);
    return job;
  }

  private drop(key: string): void {
    this.jobs.get(key)?.stopping.abort();
    this.jobs.delete(key);
  }
}

/** The deck may have been edited since the run, so what belongs to a slide is taken along with it. */
function additionsOf({ place, polls, isOnlyShown }: Content, slides: Slide[] | null): Additions {
  const then = { ...emptyRoom(''), ...place };
  const now = slides ? takeOutline(then, slides) : then;
  const slideOfPoll = ({ slide, slideTitle }: PollResult) => {
    const numbers = (slides ?? []).flatMap(({ title }, index) =>
      title === slideTitle ? index + 1 : [],
    );
    const [nearest] = numbers.sort((a, b) => Math.abs(a - slide) - Math.abs(b - slide));
    return (slideTitle && nearest) || Math.min(slide, slides?.length ?? slide);
  };
  return {
    includes: (step) => !isOnlyShown || isShown(now, step),
    to: (slide) => ({
      ...inkOfSlide(now.ink, slide),
      polls: polls.filter((poll) => slideOfPoll(poll) === slide),
    }),
  };
}
