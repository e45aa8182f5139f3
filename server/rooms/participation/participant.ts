import { LIVE_NAMESPACE, type Role } from '../../../protocol/messages.js';
import type { ParticipationEvents } from '../../../protocol/participation.js';
import { hash } from '../../common/secrets.js';
import type { Outlet } from '../sockets/outlet.js';
import { Packet } from '../sockets/packet.js';

export interface Message {
  packet: Packet;
  digest: string;
}

export function message<Event extends keyof ParticipationEvents>(
  event: Event,
  ...args: Parameters<ParticipationEvents[Event]>
): Message {
  return { packet: new Packet(LIVE_NAMESPACE, event, args), digest: hash(JSON.stringify(args)) };
}

const NOTHING_OPEN = { poll: message('poll', null).digest, floor: message('floor', null).digest };

/** A connection on `/live`, as polls and questions know it. */
export class Participant {
  /** Whoever knows a voter's id can answer as them, so only its hash is passed on and stored. */
  readonly voter: string | undefined;
  private readonly lastDigests: Record<string, string>;

  constructor(
    private readonly outlet: Outlet,
    readonly room: string,
    readonly role: Role,
    voterId: string | null | undefined,
  ) {
    this.voter = voterId ? hash(voterId).slice(0, 16) : undefined;
    // A viewer that only follows the step is not told that there is no poll.
    this.lastDigests = role === 'viewer' && !voterId ? { ...NOTHING_OPEN } : {};
  }

  /** Sends the message, unless it is the same as the last one of its event. */
  tell({ packet, digest }: Message): void {
    if (this.lastDigests[packet.event] === digest) return;
    this.lastDigests[packet.event] = digest;
    this.outlet.send(packet);
  }
}
