import { DEFAULT_ROOM, type DeviceRole, type Invitation } from '../../../protocol/messages.js';
import type { StartStatus } from '../../../protocol/start.js';
import { invite } from '../../rooms/access/pairing.js';
import { OWNER } from '../../rooms/access/rights.js';
import { hash } from '../../common/secrets.js';
import type { RoomEvent } from '../../rooms/room/registry.js';
import type { Services } from '../../rooms/services.js';
import type { Reachability } from './reachability.js';

/** A code is renewed this long before it expires, which leaves time to scan it and pair. */
const RENEW_WITHIN_MS = 60_000;

function codeHashOf({ url }: Invitation): string {
  const link = new URL(url);
  return hash(link.searchParams.get('code') ?? link.hash.replace('#pair=', ''));
}

/**
 * The pairing links that the terminal and the start page give out, and who has used them. The two
 * show the same code for the phone, so that pairing from one leaves no good code on the other.
 */
export class Invitations {
  private forPhone: Promise<Invitation> | undefined;
  private phoneCode: 'offered' | 'asked-for' | 'hidden' = 'offered';
  private readonly ownCodeHashes = new Set<string>();
  private readonly ownDeviceIds = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly reachability: Reachability,
  ) {
    services.rooms.onChange((event) => this.notePairings(event));
    reachability.on('moved', () => {
      this.forPhone = undefined;
      // A phone's pairing belongs to the address where it was made.
      this.phoneCode = 'offered';
    });
  }

  get room(): string {
    return this.services.programme?.room ?? DEFAULT_ROOM;
  }

  async newStageLink(): Promise<string> {
    return (await this.invite('stage')).url;
  }

  async newPhoneLink(): Promise<string> {
    this.forPhone = undefined;
    return this.phoneLink();
  }

  async phoneLink(): Promise<string> {
    const pending = (this.forPhone ??= this.invite('remote'));
    const { url, expiresAt } = await pending.catch((error: unknown) => {
      this.forPhone = undefined;
      throw error;
    });
    return expiresAt - Date.now() > RENEW_WITHIN_MS ? url : this.newPhoneLink();
  }

  /** Null once a phone has paired, since the laptop may be mirrored on the projector. */
  async shownPhoneLink(): Promise<string | null> {
    const isPhone = ({ role, isThisComputer }: StartStatus['devices'][number]) =>
      role === 'remote' && !isThisComputer;
    // A phone that was paired before a restart, or before the Wi-Fi dropped, comes back by itself.
    const isBack = this.connected().some(isPhone) && this.reachability.isReached;
    if (this.phoneCode === 'offered' && isBack) this.notePhone();
    return this.phoneCode === 'hidden' ? null : this.phoneLink();
  }

  askForPhone(): void {
    this.forPhone = undefined;
    this.phoneCode = 'asked-for';
  }

  /** Relative to the root, so that it opens where the start page did, which needs no network. */
  async pathForThisComputer(role: DeviceRole): Promise<string> {
    const root = 'http://this-computer/';
    const invitation = await this.invite(role, root);
    this.ownCodeHashes.add(codeHashOf(invitation));
    return invitation.url.slice(root.length);
  }

  connected(): StartStatus['devices'] {
    const { rooms, counts } = this.services;
    return rooms
      .peek(this.room)
      .devices.filter(({ id }) => counts.connections.isConnected(this.room, id))
      .map(({ id, name, role }) => ({ name, role, isThisComputer: this.ownDeviceIds.has(id) }));
  }

  private invite(role: DeviceRole, root = this.reachability.root): Promise<Invitation> {
    return invite(this.services.rooms, { room: this.room, role, actor: OWNER, root });
  }

  private notePairings({ before, after, cause }: RoomEvent): void {
    if (cause !== 'pair' || after.name !== this.room) return;
    const device = after.devices.find(({ id }) => !before.devices.some((old) => old.id === id));
    if (!device) return;
    const stillOpen = new Set(after.invitations.map(({ codeHash }) => codeHash));
    const spent = before.invitations.filter(({ codeHash }) => !stillOpen.has(codeHash));
    if (spent.some(({ codeHash }) => this.ownCodeHashes.delete(codeHash))) {
      this.ownDeviceIds.add(device.id);
    } else if (device.role === 'remote') {
      this.notePhone();
    }
  }

  private notePhone(): void {
    this.forPhone = undefined;
    this.phoneCode = 'hidden';
    this.reachability.notePairing();
  }
}
