/** Picarones clients: JSON over a plain WebSocket, with steps counted from 0. */
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocket, WebSocketServer, type RawData } from 'ws';
import { LIMITS } from '../../../protocol/limits.js';
import { isRevoked, requireRight, revoked, VIEWER } from '../access/rights.js';
import type { Services } from '../services.js';
import { ProblemError, tooMuch } from '../../common/errors.js';
import type { Actor } from '../room/apply.js';
import * as schemas from '../room/schemas.js';
import type { RoomEvent } from '../room/registry.js';
import { RateLimit } from '../sockets/rate-limit.js';
import { textFrame, writeFrame } from '../sockets/frames.js';
import { Groups } from '../sockets/groups.js';

const PING_EVERY_MS = 30_000;
const POLICY_VIOLATION = 1008;

const joining = schemas.object({ room: schemas.roomName, key: schemas.secret.nullish() });

interface Peer {
  socket: WebSocket;
  stream: Duplex;
}

interface Member extends Peer {
  room: string;
  id: number;
  actor: Actor;
  /** Set when its key is wrong or revoked. It still follows, and its commands get this answer. */
  barred?: ProblemError;
}

export const PICARONES_MESSAGES = {
  state(services: Services, { room, actor }: Member, data: unknown) {
    const step = schemas.parse(schemas.stepFromZero, data, 'The state') + 1;
    return () => services.rooms.change(room, { type: 'goto', step }, { actor });
  },
  pointat(services: Services, { room, actor, id }: Member, data: unknown) {
    const point = schemas.parse(schemas.loosePoint, data, 'The point');
    return async () => {
      requireRight(actor, 'point');
      services.pointers.move(room, id, point);
    };
  },
};

export class PicaronesTransport {
  private readonly server = new WebSocketServer({
    noServer: true,
    // Compression must stay off, because frames.ts writes its own frames to the stream.
    perMessageDeflate: false,
    // At this size ws closes the connection without a message. It is above the real limit, so that
    // `readJson` can refuse with an explanation first.
    maxPayload: 2 * LIMITS.socketMessageBytes,
  });
  private readonly members = new Groups<Member>();
  /** These are dropped at the next ping, unless they have joined or answered by then. */
  private readonly silent = new WeakSet<WebSocket>();
  private readonly pinger = setInterval(() => this.ping(), PING_EVERY_MS).unref();

