/** Reading a request: its room, its caller and its body. */
import express, { type Request, type RequestHandler, type Response } from 'express';
import { LIMITS } from '../../../protocol/limits.js';
import { HEADERS, type Delivery } from '../../../protocol/messages.js';
import { requireRight, type Action } from '../access/rights.js';
import type { Services } from '../services.js';
import { ProblemError, tooMuch } from '../../common/errors.js';
import type { Actor } from '../room/apply.js';
import * as schemas from '../room/schemas.js';

const SMALL_BODY_BYTES = 16 * 1024;

/** Any origin may call: rights come from a header that only the caller can supply, never a cookie. */
export function setApiHeaders(response: Response): void {
  response.set({
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Expose-Headers': `${HEADERS.time}, ${HEADERS.problem}`,
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    [HEADERS.time]: String(Date.now()),
  });
}

export const answerPreflight: RequestHandler = (_, response) => {
  const allowed = [
    'Authorization',
    'Content-Type',
    HEADERS.idempotencyKey,
    HEADERS.deadline,
    HEADERS.after,
  ];
  response.set({
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Allow-Methods': 'GET, POST, DELETE',
    'Access-Control-Allow-Headers': allowed.join(', '),
    'Access-Control-Allow-Private-Network': 'true',
    'Access-Control-Max-Age': '7200',
  });
  response.status(204).end();
};

/** This avoids `response.send`, whose ETag would turn a repeated answer into a 304. */
export function reply(response: Response, body: string | number | object, type = 'text'): void {
  setApiHeaders(response);
  const isJson = typeof body === 'object';
  response.type(isJson ? 'json' : type).end(isJson ? JSON.stringify(body) : String(body));
}

/** Read from the URL itself, since a host app may have set its own query parser. */
export function queryOf(request: Request): URLSearchParams {
  const start = request.url.indexOf('?');
  return new URLSearchParams(start === -1 ? '' : request.url.slice(start));
}

export function roomOf(request: Request): string {
  const names = queryOf(request).getAll('room');
  if (names.length > 1) throw new ProblemError('invalid', 'The room is named more than once.');
  return schemas.parse(schemas.roomName, names[0] ?? '', 'The room name');
}

/** Undefined stands for the current run. */
export function runIdOf(request: Request): string | undefined {
  return queryOf(request).get('run') || undefined;
}

export function deliveryOf(request: Request): Delivery {
  const deadline = request.get(HEADERS.deadline);
  return {
    key: request.get(HEADERS.idempotencyKey),
    deadline: deadline ? Number(deadline) : undefined,
    after: request.get(HEADERS.after),
  };
}

export function addressOf(request: Request): string {
  return request.socket.remoteAddress ?? '';
}

export async function authorize(
  { access }: Services,
  request: Request,
  action: Action,
): Promise<Actor> {
  const header = request.get('Authorization');
  // Another scheme, such as a proxy's Basic, is not meant for Deckhand.
  const token = /^Bearer +(.+)$/i.exec(header ?? '')?.[1];
  const wants = action === 'administer' ? null : 'remote';
  const actor = await access.identify(roomOf(request), {
    token,
    address: addressOf(request),
    wants,
  });
  requireRight(actor, action);
  return actor;
}

// The body is read as JSON whatever its content type, because `curl -d` labels JSON as a form.
const jsonUpTo = (limit: number): { limit: number; read: RequestHandler } => ({
  limit,
  read: express.json({ limit, type: () => true }),
});
const BODIES = { small: jsonUpTo(SMALL_BODY_BYTES), command: jsonUpTo(LIMITS.commandBytes) };

/** Call it after `authorize`, so that a stranger can't make the server parse megabytes. */
export function bodyOf(request: Request, response: Response, size: keyof typeof BODIES = 'small') {
  const { limit, read } = BODIES[size];
  return new Promise<unknown>((resolve, reject) => {
    void read(request, response, (error?: unknown) => {
      if (!error) return resolve(request.body ?? {});
      const tooLarge = (error as { status?: number }).status === 413;
      if (tooLarge) reject(tooMuch(`The body is over the limit of ${limit} bytes.`));
      else reject(new ProblemError('invalid', 'The body must be a JSON object.'));
    });
  });
}
