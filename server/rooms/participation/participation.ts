import type { ParticipationCommand, PollResult, Results } from '../../../protocol/participation.js';
import { requireRight } from '../access/rights.js';
import type { Bus } from '../cluster/bus.js';
import { ProblemError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Context } from '../room/apply.js';
import type { RoomEvent, RoomRegistry } from '../room/registry.js';
import { slideOf, type Room, type Run } from '../room/room.js';
import { recordOf, slideTimes } from '../room/runs.js';
import { CLOSING, entryFor, putsOnStage, runOf } from './commands.js';
import { Delivery } from './delivery.js';
import type { Entry } from './entries.js';
import type { Participant } from './participant.js';
import { Recorder, type Outcome } from './recorder.js';
import type { Responses } from './responses.js';
import { Tabs } from './tabs.js';
import { resultsView, revealedPolls } from './views.js';

const TICK_MS = 1_000;

const notCleared = () =>
  new ProblemError(
    'unavailable',
    "The results are off the screens, but not erased: the server can't save, so a restart would bring them back. It erases them as soon as it can save again.",
    503,
    false,
  );

interface OpenRoom {
  /** One recorder for each run, keyed by `runOf`. */
  recorders: Map<string, Recorder>;
  delivery: Delivery;
}

/** The way into every room's polls and questions. They are read into memory when they are needed. */
export class Participation {
  private readonly open = new Map<string, OpenRoom>();
  private readonly tabs: Tabs;
  private readonly ticker = setInterval(() => this.tick(), TICK_MS).unref();

  constructor(
    private readonly rooms: RoomRegistry,
    private readonly log: Logger,
    private readonly bus?: Bus,
  ) {
    this.tabs = new Tabs(bus);
    rooms.onChange((event) => this.followRoom(event));
    bus?.on('participation', ({ room }) =>
      this.inBackground(this.currentRecorder(room)?.catchUp()),
    );
  }

  join(participant: Participant): void {
    this.useRecorder(this.rooms.peek(participant.room));
    this.use(participant.room).delivery.add(participant);
  }

  leave(participant: Participant): void {
    this.open.get(participant.room)?.delivery.delete(participant);
  }

  deliveryIn(room: string): Delivery {
    return this.use(room).delivery;
  }

  record(room: string, entry: Entry): Promise<Outcome> {
    return this.useRecorder(this.rooms.peek(room)).record(entry);
  }

  /** Resolves to the room's step, as every command does. */
  async run(
    name: string,
    command: ParticipationCommand,
    context: Omit<Context, 'now' | 'deck'>,
  ): Promise<number> {
    requireRight(context.actor, command.type);
    // Store the room first. A journal belongs to a stored room, because the limits count rooms, and
    // journals are removed when their room expires.
    const { room } = await this.rooms.change(name, { type: 'continue' }, context);
    const entry = entryFor(command, room, context.idempotencyKey);
    const outcome = await this.useRecorder(room).record(entry);
    if (command.type === 'clear-results' && outcome === 'unsaved') throw notCleared();
    if (room.link && putsOnStage(command)) {
      await this.rooms.change(name, { type: 'link', url: null }, { actor: context.actor });
    }
    return room.step;
  }

  /** Takes the poll, the floor and the reactions off every screen, and keeps what they have gathered. */
  async endTalk(room: Room): Promise<void> {
    const recorder = this.useRecorder(room);
    await Promise.all(CLOSING.map((command) => recorder.record(entryFor(command, room))));
  }

  /** Erases the polls and questions of a run that was put aside. */
  async clearRun(name: string, id: string, context: Omit<Context, 'now'>): Promise<void> {
    requireRight(context.actor, 'clear-run');
    const room = await this.rooms.read(name);
    const record = room.earlierRuns.find(({ run }) => run.id === id);
    if (!record || Date.now() > (context.deadline ?? Infinity)) return;
    const entry = entryFor({ type: 'clear-results' }, room);
    const outcome = await this.useRecorder({ name, run: record.run }).record(entry);
    if (outcome === 'unsaved') throw notCleared();
  }

  /** Returns the results of the current run, or of the earlier one that `id` names. */
  async results(name: string, id?: string): Promise<Results> {
    const record = recordOf(await this.rooms.read(name), id, Date.now());
    return { ...resultsView(await this.responsesOf(name, record.run)), slides: slideTimes(record) };
  }

