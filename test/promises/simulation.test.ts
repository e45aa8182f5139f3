/**
 * P12. The real `Commands`, `RoomRegistry`, stored format and `NewestState`, joined by a network and a disk
 * that do whatever the seed says. A failure prints its seed and the shortest run that shows it.
 */
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ProblemError } from '../../browser/api.js';
import { Commands } from '../../browser/commands.js';
import { NewestState } from '../../browser/newest-state.js';
import { HEADERS } from '../../protocol/messages.js';
import { OWNER } from '../../server/rooms/access/rights.js';
import { runCommand } from '../../server/rooms/commands.js';
import { CommandOrder } from '../../server/rooms/room/command-order.js';
import { emptyRoom, publicState } from '../../server/rooms/room/room.js';
import { RoomRegistry } from '../../server/rooms/room/registry.js';
import { partsOf, readRoom, writeHead } from '../../server/rooms/store/format.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Broadcasts at once and reaches the disk only when told, like the file store. */
async function boot(disk, epoch) {
  let room = disk.head && {
    ...(await readRoom(disk.head, async (id) => disk.parts.get(id))),
    epoch,
  };
  const waiting = [];
  const store = {
    load: async () => room,
    save: async (next) => Boolean((room = next)),
    flushed: () => new Promise((resolve) => waiting.push(resolve)),
  };
  const rooms = new RoomRegistry({ store, expireAfterMs: Infinity, decks: { emptyRoom } });
  await rooms.read('main');
  const flush = () => {
    for (const [id, part] of partsOf(room)) disk.parts.set(id, JSON.stringify(part));
    disk.head = room && writeHead(room);
    for (const answer of waiting.splice(0)) answer();
  };
  return { rooms, commandOrder: new CommandOrder(rooms), flush };
}

class World {
  disk = { head: undefined, parts: new Map() };
  /** Requests and replies on their way. Each is a function that delivers it. */
  inFlight = [];
  /** `inbox` is the socket: in order, and null while disconnected. */
  viewers = [0, 1, 2].map(() => ({ newest: new NewestState(), inbox: null }));
  presenters = [0, 1].map(() => new Commands(this.api()));
  sent = [];
  lateArrivals = [];
  boots = 0;

  get room() {
    return this.server.rooms.peek('main');
  }

  async restart() {
    this.server = await boot(this.disk, `boot ${++this.boots}`);
    for (const viewer of this.viewers) viewer.inbox = null;
    this.server.rooms.onChange(({ after, cause }) => {
      for (const { inbox } of this.viewers) inbox?.push(publicState(after));
      const marked = cause === 'ink' && this.sent[after.ink[1].at(-1).points[0]];
      if (marked && marked.settledAt < Date.now()) this.lateArrivals.push(marked);
    });
  }

  api() {
    const call = (path, { body = { type: path }, headers, timeoutMs }) =>
      new Promise((resolve, reject) => {
        setTimeout(() => reject(new ProblemError('unavailable', 'No answer.')), timeoutMs);
        const delivery = {
          key: headers[HEADERS.idempotencyKey],
          after: headers[HEADERS.after],
          deadline: Number(headers[HEADERS.deadline]),
        };
        this.inFlight.push(() =>
          runCommand(this.server, 'main', OWNER, body, delivery).then(
            (step) => this.inFlight.push(() => resolve(String(step))),
            ({ code, message }) =>
              this.inFlight.push(() => reject(new ProblemError(code, message, 400, false))),
          ),
        );
      });
    return { call, knowsServerTime: true, serverNow: () => Date.now() };
  }

  send(presenter, command) {
    const entry = { presenter, command, answered: false, settledAt: Infinity };
    this.sent.push(entry);
    this.presenters[presenter]
      .send(command)
      .then(
        () => (entry.answered = true),
        () => {},
      )
      .then(() => (entry.settledAt = Date.now()));
  }
}

const take = (list, n) => list.splice(n % list.length, 1)[0];
const viewer = (world, n) => world.viewers[n % world.viewers.length];

const EVENTS = {
  swipe: (world, n) => world.send(n % 2, { type: 'advance' }),
  // A stroke carries its own number, so each one can be traced in the room.
  draw: (world, n) =>
    world.send(n % 2, {
      type: 'ink',
      slide: 1,
      stroke: { color: '#000000', points: [world.sent.length, 0] },
    }),
  deliver: (world, n) => void take(world.inFlight, n)?.(),
  duplicate: ({ inFlight }, n) => void inFlight[n % inFlight.length]?.(),
  lose: (world, n) => void take(world.inFlight, n),
  wait: (_, n) => vi.advanceTimersByTimeAsync(n * 40),
  flush: (world) => world.server.flush(),
  crash: (world) => world.restart(),
  connect: (world, n) => void (viewer(world, n).inbox ??= [publicState(world.room)]),
  disconnect: (world, n) => void (viewer(world, n).inbox = null),
  hear(world, n) {
    const { inbox, newest } = viewer(world, n);
    for (const state of inbox?.splice(0, 1 + (n % 4)) ?? []) newest.fromSocket(state);
  },
  probe(world, n) {
    const { newest } = viewer(world, n);
    const held = newest.current;
    world.inFlight.push(() => {
      const state = publicState(world.room);
      world.inFlight.push(() => newest.fromReply(state, held));
    });
  },
};

const names = [...Object.keys(EVENTS), 'deliver', 'deliver', 'deliver', 'hear'];
const runs = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(59)), {
  maxLength: 150,
  size: 'max',
});

async function simulate(events) {
  const world = new World();
  const happen = async (name, n = 0) => {
    await EVENTS[name](world, n);
    await vi.advanceTimersByTimeAsync(0);
  };
  await world.restart();
  for (const [name, n] of events) await happen(name, n);

  // Viewers reconnect first, so that whatever is still on its way arrives too late.
  const hearAll = async () => {
    for (const [n, { inbox }] of world.viewers.entries())
      while (inbox.length > 0) await happen('hear', n);
  };
  for (const n of world.viewers.keys()) await happen('connect', n);
  await hearAll();
  while (world.inFlight.length > 0 || world.sent.some(({ settledAt }) => settledAt === Infinity)) {
    await happen(world.inFlight.length > 0 ? 'deliver' : 'wait', 10);
    await happen('flush');
  }
  await hearAll();
  vi.clearAllTimers();
  return world;
}

test('P12: whatever is dropped, repeated, reordered or restarted, all agree and nothing counts twice', async () => {
  const property = fc.asyncProperty(runs, async (events) => {
    const { room, viewers, sent, lateArrivals } = await simulate(events);
    for (const { newest } of viewers) expect(newest.current).toEqual(publicState(room));

    const swipes = sent.filter(({ command }) => command.type === 'advance');
    expect(room.step - 1).toBeGreaterThanOrEqual(swipes.filter(({ answered }) => answered).length);
    expect(room.step - 1).toBeLessThanOrEqual(swipes.length);

    const drawn = (room.ink[1] ?? []).map(({ points }) => sent[points[0]]);
    expect(new Set(drawn).size).toBe(drawn.length);
    for (const presenter of [0, 1]) {
      const isTheirs = (entry) =>
        entry.presenter === presenter && entry.answered && entry.command.type === 'ink';
      expect(drawn.filter(isTheirs)).toEqual(sent.filter(isTheirs));
    }
    expect(lateArrivals).toEqual([]);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1987), numRuns: 300 });
});
