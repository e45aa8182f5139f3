import { ProblemError } from '../../protocol/problem.js';

export { ProblemError };

/** Something the person starting Deckhand can fix. Its message is one sentence: cause and remedy. */
export class SetupError extends Error {
  override name = 'SetupError';
}

/** The refusal for something that is too large or too many, which sending it again won't cure. */
export function tooMuch(message: string): ProblemError {
  return new ProblemError('limit', message, 413);
}

/**
 * A `catch` handler for work that nobody waits for. It ignores a refusal, which is expected, and
 * throws anything else again, since that is a bug.
 */
export function unlessProblem(error: unknown): void {
  if (!(error instanceof ProblemError)) throw error;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