  async revealedPolls(name: string, run: Run): Promise<PollResult[]> {
    return revealedPolls(await this.responsesOf(name, run));
  }

  async close(): Promise<void> {
    clearInterval(this.ticker);
    const all = [...this.open.values()].flatMap(({ recorders }) => [...recorders.values()]);
    await Promise.all(all.map((recorder) => recorder.finish()));
  }

  private async responsesOf(name: string, run: Run): Promise<Responses> {
    const recorder = this.useRecorder({ name, run });
    await recorder.catchUp();
    return recorder.responses;
  }

  private use(name: string): OpenRoom {
    const known = this.open.get(name);
    if (known) return known;
    const delivery: Delivery = new Delivery(
      () => {
        const recorder = this.currentRecorder(name);
        return recorder?.loaded ? recorder.responses : undefined;
      },
      () => slideOf(this.rooms.peek(name)),
      () => this.tabs.countExtra(name, delivery.voters),
    );
    const open = { delivery, recorders: new Map() };
    this.open.set(name, open);
    return open;
  }

  private currentRecorder(name: string): Recorder | undefined {
    return this.open.get(name)?.recorders.get(runOf(this.rooms.peek(name)));
  }

  /** The recorder for one run in a room. It starts to read its journal if it is new. */
  private useRecorder(room: Pick<Room, 'name' | 'run'>): Recorder {
    const [{ name }, run] = [room, runOf(room)];
    const { delivery, recorders } = this.use(name);
    const known = recorders.get(run);
    if (known) return known;
    const recorder = new Recorder(this.rooms.store.journal(name, run), {
      changed: (byVotersOnly) => {
        delivery.update(byVotersOnly);
        if (!byVotersOnly) this.uncoverIfMoved(name);
      },
      answered: (voter) => delivery.sendOwnAnswer(voter),
      wrote: () => this.bus?.publish('participation', { room: name }),
    });
    recorders.set(run, recorder);
    this.inBackground(recorder.catchUp());
    return recorder;
  }

  private followRoom({ before, after }: RoomEvent): void {
    const open = this.open.get(after.name);
    if (!open) return;
    if (after.version === 0 && open.delivery.isEmpty) return void this.open.delete(after.name);
    if (runOf(before) !== runOf(after)) {
      this.useRecorder(after);
      open.delivery.update(false);
    }
    this.uncoverIfMoved(after.name);
  }

  /**
   * Takes a poll or a question off the stage after a move, or after Esc on the stage. In a cluster,
   * several servers may record the same move, which does no harm.
   */
  private uncoverIfMoved(name: string): void {
    const moment = this.currentRecorder(name)?.responses.staged?.moment;
    const { page, step, version, scene } = this.rooms.peek(name);
    if (!moment || version <= moment.version) return;
    const isInPlace = page === moment.page && step === moment.step;
    if (moment.scene === undefined ? isInPlace : scene === moment.scene) return;
    this.inBackground(this.record(name, { type: 'moved', moment }));
  }

  private tick(): void {
    for (const [name, { recorders, delivery }] of this.open) {
      const room = this.rooms.peek(name);
      const isShared = this.rooms.store.shared && room.version > 0;
      // After the hall has left, this copy is what brings the results back if Redis loses them.
      const isBackup = isShared && !room.guest && !this.rooms.isExpired(room);
      for (const [run, recorder] of recorders) {
        const isInUse = run === runOf(room) && !delivery.isEmpty;
        if (!isInUse && !isBackup && recorder.isSettled) recorders.delete(run);
        // Read the journal again, since the bus can lose messages and a failed disk can recover.
        else if (isShared || !recorder.isSettled || !recorder.loaded) {
          this.inBackground(recorder.catchUp());
        }
      }
      if (recorders.size === 0 && delivery.isEmpty) this.open.delete(name);
      if (delivery.isEmpty) continue;
      if (isShared && this.currentRecorder(name)?.responses.polls.current) {
        this.tabs.share(name, delivery.voters);
      }
      delivery.updateModeration();
    }
  }

  /**
   * Runs work without waiting for it. If the store is unreachable, the store itself reports that
   * and the next tick tries again, so only bugs are logged here.
   */
  private inBackground(work: Promise<unknown> | undefined): void {
    work?.catch((error: unknown) => {
      if (!(error instanceof ProblemError)) this.log.error({ err: error }, 'A bug in Deckhand.');
    });
  }
}
