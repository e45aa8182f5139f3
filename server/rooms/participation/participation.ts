import type { ParticipationCommand, Results } from '../../../protocol/participation.js';
import { requireRight } from '../access/rights.js';
import type { Bus } from '../cluster/bus.js';
import { ProblemError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Context } from '../room/apply.js';
import type { RoomEvent, RoomRegistry } from '../room/registry.js';
import { slideOf } from '../room/room.js';
import { entryFor } from './commands.js';
import { Delivery } from './delivery.js';
import type { Entry } from './entries.js';
import type { Participant } from './participant.js';
import { Recorder, type Outcome } from './recorder.js';
import { resultsView } from './views.js';

const TICK_MS = 1_000;

interface OpenRoom {
  recorder: Recorder;
  delivery: Delivery;
}

/** The way into every room's polls and questions. A room's are in memory only while it is in use. */
export class Participation {
  private readonly open = new Map<string, OpenRoom>();
  private readonly ticker = setInterval(() => this.tick(), TICK_MS).unref();

  constructor(
    private readonly rooms: RoomRegistry,
    private readonly log: Logger,
    private readonly bus?: Bus,
  ) {
    rooms.onChange((event) => this.followRoom(event));
    bus?.on('participation', ({ room }) =>
      this.inBackground(this.open.get(room)?.recorder.catchUp()),
    );
  }

  join(participant: Participant): void {
    this.use(participant.room).delivery.add(participant);
  }

  leave(participant: Participant): void {
    this.open.get(participant.room)?.delivery.delete(participant);
  }

  deliveryIn(room: string): Delivery {
    return this.use(room).delivery;
  }

  record(room: string, entry: Entry): Promise<Outcome> {
    return this.use(room).recorder.record(entry);
  }

  /** Resolves to the room's step, as every command does. */
  async run(
    name: string,
    command: ParticipationCommand,
    context: Omit<Context, 'now' | 'deck'>,
  ): Promise<number> {
    requireRight(context.actor, command.type);
    // A journal belongs to a stored room, which is what the limits count and what expires.
    const { room } = await this.rooms.change(name, { type: 'keep' }, context);
    await this.record(name, entryFor(command, room, context.idempotencyKey));
    return room.step;
  }

  async results(name: string): Promise<Results> {
    const { recorder } = this.use(name);
    await recorder.catchUp();
    return resultsView(recorder.responses);
  }

  async close(): Promise<void> {
    clearInterval(this.ticker);
    await Promise.all(Array.from(this.open.values(), ({ recorder }) => recorder.finish()));
  }

  private use(name: string): OpenRoom {
    const known = this.open.get(name);
    if (known) return known;
    const recorder: Recorder = new Recorder(this.rooms.store.journal(name), {
      changed: (byVotersOnly) => {
        delivery.update(byVotersOnly);
        if (!byVotersOnly) this.uncoverIfMoved(name);
      },
      wrote: () => this.bus?.publish('participation', { room: name }),
    });
    const delivery = new Delivery(
      () => (recorder.loaded ? recorder.responses : undefined),
      () => slideOf(this.rooms.peek(name)),
    );
    this.open.set(name, { recorder, delivery });
    this.inBackground(recorder.catchUp());
    return { recorder, delivery };
  }

  private followRoom({ after }: RoomEvent): void {
    const open = this.open.get(after.name);
    if (!open) return;
    if (after.version === 0 && open.delivery.isEmpty) this.open.delete(after.name);
    else this.uncoverIfMoved(after.name);
  }

  /** A move takes a poll or a question off the stage. Each server that sees it may say so. */
  private uncoverIfMoved(name: string): void {
    const moment = this.open.get(name)?.recorder.responses.staged?.moment;
    const { page, step, version } = this.rooms.peek(name);
    if (!moment || version <= moment.version) return;
    if (page === moment.page && step === moment.step) return;
    this.inBackground(this.record(name, { type: 'moved', moment }));
  }

  private tick(): void {
    for (const [name, { recorder, delivery }] of this.open) {
      if (delivery.isEmpty && recorder.isSettled) {
        this.open.delete(name);
        continue;
      }
      delivery.updateModeration();
      // The bus can lose news, and a failed disk can come back.
      const isShared = this.rooms.store.shared && this.rooms.peek(name).version > 0;
      if (isShared || !recorder.isSettled || !recorder.loaded)
        this.inBackground(recorder.catchUp());
    }
  }

  /** A store that is away reports that itself, and the next tick tries again. */
  private inBackground(work: Promise<unknown> | undefined): void {
    work?.catch((error: unknown) => {
      if (!(error instanceof ProblemError)) this.log.error({ err: error }, 'A bug in Deckhand.');
    });
  }
}
