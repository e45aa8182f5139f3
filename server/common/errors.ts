import { ProblemError } from '../../protocol/problem.js';

export { ProblemError };

/** Something the person starting Deckhand can fix. Its message is one sentence: cause and remedy. */
export class SetupError extends Error {
  override name = 'SetupError';
}

/** For what is too large or too many, and will be when sent again. */
export function tooMuch(message: string): ProblemError {
  return new ProblemError('limit', message, 413);
}

/** For work that nobody waits for: a refusal is expected, and anything else is a bug. */
export function unlessProblem(error: unknown): void {
  if (!(error instanceof ProblemError)) throw error;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
