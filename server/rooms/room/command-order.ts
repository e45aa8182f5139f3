import { LIMITS, TIMING } from '../../../protocol/limits.js';
import { ProblemError } from '../../common/errors.js';
import type { RoomRegistry } from './registry.js';

/** Holds a command back until the one that its sender made before it has been applied. */
export class CommandOrder {
  /**
   * The waiting commands of each room. Each function checks whether its command's turn has come.
   */
  private readonly waiting = new Map<string, Set<() => void>>();
  /**
   * The keys of commands that ran on this server, since some commands store no key in their room.
   */
  private readonly finished = new Set<string>();

  constructor(private readonly rooms: RoomRegistry) {
    rooms.onChange(({ after }) => this.wake(after.name));
  }

  /** Rejects as `too-late` if the command with the hashed key `earlier` doesn't come in time. */
  waitFor(room: string, earlier: string): Promise<void> {
    const waiting = this.waiting.get(room) ?? new Set();
    this.waiting.set(room, waiting);
    return new Promise((resolve, reject) => {
      const stop = () => {
        clearTimeout(timer);
        waiting.delete(checkTurn);
        if (waiting.size === 0) this.waiting.delete(room);
      };
      const checkTurn = () => {
        const { applied } = this.rooms.peek(room);
        if (!this.finished.has(earlier) && !applied.some(([key]) => key === earlier)) return;
        stop();
        resolve();
      };
      const timer = setTimeout(() => {
        stop();
        reject(new ProblemError('too-late', 'The command before this one never arrived.'));
      }, TIMING.commandLifeMs).unref();
      waiting.add(checkTurn);
      checkTurn();
    });
  }

  finish(room: string, key: string): void {
    this.finished.add(key);
    const [oldest] = this.finished;
    if (oldest && this.finished.size > LIMITS.idempotencyKeys) this.finished.delete(oldest);
    this.wake(room);
  }

  private wake(room: string): void {
    for (const checkTurn of this.waiting.get(room) ?? []) checkTurn();
  }
}
