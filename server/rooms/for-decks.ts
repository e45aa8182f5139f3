/** What a served deck needs to know of the rooms. */
import type { Request } from 'express';
import { DECK_PARAMS, DEFAULT_ROOM } from '../../protocol/messages.js';
import type { Access } from './access/access.js';
import { queryOf } from './http/requests.js';
import type { Services } from './services.js';

/** The steps that watched rooms are on. Guest rooms are left out, since anyone can move one. */
export function stepsOnShow({ rooms, counts }: Services): number[] {
  const watched = counts.connections.roomNames().map((name) => rooms.peek(name));
  const steps = watched.filter(({ guest }) => !guest).map(({ step }) => step);
  return steps.length > 0 ? steps : [rooms.peek(DEFAULT_ROOM).step];
}

/** The ticket is in the preview's address, which its own requests name as their referrer. */
export async function holdsTicket(access: Access, request: Request): Promise<boolean> {
  const ticket =
    queryOf(request).get(DECK_PARAMS.copy) ??
    URL.parse(request.get('Referer') ?? '')?.searchParams.get(DECK_PARAMS.copy);
  return ticket ? access.acceptsTicket(ticket) : false;
}
