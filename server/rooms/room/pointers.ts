import { randomInt } from 'node:crypto';
import { LIMITS } from '../../../protocol/limits.js';
import type { Point, PointerUpdate } from '../../../protocol/messages.js';
import type { Bus } from '../cluster/bus.js';
import { ProblemError } from '../../common/errors.js';
import { Rounds } from './rounds.js';

const FASTEST_ROUND_MS = 30;

type Deliver = (room: string, updates: PointerUpdate[]) => Promise<void>;

interface Waiting {
  update: PointerUpdate;
  /** It moved on this server, so the others must hear of it. */
  own: boolean;
}

/** Passes pointers on in rounds. A round sends only each one's latest position, and never loses that. */
export class Pointers {
  private readonly rounds = new Rounds<Waiting>(FASTEST_ROUND_MS, (room, round) =>
    this.deliver(room, round),
  );
  private readonly raised = new Map<string, Set<number>>();
  private readonly transports: Deliver[] = [];
  private lastId: number;

  constructor(private readonly bus?: Bus) {
    // Each server starts its ids at a random number, so they are unique across a cluster without
    // any agreement.
    this.lastId = bus ? randomInt(2 ** 47) : 0;
    bus?.on('pointers', ({ room, updates }) => updates.forEach((u) => this.queue(room, u, false)));
  }

  newId(): number {
    return ++this.lastId;
  }

  onRound(deliver: Deliver): void {
    this.transports.push(deliver);
  }

  move(room: string, id: number, at: Point | null): void {
    const raised = this.raised.get(room) ?? new Set<number>();
    if (at && !raised.has(id) && raised.size >= LIMITS.pointersPerRoom) {
      throw new ProblemError(
        'limit',
        `The limit of ${LIMITS.pointersPerRoom} pointers in a room is reached.`,
      );
    }
    if (at) raised.add(id);
    else if (!raised.delete(id)) return;
    if (raised.size > 0) this.raised.set(room, raised);
    else this.raised.delete(room);
    this.queue(room, { id, at }, true);
  }

  private queue(room: string, update: PointerUpdate, own: boolean): void {
    // Lifting a pointer doesn't replace its last position in the queue, which must still arrive.
    const stays = (old: Waiting) => old.update.id !== update.id || !update.at;
    this.rounds.queue(room, (waiting) => [...waiting.filter(stays), { update, own }]);
  }

  private async deliver(room: string, round: Waiting[]): Promise<void> {
    const own = round.filter(({ own }) => own).map(({ update }) => update);
    if (own.length > 0) this.bus?.publish('pointers', { room, updates: own });
    const updates = round.map(({ update }) => update);
    await Promise.all(this.transports.map((deliver) => deliver(room, updates)));
  }
}
