import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { AudienceCounts } from './audience/counts.js';
import { ProblemError } from '../common/errors.js';
import type { Logger } from '../common/log.js';
import type { RoomRegistry } from './room/registry.js';

/** One per process, however many Deckhands it runs, as its monitors can't be stopped. */
let processMetrics: Registry | undefined;

/** Tells whoever hosts the server what happens, in metrics and in the log. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly refusals = new Counter({
    name: 'deckhand_refusals_total',
    help: 'Requests and messages that were refused.',
    labelNames: ['code'],
    registers: [this.registry],
  });
  readonly broadcastSeconds = new Histogram({
    name: 'deckhand_broadcast_seconds',
    help: "Time to write a new state to a room's sockets on this server.",
    buckets: [0.001, 0.004, 0.016, 0.064, 0.256, 1],
    registers: [this.registry],
  });

  constructor(
    private readonly log: Logger,
    rooms: RoomRegistry,
    { connections }: AudienceCounts,
  ) {
    const registers = [this.registry];
    const commands = new Counter({
      name: 'deckhand_commands_total',
      help: 'Changes that this server applied to rooms.',
      labelNames: ['type'],
      registers,
    });
    new Gauge({
      name: 'deckhand_connections',
      help: "This server's connections, by the limit they count against.",
      labelNames: ['pool'],
      registers,
      collect() {
        for (const [pool, seats] of Object.entries(connections.seats)) this.set({ pool }, seats);
      },
    });
    const gauge = (name: string, help: string, read: () => number) =>
      new Gauge({
        name,
        help,
        registers,
        collect() {
          this.set(read());
        },
      });
    gauge('deckhand_rooms', 'Rooms with a connection here.', () => connections.roomNames().length);
    gauge('deckhand_store_up', '1 while saving works.', () => (rooms.store.trouble ? 0 : 1));

    rooms.onChange(({ after, cause, foreign }) => {
      if (!cause || cause === 'keep' || foreign) return;
      commands.inc({ type: cause });
      // The log is written after the broadcast, so that a slow log can't delay it.
      setImmediate(() => log.info({ event: cause, room: after.name, step: after.step }));
    });
  }

  /**
   * Turns an error into the problem that a transport answers with. A bug is logged, and its details
   * are not sent to the caller.
   */
  problemFor(error: unknown): ProblemError {
    if (error instanceof ProblemError) {
      this.refusals.inc({ code: error.code });
      return error;
    }
    this.log.error({ err: error }, 'A request failed because of a bug in Deckhand.');
    return new ProblemError('unavailable', 'Deckhand hit a bug; its log has the details.', 500);
  }

  text(): Promise<string> {
    if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
    return Registry.merge([this.registry, processMetrics]).metrics();
  }
}
