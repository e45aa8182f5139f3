/**
 * Tells the stage's requests for the deck from the viewers'. A page load carries no token, so the
 * first one is recognised by the stage link's unspent code, and later ones by a cookie that is set
 * then. The cookie allows no command, and gives no access to what is certainly a note. It only
 * leaves in the page what the server merely guessed to be one.
 */
import type { Request, Response } from 'express';
import { DECK_PARAMS } from '../../../protocol/messages.js';
import { derive, hash, sameHash } from '../../common/secrets.js';
import { deviceIdFor, findInvitation } from '../room/devices.js';
import type { RoomRegistry } from '../room/registry.js';
import { queryOf, roomOf } from './requests.js';

export class StageCookie {
  /** Servers on one host share their cookies whatever the port, so each needs a name of its own. */
  private readonly name: string;

  constructor(
    private readonly rooms: RoomRegistry,
    private readonly key: string,
  ) {
    this.name = `deckhand-stage-${derive(key, 'cookie name').slice(0, 8)}`;
  }

  async isStage(request: Request, response: Response): Promise<boolean> {
    return (await this.admitByCode(request, response)) || this.hasValidCookie(request);
  }

  private async admitByCode(request: Request, response: Response): Promise<boolean> {
    const code = queryOf(request).get(DECK_PARAMS.stage);
    if (!code) return false;
    const room = await this.rooms.read(roomOf(request));
    if (findInvitation(room, hash(code), Date.now())?.role !== 'stage') return false;
    const claim = `${Buffer.from(room.name).toString('base64url')}.${deviceIdFor(hash(code))}`;
    response.cookie(this.name, `${claim}.${this.sign(claim)}`, { httpOnly: true, sameSite: 'lax' });
    return true;
  }

  /** A cookie holds while its link is waiting to be spent, and then until the stage is revoked. */
  private async hasValidCookie(request: Request): Promise<boolean> {
    const cookies = request.get('Cookie')?.split(/; */) ?? [];
    const value = cookies.find((one) => one.startsWith(`${this.name}=`))?.split('=')[1] ?? '';
    const [roomName = '', deviceId = '', signature = ''] = value.split('.');
    if (!value || !sameHash(signature, this.sign(`${roomName}.${deviceId}`))) return false;
    const room = await this.rooms.read(Buffer.from(roomName, 'base64url').toString());
    const waiting = room.invitations.filter(({ expiresAt }) => expiresAt > Date.now());
    return (
      room.devices.some(({ id }) => id === deviceId) ||
      waiting.some(({ codeHash }) => deviceIdFor(codeHash) === deviceId)
    );
  }

  private sign(claim: string): string {
    return derive(this.key, `stage ${claim}`);
  }
}
