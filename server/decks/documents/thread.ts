/** Calls functions in a worker thread, which may hang or crash without harm to the server. */
import { once } from 'node:events';
import { join } from 'node:path';
import { parentPort, Worker } from 'node:worker_threads';
import { errorMessage, SetupError } from '../../common/errors.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import { afterAwakeTime } from './awake-timer.js';

type Calls = Record<string, (argument: never) => unknown>;
type Reply = { result?: unknown; error?: string; isSetupError?: boolean };

const START_MS = 60_000;

export const RENDERER_SCRIPT = 'pdfium/worker.js';

const spares = new Map<string, Worker>();

/** `script` is relative to this folder in dist/, even when tests run this file from the source. */
function newWorker(script: string): Worker {
  return new Worker(join(PACKAGE_ROOT, 'dist/server/decks/documents', script), {
    // The host's own flags, such as --input-type, may not suit a worker.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 1024 },
  });
}

/** Lets a worker load its code while the server loads its own. The next `Thread` takes it over. */
export function preloadWorker(script: string): void {
  const forget = () => spares.delete(script);
  const worker = newWorker(script).once('error', forget).once('exit', forget);
  worker.unref();
  spares.set(script, worker);
}

/** A worker calls this to get the `data` that its `Thread` was made with. */
export async function threadData<Data>(): Promise<Data> {
  const [data] = parentPort ? await once(parentPort, 'message') : [];
  return data as Data;
}

/** A worker calls this once it is ready, with the functions that its `Thread` may call. */
export function answerCalls(calls: Calls): void {
  const reply = (message: Reply) => {
    // The bytes are transferred, since a copy would stay in this thread until garbage collection.
    const { bytes } = (message.result ?? {}) as { bytes?: ArrayBuffer };
    parentPort?.postMessage(message, bytes ? [bytes] : []);
  };
  parentPort?.on('message', async ([name, argument]: [string, never]) => {
    try {
      reply({ result: await calls[name]?.(argument) });
    } catch (error) {
      reply({ error: errorMessage(error), isSetupError: error instanceof SetupError });
    }
  });
  reply({});
}

/** Takes one call at a time. After any failure, the next call gets a new worker. */
export class Thread<Api extends Calls> {
  private worker: Worker | undefined;
  private settle: ((reply: Reply) => void) | undefined;
  private isClosed = false;

  /** A worker that is given `data` must take it with `threadData`. */
  constructor(
    private readonly script: string,
    private readonly data?: object,
  ) {}

  /** `call` starts the worker too. Start it first in order to time a call without the start-up. */
  async start(): Promise<void> {
    if (this.isClosed) throw new Error('the deck was closed');
    if (this.worker) return;
    const worker = (this.worker = spares.get(this.script) ?? newWorker(this.script));
    spares.delete(this.script);
    worker.ref();
    if (this.data) worker.postMessage(this.data);
    const hear = (reply: Reply) => worker === this.worker && this.settle?.(reply);
    worker.on('message', hear);
    worker.on('error', (error) => worker === this.worker && this.stop(errorMessage(error)));
    worker.on('exit', () => worker === this.worker && this.stop('the renderer crashed'));
    await this.nextReply(START_MS);
  }

  async call<Name extends keyof Api & string>(
    name: Name,
    argument: Parameters<Api[Name]>[0],
    timeoutMs: number,
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    await this.start();
    if (!this.worker) throw new Error('it was stopped');
    this.worker.postMessage([name, argument]);
    return (await this.nextReply(timeoutMs)) as Awaited<ReturnType<Api[Name]>>;
  }

  /** Ends the worker, which gives its memory back. A call that is under way fails with `reason`. */
  async stop(reason = 'it was stopped'): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    this.settle?.({ error: reason });
    await worker?.terminate();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.stop();
  }

  private nextReply(timeoutMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const giveUp = () => void this.stop(`it took more than ${timeoutMs / 1000} s`);
      const cancelTimeout = afterAwakeTime(timeoutMs, giveUp);
      this.settle = ({ result, error, isSetupError }) => {
        this.settle = undefined;
        cancelTimeout();
        if (error === undefined) return resolve(result);
        void this.stop();
        reject(isSetupError ? new SetupError(error) : new Error(error));
      };
    });
  }
}
