import { TIMING } from '../../../protocol/limits.js';
import {
  DEFAULT_ROOM,
  type DeviceRole,
  type Invitation,
  type Paired,
  type PairingClaim,
} from '../../../protocol/messages.js';
import type { Actor } from '../room/apply.js';
import { badCode, deviceIdFor, findDevice } from '../room/devices.js';
import type { RoomRegistry } from '../room/registry.js';
import { VIEWER } from './rights.js';
import { derive, hash, randomText } from '../../common/secrets.js';

export function inRoom(address: string | URL, room: string): URL {
  const url = new URL(address);
  if (room !== DEFAULT_ROOM) url.searchParams.set('room', room);
  return url;
}

export interface InvitationRequest {
  room: string;
  role: DeviceRole;
  actor: Actor;
  /** The server's root as the invited device reaches it. */
  root: string;
}

export async function invite(rooms: RoomRegistry, request: InvitationRequest): Promise<Invitation> {
  const { room, role, actor, root } = request;
  const code = randomText(12);
  const expiresAt = Date.now() + TIMING.pairingLifeMs;
  const change = { type: 'invite', codeHash: hash(code), role, by: actor.deviceId } as const;
  await rooms.change(room, change, { actor });
  const url = inRoom(new URL(role, root), room);
  // A stage's code goes in the query, because the hash belongs to the deck's engine.
  if (role === 'stage') url.searchParams.set('code', code);
  else url.hash = `pair=${code}`;
  return { url: url.href, expiresAt };
}

export async function pair(
  rooms: RoomRegistry,
  room: string,
  claim: PairingClaim,
  connected: string[],
): Promise<Paired> {
  const token = derive(claim.code, claim.nonce || randomText());
  const tokenHash = hash(token);
  const id = deviceIdFor(hash(claim.code));
  const device = { id, name: claim.name?.trim() || 'Unnamed device', tokenHash };
  const replaces = claim.replaces && hash(claim.replaces);
  const change = { type: 'pair', codeHash: hash(claim.code), device, connected, replaces } as const;
  const outcome = await rooms.change(room, change, { actor: VIEWER });
  const paired = findDevice(outcome.room, tokenHash);
  if (!paired) throw badCode();
  return { token, deviceId: paired.id, role: paired.role, room };
}
