import type { DeviceRole } from '../../../protocol/messages.js';
import { ProblemError } from '../../common/errors.js';
import type { Actor } from '../room/apply.js';
import { findDevice } from '../room/devices.js';
import type { RoomRegistry } from '../room/registry.js';
import { Guesses } from './guesses.js';
import { isRevoked, OWNER, VIEWER } from './rights.js';
import { derive, hash, sameHash } from '../../common/secrets.js';

export interface Caller {
  token?: string | null;
  address: string;
  /** The role that an open server grants without a token. */
  wants?: DeviceRole | null;
}

/** Tells who is calling. */
export class Access {
  readonly guesses = new Guesses();
  /** As good as the key, for tools on this machine, so that the key itself is never written out. */
  readonly localToken: string;
  private readonly ownerHashes: string[];

  constructor(
    private readonly rooms: RoomRegistry,
    private readonly key: string,
    readonly open: boolean,
  ) {
    this.localToken = derive(key, 'local tools');
    this.ownerHashes = [hash(key), hash(this.localToken)];
  }

  async identify(room: string, { token, address, wants }: Caller): Promise<Actor> {
    const known = token ? await this.holderOf(token, room) : undefined;
    if (known) return known;
    if (this.open && wants) return { role: wants, deviceId: null, name: `A ${wants}` };
    if (!token) return VIEWER;
    const sentence = "This is neither the owner's key nor the token of a device in this room.";
    throw await this.guesses.answer(address, token, new ProblemError('unpaired', sentence));
  }

  /** Lets a frame, which can't send a header, read the deck with its notes. It can do nothing else. */
  ticketFor(room: string, actor: Actor): string {
    const claim = `${Buffer.from(room).toString('base64url')}.${actor.deviceId ?? actor.role}`;
    return `${claim}.${derive(this.key, `notes ${claim}`)}`;
  }

  async acceptsTicket(ticket: string): Promise<boolean> {
    const [room = '', holder = '', signature = ''] = ticket.split('.');
    if (!sameHash(signature, derive(this.key, `notes ${room}.${holder}`))) return false;
    if (holder === 'owner') return true;
    if (holder === 'remote') return this.open;
    const state = await this.rooms.read(Buffer.from(room, 'base64url').toString());
    return !isRevoked({ ...VIEWER, deviceId: holder }, state);
  }

  private async holderOf(token: string, room: string): Promise<Actor | undefined> {
    const tokenHash = hash(token);
    if (this.ownerHashes.some((owner) => sameHash(owner, tokenHash))) return OWNER;
    const device = findDevice(await this.rooms.read(room), tokenHash);
    return device && { role: device.role, deviceId: device.id, name: device.name };
  }
}
