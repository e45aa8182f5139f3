/** A presenter's command, whether it came by a route or down a socket. */
import { LIMITS } from '../../protocol/limits.js';
import { HEADERS, type Command, type Delivery } from '../../protocol/messages.js';
import { hash } from '../common/secrets.js';
import { ProblemError, tooMuch } from '../common/errors.js';
import { requireRight } from './access/rights.js';
import { isParticipationCommand } from './participation/commands.js';
import type { Actor, Context } from './room/apply.js';
import * as schemas from './room/schemas.js';
import type { Services } from './services.js';

const keyHash = (typeAndKey: string) => hash(typeAndKey).slice(0, 16);

/** How one request is told from its own repeats, and from one that comes too late. */
export function checkDelivery({ key, deadline }: Delivery, type: string) {
  if (key && key.length > LIMITS.idempotencyKeyLength) {
    const limit = `${LIMITS.idempotencyKeyLength} characters`;
    throw tooMuch(`The ${HEADERS.idempotencyKey} is over the limit of ${limit}.`);
  }
  if (deadline !== undefined && !Number.isFinite(deadline)) {
    throw new ProblemError('invalid', `The ${HEADERS.deadline} must be a time in milliseconds.`);
  }
  return { idempotencyKey: key ? keyHash(`${type} ${key}`) : undefined, deadline };
}

/** Resolves to the room's step, once the command is stored. */
export async function runCommand(
  services: Services,
  room: string,
  actor: Actor,
  input: unknown,
  delivery: Delivery,
): Promise<number> {
  const { commandOrder } = services;
  const command = schemas.parse(schemas.command, input, 'The command');
  // Deckhand's pages begin each key with an id of the page and a dot.
  const page = /^(\w{32})\./.exec(delivery.key ?? '')?.[1];
  const context = {
    actor,
    sender: page && keyHash(page),
    ...checkDelivery(delivery, command.type),
  };
  // Past its deadline there is no point in waiting: the room has either applied it or will refuse
  // it.
  const isLate = Date.now() > (context.deadline ?? Infinity);
  if (delivery.after && !isLate) await commandOrder.waitFor(room, keyHash(delivery.after));
  const step = await carryOut(services, room, command, context);
  if (context.idempotencyKey) commandOrder.finish(room, context.idempotencyKey);
  return step;
}

async function carryOut(
  { rooms, participation, deckSwitch }: Services,
  name: string,
  command: Command,
  context: Omit<Context, 'now'>,
): Promise<number> {
  if (command.type === 'deck') {
    requireRight(context.actor, 'deck');
    if (deckSwitch) return deckSwitch.choose(name, command.name, context);
    throw new ProblemError('not-found', 'This server has no decks of its own to choose from.');
  }
  if (isParticipationCommand(command)) return participation.run(name, command, context);
  // The run stays listed until its results are gone, so that a failure can be tried again.
  if (command.type === 'clear-run') await participation.clearRun(name, command.run, context);
  const { room, step } = await rooms.change(name, command, context);
  if (command.type === 'end' && room.run.ended) await participation.endTalk(room);
  return step;
}
