import { TIMING } from '../protocol/limits.js';
import { HEADERS, type Command, type Delivery } from '../protocol/messages.js';
import { ProblemError, type Api } from './api.js';
import type { Link } from './link.js';
import { randomId } from './random.js';

const ATTEMPT_MS = 1_500;
const RETRY_PAUSE_MS = 150;
/** An outline can be megabytes, and is harmless when late. */
const UPLOAD_MS = 60_000;

interface Pending {
  command: Command;
  key: string;
  giveUpAt: number;
  /** Makes the next attempt now. */
  hurry?: () => void;
}

/**
 * Delivers commands in order, each exactly once or not at all. None waits for an earlier one's
 * answer: it names that one, and the server holds it back if it arrives first.
 */
export class Commands {
  private pending: Pending[] = [];
  /** Begins every key, so that a server without pairing can tell one remote's taps from another's. */
  private readonly sender = randomId();

  constructor(
    private readonly api: Api,
    private readonly link: () => Link | undefined = () => undefined,
  ) {}

  /** Resolves to the room's step. Rejects with a `ProblemError`, whose code is `too-late` for a dropped command. */
  async send(command: Command): Promise<number> {
    if (command.type === 'outline') {
      return Number(await this.api.call('api/commands', { body: command, timeoutMs: UPLOAD_MS }));
    }
    const key = `${this.sender}.${randomId()}`;
    const entry = { command, key, giveUpAt: Date.now() + TIMING.commandLifeMs };
    this.pending.push(entry);
    let next: Pending | undefined;
    try {
      return await this.deliver(entry);
    } catch (error) {
      // This command has failed, but the server is holding the next one until it arrives. So the
      // next one is sent again at once, without naming this one.
      next = this.pending[this.pending.indexOf(entry) + 1];
      throw error;
    } finally {
      this.pending = this.pending.filter((other) => other !== entry);
      next?.hurry?.();
    }
  }

  private deliver(entry: Pending): Promise<number> {
    return new Promise((resolve, reject) => {
      let retry: ReturnType<typeof setTimeout>;
      const attemptIn = (ms: number) => {
        clearTimeout(retry);
        retry = setTimeout(attempt, Math.min(ms, entry.giveUpAt - Date.now()));
      };
      const failed = (error: ProblemError) => {
        // `too-late` with time left means that the clock was off, and the reply has corrected it.
        if (error.retry || error.code === 'too-late') attemptIn(RETRY_PAUSE_MS);
        else reject(error);
      };
      const attempt = () => {
        if (!this.pending.includes(entry)) return;
        const left = entry.giveUpAt - Date.now();
        if (left <= 0) {
          return reject(new ProblemError('too-late', 'The server didn’t answer in time.'));
        }
        attemptIn(left);
        const delivery = this.deliveryOf(entry, left);
        this.link()?.sendCommand(entry.command, delivery, resolve);
        // The first attempt is short, in case it is lost; the last is long, in case the link is slow.
        const timeoutMs = left > 2 * ATTEMPT_MS ? ATTEMPT_MS : left;
        this.callRoute(entry.command, delivery, timeoutMs).then(resolve, failed);
      };
      entry.hurry = attempt;
      attempt();
    });
  }

  private deliveryOf(entry: Pending, leftMs: number): Delivery {
    const earlier = this.pending[this.pending.indexOf(entry) - 1];
    return {
      key: entry.key,
      // The network can hold a request long after we give up, so the server must drop it too.
      deadline: this.api.knowsServerTime ? this.api.serverNow() + leftMs : undefined,
      after: earlier && `${earlier.command.type} ${earlier.key}`,
    };
  }

  private async callRoute(command: Command, { key, deadline, after }: Delivery, timeoutMs: number) {
    const { path, body } = requestFor(command);
    const headers = {
      ...(key && { [HEADERS.idempotencyKey]: key }),
      ...(deadline && { [HEADERS.deadline]: String(deadline) }),
      ...(after && { [HEADERS.after]: after }),
    };
    return Number(await this.api.call(path, { body, headers, timeoutMs }));
  }
}

function requestFor(command: Command): { path: string; body?: Command } {
  switch (command.type) {
    case 'advance':
    case 'recede':
      return { path: command.type + (command.from ? `?from=${command.from}` : '') };
    case 'reset':
    case 'refresh':
    case 'cornify':
      return { path: command.type };
    case 'goto':
      return { path: `goto/${command.step}` };
    case 'blackout':
      return { path: 'blackout', body: command };
    default:
      return { path: 'api/commands', body: command };
  }
}
