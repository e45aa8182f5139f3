import { LIMITS, TIMING } from '../../../protocol/limits.js';
import { hash, sameHash } from '../../common/secrets.js';
import { ProblemError } from '../../common/errors.js';
import type { Room, StoredDevice, StoredInvitation } from './room.js';

export type DeviceChange =
  | ({ type: 'invite' } & Omit<StoredInvitation, 'expiresAt'>)
  | {
      type: 'pair';
      codeHash: string;
      device: Pick<StoredDevice, 'id' | 'name' | 'tokenHash'>;
      /** The ids of the devices that are connected. */
      connected: string[];
      /** The hash of the token that the same browser held before. */
      replaces?: string;
    }
  /** `withInvited` also revokes the devices that it invited, those that they invited, and so on. */
  | { type: 'revoke'; deviceId: string; withInvited?: boolean };

export function findInvitation(
  room: Room,
  codeHash: string,
  now: number,
): StoredInvitation | undefined {
  return room.invitations.find((open) => sameHash(open.codeHash, codeHash) && open.expiresAt > now);
}

export function findDevice(room: Room, tokenHash: string): StoredDevice | undefined {
  return room.devices.find((device) => sameHash(device.tokenHash, tokenHash));
}

/** A code pairs one device only, so that device's id can be known before it has paired. */
export const deviceIdFor = (codeHash: string): string => hash(`device ${codeHash}`).slice(0, 16);

export function badCode(): ProblemError {
  return new ProblemError(
    'bad-code',
    'This pairing link has been used or has expired; ask for a new one.',
  );
}

/** `callerId` is the device that asks for the change. */
export function applyDeviceChange(
  room: Room,
  change: DeviceChange,
  callerId: string | null,
  now: number,
): Room {
  switch (change.type) {
    case 'invite': {
      const { codeHash, role, by } = change;
      const open = room.invitations.filter(({ expiresAt }) => expiresAt > now);
      const invitation = { codeHash, role, by, expiresAt: now + TIMING.pairingLifeMs };
      return { ...room, invitations: [...open, invitation].slice(-LIMITS.invitationsPerRoom) };
    }
    case 'pair':
      return pairDevice(room, change, now);
    case 'revoke': {
      if (!room.devices.some(({ id }) => id === change.deviceId)) {
        throw new ProblemError('not-found', 'No device with that id is paired with this room.');
      }
      const invited = change.withInvited ? invitedFrom(room, change.deviceId, callerId) : [];
      return [change.deviceId, ...invited].reduce(withoutDevice, room);
    }
  }
}

function pairDevice(
  room: Room,
  change: Extract<DeviceChange, { type: 'pair' }>,
  now: number,
): Room {
  // The claim is being repeated, because its reply was lost.
  if (findDevice(room, change.device.tokenHash)) return room;
  const invitation = findInvitation(room, change.codeHash, now);
  if (!invitation) throw badCode();
  const { role, by } = invitation;
  const device = { ...change.device, role, pairedAt: now, invitedBy: by ?? undefined };
  const paired = {
    ...room,
    invitations: room.invitations.filter((other) => other !== invitation),
    devices: [...room.devices, device],
  };
  const former = change.replaces && findDevice(room, change.replaces);
  if (former) return replaceDevice(paired, former, device);
  const isFull = room.devices.length >= LIMITS.devicesPerRoom;
  const dropped = isFull && awayLongest(room.devices, change.connected);
  return dropped ? withoutDevice(paired, dropped.id) : paired;
}

/** The new pairing takes over what the former one invited, so that revoking it still reaches those. */
function replaceDevice(room: Room, former: StoredDevice, device: StoredDevice): Room {
  // A device can't escape being revoked with its inviter by inviting itself, even indirectly.
  const isOwnInvitation = invitedFrom(room, former.id, null).includes(device.id);
  const invitedBy = isOwnInvitation ? former.invitedBy : device.invitedBy;
  return {
    ...room,
    devices: room.devices
      .filter((other) => other !== former)
      .map((other) => {
        if (other === device) return { ...device, invitedBy };
        return other.invitedBy === former.id ? { ...other, invitedBy: device.id } : other;
      }),
    invitations: room.invitations.map((open) =>
      open.by === former.id ? { ...open, by: device.id } : open,
    ),
  };
}

/** The devices whose invitations lead back to `inviter`, except through `spared`. */
function invitedFrom(room: Room, inviter: string, spared: string | null): string[] {
  const found = new Set([inviter]);
  for (const parent of found) {
    for (const { id, invitedBy } of room.devices) {
      if (invitedBy === parent && id !== spared) found.add(id);
    }
  }
  return [...found].slice(1);
}

export function withSeen(devices: StoredDevice[], id: string, seenAt: number): StoredDevice[] {
  return devices.map((device) => (device.id === id ? { ...device, seenAt } : device));
}

function awayLongest(devices: StoredDevice[], connected: string[]): StoredDevice | undefined {
  const isHere = ({ id }: StoredDevice) => Number(connected.includes(id));
  const seenAt = (device: StoredDevice) => device.seenAt ?? device.pairedAt;
  return devices.toSorted((a, b) => isHere(a) - isHere(b) || seenAt(a) - seenAt(b))[0];
}

/** The devices that it invited pass to its own inviter, so that revoking that one still reaches them. */
function withoutDevice(room: Room, deviceId: string): Room {
  const invitedBy = room.devices.find(({ id }) => id === deviceId)?.invitedBy;
  return {
    ...room,
    devices: room.devices
      .filter(({ id }) => id !== deviceId)
      .map((other) => (other.invitedBy === deviceId ? { ...other, invitedBy } : other)),
    invitations: room.invitations.filter(({ by }) => by !== deviceId),
  };
}