  constructor(private readonly services: Services) {
    services.rooms.onChange((event) => this.broadcast(event));
    services.pointers.onRound((room, updates) => {
      const points = updates
        .filter(({ at }) => at)
        .map(({ id, at }) => ({ id, frame: jsonFrame({ point: at, id }) }));
      return this.members.eachInSlices(room, (member) => {
        for (const { id, frame } of points) if (id !== member.id) send(member, frame);
      });
    });
  }

  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    this.server.handleUpgrade(request, stream, head, (socket) => {
      const peer = { socket, stream };
      // ws closes the connection after an error by itself.
      socket.on('error', () => undefined);
      if (this.server.clients.size <= LIMITS.connections + LIMITS.presenterConnections) {
        return this.listen(peer, request.socket.remoteAddress ?? '');
      }
      const full = new ProblemError(
        'limit',
        `The limit of ${LIMITS.connections} connections is reached.`,
      );
      this.refuse(peer, full, true);
    });
  }

  close(): void {
    clearInterval(this.pinger);
    for (const socket of this.server.clients) socket.terminate();
  }

  private listen(peer: Peer, address: string): void {
    const { socket } = peer;
    const rateLimit = new RateLimit();
    let joined: Promise<Member | void> | undefined;
    const withinRate = () => {
      const excess = socket.readyState === WebSocket.OPEN && rateLimit.countMessage();
      if (excess) this.refuse(peer, excess, true);
      return socket.readyState === WebSocket.OPEN;
    };
    socket.on('ping', withinRate);
    socket.on('pong', () => withinRate() && joined && this.silent.delete(socket));
    socket.on('message', (data) => {
      if (joined) {
        return void joined.then(
          (member) => member && withinRate() && this.hear(member, rateLimit, data),
        );
      }
      // Nothing more is read until the key has been checked, since that sets the rate.
      socket.pause();
      this.silent.delete(socket);
      joined = this.join(peer, address, rateLimit, data)
        .catch((e) => this.refuse(peer, e, true))
        .finally(() => socket.resume());
    });
  }

  private async join(peer: Peer, address: string, rateLimit: RateLimit, data: RawData) {
    const { socket } = peer;
    const { access, rooms, counts, pointers } = this.services;
    const { room, key } = schemas.parse(joining, readJson(data), 'The first message');
    const member: Member = { ...peer, room, id: pointers.newId(), actor: VIEWER };
    try {
      member.actor = await access.identify(room, { token: key, address, wants: 'stage' });
    } catch (error) {
      // With a wrong key it can still follow.
      if (!(error instanceof ProblemError && error.code === 'unpaired')) throw error;
      member.barred = error;
    }
    if (member.actor.role !== 'viewer') rateLimit.treatAsPresenter();
    await rooms.read(room);
    if (socket.readyState !== WebSocket.OPEN) return;
    const { actor } = member;
    if (isRevoked(actor, rooms.peek(room))) member.barred = revoked();
    counts.connections.requireSpace(rooms.peek(room), actor);
    const hasKey = actor.role === 'owner' || actor.deviceId !== null;
    const seat = counts.connections.enter(rooms.peek(room), actor, !hasKey);
    this.members.add(room, member);
    socket.once('close', () => {
      this.members.delete(room, member);
      counts.connections.leave(seat);
      pointers.move(room, member.id, null);
    });
    send(member, jsonFrame({ state: rooms.peek(room).step - 1 }));
    return member;
  }

  private hear(member: Member, rateLimit: RateLimit, data: RawData): void {
    const { barred } = member;
    try {
      const message = readJson(data);
      const actions = Object.entries(PICARONES_MESSAGES)
        .filter(([field]) => field in message)
        .map(([field, read]) => read(this.services, member, message[field]));
      if (actions.length === 0)
        throw new ProblemError('invalid', 'A message needs "state" or "pointat".');
      rateLimit.forgive();
      if (barred) return this.refuse(member, barred);
      for (const act of actions) act().catch((error) => this.refuse(member, error));
    } catch (error) {
      const last = rateLimit.countStrike();
      this.refuse(member, last ?? error, last !== undefined);
    }
  }

  private broadcast({ before, after, cause }: RoomEvent): void {
    const members = [...this.members.in(after.name)];
    for (const member of members.filter(({ actor }) => isRevoked(actor, after))) {
      member.barred = revoked();
      this.services.pointers.move(after.name, member.id, null);
    }
    // A sender waits for its own state to come back, even when it changed nothing.
    if (members.length === 0 || (before.step === after.step && cause !== 'goto')) return;
    // The echo is the sender's answer, so it waits until the move has been stored.
    void this.services.rooms.store.flushed(after.name).then(() => {
      const frame = jsonFrame({ state: after.step - 1 });
      for (const member of members) send(member, frame);
    });
  }

  private refuse(peer: Peer, error: unknown, andClose = false): void {
    send(peer, jsonFrame({ error: this.services.metrics.problemFor(error).message }));
    if (andClose) peer.socket.close(POLICY_VIOLATION);
  }

  private ping(): void {
    for (const socket of this.server.clients) {
      if (this.silent.has(socket)) socket.terminate();
      else socket.ping();
      this.silent.add(socket);
    }
  }
}

function readJson(data: RawData): Record<string, unknown> {
  const bytes = data as Buffer;
  if (bytes.length > LIMITS.socketMessageBytes) {
    throw tooMuch(`The message is over the limit of ${LIMITS.socketMessageBytes} bytes.`);
  }
  try {
    const json: unknown = JSON.parse(bytes.toString());
    if (typeof json === 'object' && json !== null) return json as Record<string, unknown>;
  } catch {
    // Text that isn't JSON is refused below, like any other message that isn't an object.
  }
  throw new ProblemError('invalid', 'A message must be a JSON object.');
}

const jsonFrame = (message: object) => textFrame(JSON.stringify(message));

function send({ socket, stream }: Peer, frame: Buffer): void {
  if (socket.readyState === WebSocket.OPEN) writeFrame(stream, frame, LIMITS.viewerBacklogBytes);
}
