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
      /** The ids of the devices that are connected to this server. */
      connected: string[];
    }
  | { type: 'revoke'; deviceId: string };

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

export function applyDeviceChange(room: Room, change: DeviceChange, now: number): Room {
  switch (change.type) {
    case 'invite': {
      const { codeHash, role, by } = change;
      const open = room.invitations.filter(({ expiresAt }) => expiresAt > now);
      const invitation = { codeHash, role, by, expiresAt: now + TIMING.pairingLifeMs };
      return { ...room, invitations: [...open, invitation].slice(-LIMITS.invitationsPerRoom) };
    }
    case 'pair': {
      // The same claim again, after a lost reply.
      if (findDevice(room, change.device.tokenHash)) return room;
      const invitation = findInvitation(room, change.codeHash, now);
      if (!invitation) throw badCode();
      const isFull = room.devices.length >= LIMITS.devicesPerRoom;
      const dropped = isFull && awayLongest(room.devices, change.connected);
      const kept = dropped ? withoutDevice(room, dropped.id) : room;
      return {
        ...kept,
        invitations: kept.invitations.filter((other) => other !== invitation),
        devices: [...kept.devices, { ...change.device, role: invitation.role, pairedAt: now }],
      };
    }
    case 'revoke':
      if (room.devices.some(({ id }) => id === change.deviceId)) {
        return withoutDevice(room, change.deviceId);
      }
      throw new ProblemError('not-found', 'No device with that id is paired with this room.');
  }
}

export function withSeen(devices: StoredDevice[], id: string, seenAt: number): StoredDevice[] {
  return devices.map((device) => (device.id === id ? { ...device, seenAt } : device));
}

function awayLongest(devices: StoredDevice[], connected: string[]): StoredDevice | undefined {
  const isHere = ({ id }: StoredDevice) => Number(connected.includes(id));
  const seenAt = (device: StoredDevice) => device.seenAt ?? device.pairedAt;
  return devices.toSorted((a, b) => isHere(a) - isHere(b) || seenAt(a) - seenAt(b))[0];
}

function withoutDevice(room: Room, deviceId: string): Room {
  return {
    ...room,
    devices: room.devices.filter(({ id }) => id !== deviceId),
    invitations: room.invitations.filter(({ by }) => by !== deviceId),
  };
}
