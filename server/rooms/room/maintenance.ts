/** What the server does to rooms by itself. */
import { VIEWER } from '../access/rights.js';
import { unlessProblem } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { RoomRegistry } from './registry.js';
import { stopIfLeft } from './runs.js';

const HOUR_MS = 60 * 60 * 1000;
const CATCH_UP_MS = 1_000;
const TIMERS_MS = 5_000;

/**
 * Expires idle rooms, stops timers that were left running, and in a cluster rereads rooms in case
 * a message was lost. Returns the function that stops it.
 */
export function startMaintenance(
  rooms: RoomRegistry,
  roomsInUse: () => string[],
  expireAfterMs: number,
  log: Logger,
) {
  const expire = async () => {
    const inUse = new Set(roomsInUse());
    for (const { name, usedAt } of await rooms.store.list()) {
      // Other servers can't see this one's audience, so the room is marked as used long before it
      // would expire.
      if (inUse.has(name) && rooms.isExpired({ usedAt: usedAt - expireAfterMs / 2 })) {
        await rooms.change(name, { type: 'keep' }, { actor: VIEWER });
      } else if (rooms.isExpired({ usedAt })) {
        await rooms.removeIfExpired(name);
      }
    }
  };
  const catchUp = () => {
    const names = new Set([...roomsInUse(), ...rooms.cachedNames()]);
    return Promise.all(Array.from(names, (name) => rooms.read(name).catch(unlessProblem)));
  };

  const timers = [repeat(log, expire, Math.min(HOUR_MS, expireAfterMs / 4))];
  timers.push(repeat(log, () => stopLeftTimers(rooms), TIMERS_MS));
  if (rooms.store.shared) timers.push(repeat(log, catchUp, CATCH_UP_MS));
  void attempt(log, expire);
  return () => timers.forEach(clearInterval);
}

/**
 * Stops the timers that were left running. Any change to a room does that as a side effect, so this
 * makes an empty change to each room where a timer is due to stop.
 */
export async function stopLeftTimers(rooms: RoomRegistry): Promise<void> {
  for (const name of rooms.cachedNames()) {
    const room = rooms.peek(name);
    if (rooms.isExpired(room) || stopIfLeft(room, Date.now(), rooms.upSince) === room) continue;
    await rooms.change(name, { type: 'keep' }, { actor: VIEWER }).catch(unlessProblem);
  }
}

function repeat(log: Logger, work: () => Promise<unknown>, everyMs: number): NodeJS.Timeout {
  let busy = false;
  return setInterval(() => {
    if (busy) return;
    busy = true;
    void attempt(log, work).then(() => (busy = false));
  }, everyMs).unref();
}

/** If the store is unreachable, the store itself reports that, and the work is repeated later. */
async function attempt(log: Logger, work: () => Promise<unknown>): Promise<void> {
  await work()
    .catch(unlessProblem)
    .catch((err: unknown) => log.error({ err }, 'Room maintenance hit a bug, and will run again.'));
}
