import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { PARTICIPATION_LIMITS as LIMITS } from '../../../protocol/participation.js';
import { ProblemError, unlessProblem } from '../../common/errors.js';
import type { Journal, JournalNews } from '../store/journal.js';
import { readVersioned, Unreadable, writeVersioned } from '../store/versioned.js';
import { LINE_FORMAT, type Entry } from './entries.js';
import { Responses } from './responses.js';

/** Entries that come within this time share one write. */
const GATHER_MS = 20;
const LARGEST_BATCH = 1_000;
/** After this many entries the work pauses, so that a move never waits for a whole batch. */
const SLICE = 20;
/** The journal is compacted when it has more than twice the entries needed, plus this many. */
const SLACK = 20_000;
const REPAIR_EVERY_MS = 1_000;

/** `unsaved` means that the entry was applied, but the store failed to keep it. */
export type Outcome = 'saved' | 'unsaved';

interface Waiting {
  /** Without an entry, the caller only waits for the journal to be read. */
  entry?: Entry;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

export interface RecorderListener {
  /** `byVotersOnly` is false if a presenter may have changed something. */
  changed(byVotersOnly: boolean): void;
  /** This voter's answer has been applied, whichever server took it. */
  answered(voter: string): void;
  wrote(): void;
}

/** Keeps one room's responses in step with its journal. An entry is written first, then applied. */
export class Recorder {
  responses = new Responses();
  /** False until the journal has been read. */
  loaded = false;
  private readonly waiting: Waiting[] = [];
  /**
   * Presenters' commands go first, so that a flood never stops the speaker from closing questions.
   */
  private readonly commands: Waiting[] = [];
  private running: Promise<void> | undefined;
  private entriesInJournal = 0;
  /** The journal still holds what the speaker has cleared. */
  private holdsCleared = false;
  private repairAt = 0;

  constructor(
    private readonly journal: Journal,
    private readonly listener: RecorderListener,
  ) {}

  get isSettled(): boolean {
    return !this.running && !this.journal.incomplete;
  }

  /** Rejects with a `ProblemError` for an entry that is refused. */
  async record(entry: Entry): Promise<Outcome> {
    if ('voter' in entry && this.waiting.length >= LIMITS.backlog) {
      throw new ProblemError(
        'limit',
        `The limit of ${LIMITS.backlog} waiting messages is reached.`,
      );
    }
    return this.enqueue(entry);
  }

  /** Resolves once all that any server has acknowledged so far is in `responses`. */
  async catchUp(): Promise<void> {
    await this.enqueue();
  }

  /** Ends the writes that are under way, and tries once more to save what the store lacks. */
  async finish(): Promise<void> {
    await this.running;
    this.repairAt = 0;
    if (this.journal.incomplete) await this.catchUp().catch(unlessProblem);
  }

  private enqueue(entry?: Entry): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const queue = entry && !('voter' in entry) ? this.commands : this.waiting;
      queue.push({ entry, resolve, reject });
      this.running ??= this.run();
    });
  }

  private async run(): Promise<void> {
    await yieldTurn();
    while (this.commands.length + this.waiting.length > 0) {
      const batch = [...this.commands.splice(0), ...this.waiting.splice(0, LARGEST_BATCH)];
      await this.handle(batch).catch((error) => batch.forEach(({ reject }) => reject(error)));
      if (batch.some(({ entry }) => entry && 'voter' in entry)) await sleep(GATHER_MS);
    }
    this.running = undefined;
  }

  private async handle(batch: Waiting[]): Promise<void> {
    await this.take(await this.journal.sync());
    await this.rewriteIfDue();
    // Entries are checked before they are written, as well as when they are applied, so that a
    // flood of refused ones doesn't fill the journal.
    const refusals = new Map<Waiting, ProblemError>();
    const passed: [Waiting, Entry][] = [];
    await inSlices(batch, (waiting) => {
      const { entry } = waiting;
      const refusal = entry && refusalOf(() => this.responses.check(entry));
      if (refusal) refusals.set(waiting, refusal);
      else if (entry) passed.push([waiting, entry]);
    });

    if (passed.length > 0) {
      const entries = passed.map(([, entry]) => entry);
      await this.take(await this.journal.sync(writeVersioned(LINE_FORMAT, { entries })));
      await inSlices(passed, ([waiting, entry]) => {
        const refusal = this.apply(entry);
        if (refusal) refusals.set(waiting, refusal);
      });
      this.listener.changed(entries.every((entry) => 'voter' in entry));
      await this.rewriteIfDue();
      this.listener.wrote();
    }

    const outcome = this.journal.incomplete ? 'unsaved' : 'saved';
    await inSlices(batch, (waiting) => {
      const refusal = refusals.get(waiting);
      if (refusal) waiting.reject(refusal);
      else waiting.resolve(outcome);
    });
  }

  /** Applies lines that were written by other servers, or before a restart. */
  private async take({ lines, whole }: JournalNews): Promise<void> {
    const isNews = whole || !this.loaded || lines.length > 0;
    let byVotersOnly = this.loaded && !whole;
    if (whole) {
      this.loaded = false;
      this.startFrom(new Responses());
    }
    try {
      for (const text of lines) {
        const line = readVersioned(LINE_FORMAT, text);
        if ('snapshot' in line) this.startFrom(new Responses(line.snapshot));
        else await inSlices(line.entries, (entry) => this.apply(entry));
        byVotersOnly &&= 'entries' in line && line.entries.every((entry) => 'voter' in entry);
      }
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      await this.journal.setAside(error);
    }
    this.loaded = true;
    if (isNews) this.listener.changed(byVotersOnly);
  }

  private startFrom(responses: Responses): void {
    this.responses = responses;
    this.entriesInJournal = 0;
    this.holdsCleared = false;
  }

  private apply(entry: Entry): ProblemError | undefined {
    this.entriesInJournal++;
    this.holdsCleared ||= entry.type === 'clear-results';
    const refusal = refusalOf(() => this.responses.check(entry)());
    if (entry.type === 'answer' && this.loaded) this.listener.answered(entry.voter);
    return refusal;
  }

  private async rewriteIfDue(): Promise<void> {
    const isBloated = this.entriesInJournal > 2 * this.responses.size + SLACK;
    if (!isBloated && !this.holdsCleared && !this.journal.incomplete) return;
    if (performance.now() < this.repairAt) return;
    const line = writeVersioned(LINE_FORMAT, { snapshot: this.responses.toSnapshot() });
    if (await this.journal.rewrite(line)) this.startFrom(this.responses);
    else this.repairAt = performance.now() + REPAIR_EVERY_MS;
  }
}

function refusalOf(work: () => unknown): ProblemError | undefined {
  try {
    return void work();
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
}

async function inSlices<Item>(items: Item[], visit: (item: Item) => unknown): Promise<void> {
  for (const [index, item] of items.entries()) {
    if (index > 0 && index % SLICE === 0) await yieldTurn();
    visit(item);
  }
}
