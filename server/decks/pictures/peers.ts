/** Lets a server of a cluster that has no pictures, or none yet, pass on those of another. */
import { EventEmitter, once } from 'node:events';
import { PICTURES_PATH } from '../../../protocol/pictures.js';
import type { Asker, PictureMessage, StepFile } from '../../common/deck-steps.js';
import { ProblemError } from '../../common/errors.js';

/** A server that has no pictures doesn't answer, so after this long none is taken to have any. */
const INDEX_WAIT_MS = 500;
const FILE_WAIT_MS = 10_000;
/** A hall asks for the same file within moments. One answer serves for this long. */
const ANSWER_LIFE_MS = 2_000;

type Answer = Promise<StepFile | undefined>;

export class Peers {
  private readonly heard = new EventEmitter();
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly publish: (message: PictureMessage) => void,
    private readonly ownAnswer: (path: string, asker: Asker) => Answer | undefined,
  ) {}

  hear(message: PictureMessage): void {
    if ('wanted' in message) return this.answer(message.wanted);
    const { path, file } = message;
    this.heard.emit(path, file && { ...file, bytes: Buffer.from(file.base64, 'base64') });
  }

  askForIndex(): Answer {
    return this.ask(PICTURES_PATH, INDEX_WAIT_MS).catch(() => undefined);
  }

  askForFile(path: string): Answer {
    return this.ask(path, FILE_WAIT_MS).catch(() => {
      throw new ProblemError('unavailable', 'The server that has this picture did not answer.');
    });
  }

  private ask(path: string, waitMs: number): Answer {
    const known = this.answers.get(path);
    if (known) return known;
    const answer = once(this.heard, path, { signal: AbortSignal.timeout(waitMs) }).then(
      ([file]) => (file as StepFile | null) ?? undefined,
    );
    const forget = () => setTimeout(() => this.answers.delete(path), ANSWER_LIFE_MS).unref();
    answer.then(forget, forget);
    this.answers.set(path, answer);
    this.publish({ wanted: path });
    return answer;
  }

  private answer(path: string): void {
    const asker = { isStage: false, signal: AbortSignal.timeout(FILE_WAIT_MS) };
    this.ownAnswer(path, asker)?.then(
      (file) => {
        if (!file) return this.publish({ path, file: null });
        const { bytes, ...rest } = file;
        this.publish({ path, file: { ...rest, base64: bytes.toString('base64') } });
      },
      // No answer is needed: the asking server times out too, and tells its browser to try again.
      () => undefined,
    );
  }
}
