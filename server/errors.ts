import type { Problem, ProblemCode } from '../protocol/messages.js';

/** Something the person starting Deckhand can fix. Its message is one sentence: cause and remedy. */
export class SetupError extends Error {
  override name = 'SetupError';
}

const STATUS: Record<ProblemCode, number> = {
  invalid: 400,
  unpaired: 401,
  forbidden: 403,
  'not-found': 404,
  'bad-code': 410,
  'too-late': 409,
  limit: 429,
  unavailable: 503,
};

/** A request or message that is turned down. Every door reports it in its own protocol. */
export class Refusal extends Error {
  override name = 'Refusal';

  constructor(
    readonly code: ProblemCode,
    message: string,
    readonly status = STATUS[code],
  ) {
    super(message);
  }

  toProblem(): Problem {
    const { code, message, status } = this;
    return { code, message, retry: code === 'unavailable' || (code === 'limit' && status === 429) };
  }
}

/** For what is too large or too many, and will be when sent again. */
export function tooMuch(message: string): Refusal {
  return new Refusal('limit', message, 413);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
