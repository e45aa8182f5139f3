import type { Role } from '../../../protocol/messages.js';
import type { ParticipationCommand } from '../../../protocol/participation.js';
import { ProblemError } from '../../common/errors.js';
import type { Actor, Change } from '../room/apply.js';
import type { Room } from '../room/room.js';

export type Action =
  (Change | ParticipationCommand)['type'] | 'point' | 'deck' | 'results' | 'administer';

const RANK: Record<Role, number> = { viewer: 0, stage: 1, remote: 2, owner: 3 };

/** The least role that may do each thing. */
const NEEDS: Record<Action, Role> = {
  pair: 'viewer',
  keep: 'viewer',
  'serve-deck': 'viewer',
  'host-deck': 'viewer',

  advance: 'stage',
  recede: 'stage',
  goto: 'stage',
  reset: 'stage',
  blackout: 'stage',
  outline: 'stage',
  page: 'stage',
  uncover: 'stage',
  point: 'stage',

  refresh: 'remote',
  cornify: 'remote',
  browsing: 'remote',
  zoom: 'remote',
  media: 'remote',
  link: 'remote',
  timer: 'remote',
  'timer-target': 'remote',
  'start-afresh': 'remote',
  continue: 'remote',
  end: 'remote',
  plan: 'remote',
  'clear-run': 'remote',
  deck: 'remote',
  'deck-url': 'remote',
  ink: 'remote',
  'erase-ink': 'remote',
  'undo-ink': 'remote',
  'redo-ink': 'remote',
  'clear-ink': 'remote',
  board: 'remote',
  invite: 'remote',
  revoke: 'remote',

  poll: 'remote',
  'poll-action': 'remote',
  'strike-word': 'remote',
  questions: 'remote',
  'question-action': 'remote',
  'dismiss-questions': 'remote',
  reactions: 'remote',
  'clear-results': 'remote',
  results: 'remote',

  administer: 'owner',
};

export const VIEWER: Actor = { role: 'viewer', deviceId: null, name: 'A viewer' };
export const OWNER: Actor = { role: 'owner', deviceId: null, name: 'The owner' };

export function isAtLeast(actor: Actor, role: Role): boolean {
  return RANK[actor.role] >= RANK[role];
}

export function isRevoked({ deviceId }: Actor, room: Room): boolean {
  return deviceId !== null && !room.devices.some(({ id }) => id === deviceId);
}

export function revoked(): ProblemError {
  return new ProblemError('unpaired', 'This device is no longer paired with the room.');
}

export function requireRight(actor: Actor, action: Action): void {
  const needed = NEEDS[action];
  if (isAtLeast(actor, needed)) return;
  const credential =
    needed === 'owner'
      ? "the owner's key"
      : `the owner's key or a paired ${needed === 'stage' ? 'device' : 'remote'}'s token`;
  throw actor.role === 'viewer'
    ? new ProblemError('unpaired', `This needs ${credential}, and none was given.`)
    : new ProblemError('forbidden', `This needs ${credential}, and a ${actor.role} may not do it.`);
}
