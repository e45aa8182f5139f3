/** Deckhand's own pages: the `/live` namespace. */
import { isDeepStrictEqual } from 'node:util';
import type { Socket } from 'socket.io';
import type { z } from 'zod';
import type { LivePoints } from '../../../protocol/ink.js';
import { LIMITS } from '../../../protocol/limits.js';
import {
  DECK_PARAMS,
  DEFAULT_ROOM,
  LIVE_NAMESPACE,
  PROTOCOL_VERSION,
  SLIDE_UNITS,
  type ClientEvents,
  type PointerUpdate,
  type ServerEvents,
  type Slide,
  type Welcome,
} from '../../../protocol/messages.js';
import { inRoom } from '../access/pairing.js';
import { isAtLeast, isRevoked, requireRight, revoked } from '../access/rights.js';
import type { Seat } from '../audience/connections.js';
import { runCommand } from '../commands.js';
import type { Services } from '../services.js';
import { ProblemError } from '../../common/errors.js';
import { Participant } from '../participation/participant.js';
import { VOTER_MESSAGES } from '../participation/voter-messages.js';
import type { Actor } from '../room/apply.js';
import { inkUpdates } from '../room/ink-updates.js';
import { LiveInk } from '../room/live-ink.js';
import { currentOutline, deskOf, publicState, type Room } from '../room/room.js';
import * as schemas from '../room/schemas.js';
import type { RoomEvent } from '../room/registry.js';
import { Groups } from '../sockets/groups.js';
import type { Connection } from '../sockets/connection.js';
import { Outlet } from '../sockets/outlet.js';
import { Packet } from '../sockets/packet.js';
import { Heartbeat } from '../sockets/heartbeat.js';
import type { Ack, Client, SocketServer } from '../sockets/socket-server.js';
import { isBrowser, type OlderPage } from '../audience/older-pages.js';

type Handshake = z.output<typeof schemas.handshake>;

/** Reports are spread so that this server gets about 2,000 a second, whatever the hall's size. */
const REPORT_SPACING_MS = 0.5;
/** Viewers share a greeting for this long. It holds the server's time, so it must not get old. */
const GREETING_LIFE_MS = 20;

const showing = schemas.step.nullable();
const pointAt = schemas.point.nullable();

function packet<Event extends keyof ServerEvents>(
  event: Event,
  ...args: Parameters<ServerEvents[Event]>
) {
  return new Packet(LIVE_NAMESPACE, event, args);
}

/** A slide's id and signature only serve the room, to match slides after an edit. */
function outlinePacket(slides: Slide[] | null): Packet {
  const forRemote = ({ title, steps, notes, text }: Slide) => ({ title, steps, notes, text });
  return packet('outline', slides && slides.map(forRemote));
}

export const LIVE_MESSAGES: Record<
  keyof ClientEvents,
  (member: Member, data: unknown, ack: Ack) => void
> = {
  ...VOTER_MESSAGES,
  showing({ transport, seat }, data) {
    transport.services.counts.connections.report(seat, schemas.parse(showing, data, 'The step'));
  },
  point({ transport, actor, room, pointerId }, data) {
    requireRight(actor, 'point');
    transport.services.pointers.move(room, pointerId, schemas.parse(pointAt, data, 'The point'));
  },
  write({ transport, actor, room, pointerId }, data) {
    requireRight(actor, 'ink');
    transport.liveInk.write(
      room,
      schemas.parse(schemas.livePoints, data, 'The message'),
      pointerId,
    );
  },
  command({ transport: { services }, actor, room }, data, ack) {
    requireRight(actor, 'advance');
    const { command, ...delivery } = schemas.parse(schemas.commandMessage, data, 'The message');
    runCommand(services, room, actor, command, delivery).then(ack, (error: unknown) =>
      ack(services.metrics.problemFor(error).toProblem()),
    );
  },
};

/** Stands for the version of an older page that was not served just now. No deck has it. */
const OUTDATED = 'outdated';

class Member extends Outlet implements Client, OlderPage {
  /** It reloads the deck when the state names another version, without being told to. */
  followsVersion = false;
  takesInkEdits = false;
  /** For a remote, the ids of the devices that it was last told are connected. */
  knowsConnected = '';
  readonly pointerId: number;
  readonly participant: Participant;

  constructor(
    readonly transport: LiveTransport,
    socket: Socket,
    connection: Connection,
    readonly actor: Actor,
    readonly seat: Seat,
    voter: string | null | undefined,
  ) {
    super(
      socket,
      connection,
      seat.isViewer ? LIMITS.viewerBacklogBytes : LIMITS.presenterBacklogBytes,
    );
    this.pointerId = seat.isViewer ? 0 : transport.services.pointers.newId();
    this.participant = new Participant(this, this.room, actor.role, voter);
  }

  get room(): string {
    return this.seat.tally.name;
  }

  message(event: unknown, data: unknown, ack: Ack): void {
    if (typeof event !== 'string' || !Object.hasOwn(LIVE_MESSAGES, event)) {
      const known = Object.keys(LIVE_MESSAGES).join(', ');
      throw new ProblemError('invalid', `The only messages are: ${known}.`);
    }
    LIVE_MESSAGES[event as keyof ClientEvents](this, data, ack);
  }

  refuse(refusal: ProblemError): void {
    const problem = refusal.toProblem();
    // A client takes `unpaired` to mean that its connection is ending, but a viewer's stays open.
    const stays = problem.code === 'unpaired' && this.seat.isViewer;
    this.send(packet('refused', stays ? { ...problem, code: 'forbidden' } : problem));
  }

  markOutdated(): void {
    this.transport.services.counts.connections.report(this.seat, this.seat.showing, OUTDATED);
  }

  reload(): void {
    this.send(packet('refresh'));
  }

  leave(): void {
    if (!this.followsVersion)
      this.transport.services.olderPages.pageLeft(this.socket.handshake, this);
    this.transport.groupOf(this).delete(this.room, this);
    this.transport.heartbeat.delete(this);
    this.transport.services.counts.connections.leave(this.seat);
    this.transport.services.pointers.move(this.room, this.pointerId, null);
    this.transport.services.participation.leave(this.participant);
    this.transport.markSeen(this);
  }
}

export class LiveTransport {
  private readonly presenters = new Groups<Member>();
  private readonly viewers = new Groups<Member>();
  readonly heartbeat = new Heartbeat((nextInMs) => packet('beat', nextInMs));
  readonly liveInk: LiveInk;
  private hallGreeting: { room: Room; madeAt: number; packets: Packet[] } | undefined;

  constructor(
    readonly services: Services,
    sockets: SocketServer,
  ) {
    sockets.serve(LIVE_NAMESPACE, async (socket) => {
      const auth = schemas.parse(schemas.handshake, socket.handshake.auth, 'The handshake');
      const name = auth.room ?? DEFAULT_ROOM;
      const caller = { token: auth.token, wants: auth.role, address: socket.handshake.address };
      const actor = await services.access.identify(name, caller);
      if (auth.role) requireRight(actor, auth.role === 'stage' ? 'advance' : 'invite');
      services.counts.connections.requireSpace(await services.rooms.read(name), actor);
      return (connection, rateLimit) => {
        if (actor.role !== 'viewer') rateLimit.treatAsPresenter();
        return this.seat(socket, connection, services.rooms.peek(name), actor, auth);
      };
    });
    this.liveInk = new LiveInk(
      {
        toPresenters: (room, points, sender) => this.showWriting(room, points, sender),
        toViewers: (room, round) => {
          const writing = packet('writing', round);
          return this.viewers.eachInSlices(room, (member) => member.send(writing));
        },
      },
      services.bus,
    );
    services.rooms.onChange((event) => this.broadcast(event));
    services.pointers.onRound((room, updates) => this.sendPointers(room, updates));
    services.counts.onChange((room) => {
      if (this.presenters.in(room).size === 0) return;
      this.toRemotes(room, packet('audience', services.counts.audienceOf(room)));
      this.updateConnected(services.rooms.peek(room));
    });
  }

  groupOf(member: Member): Groups<Member> {
    return member.seat.isViewer ? this.viewers : this.presenters;
  }

  /** Records that a device was here, because a full room unpairs the one that has been away longest. */
  markSeen({ actor, room }: Member): void {
    if (actor.deviceId) void this.services.rooms.markSeen(room, actor);
  }

  hasPresenter(room: string): boolean {
    return this.presenters.in(room).size > 0 || this.services.counts.devicesIn(room).length > 0;
  }

  /** Sends `refresh` to the clients that can't tell from the state that the deck was saved. */
  deckSaved(isNewVersion: boolean): void {
    const refresh = packet('refresh');
    for (const member of [...this.presenters.all(), ...this.viewers.all()]) {
      // A room that was never stored sends no state when the deck changes.
      const isTold = isNewVersion && this.services.rooms.peek(member.room).version > 0;
      if (!isTold || !member.followsVersion) member.send(refresh);
    }
  }

  private seat(
    socket: Socket,
    connection: Connection,
    room: Room,
    actor: Actor,
    auth: Handshake,
  ): Member {
    const { page, version, voter, beats } = auth;
    const { counts } = this.services;
    const seat = counts.connections.enter(
      room,
      actor,
      actor.role === 'viewer',
      page,
      version ?? page,
    );
    const member = new Member(this, socket, connection, actor, seat, voter);
    member.takesInkEdits = auth.inkEdits ?? false;
    this.groupOf(member).add(room.name, member);
    if (isRevoked(actor, room)) {
      process.nextTick(() => this.disconnectRevoked(member));
      return member;
    }
    this.markSeen(member);
    const greeting = seat.isViewer
      ? this.sharedGreeting(member, room)
      : this.greeting(member, room);
    for (const next of greeting) member.send(next);
    this.services.participation.join(member.participant);
    if (beats) this.heartbeat.add(member);
    this.checkVersion(member, room, auth);
    return member;
  }

  /**
   * Has the pages of earlier releases, which name no version, reloaded if they may be out of date.
   * Clients that are not browsers are left alone.
   */
  private checkVersion(member: Member, room: Room, { version, page, role }: Handshake): void {
    const { deck, olderPages, publicAddress, counts } = this.services;
    const { handshake } = member.socket;
    member.followsVersion = Boolean(version) || (version === null && role === 'remote');
    if (!deck || !isBrowser(handshake)) return;
    if (version) return olderPages.pageConnected(handshake);
    if (version === null) return;
    // An older remote only reloads its previews, so this can't make a loop.
    if (role === 'remote') return member.reload();
    const origin =
      URL.parse(page ?? handshake.headers.origin ?? '')?.host ?? handshake.headers.host;
    const ownHosts = [
      handshake.headers.host,
      new URL(publicAddress.rootUrl(handshake.headers)).host,
    ];
    if ((!page && role !== 'stage') || !ownHosts.includes(origin)) return;
    counts.connections.report(member.seat, null, room.deck.version ?? undefined);
    olderPages.pageConnected(handshake, member);
  }

  private greeting({ socket, actor }: Member, room: Room): Packet[] {
    const welcome = packet('welcome', this.welcome(socket, room.name, actor));
    const packets = [welcome, this.statePacket(room)];
    const ink = inkUpdates(undefined, room);
    if (ink) packets.push(packet('ink', ink.plain));
    if (!isAtLeast(actor, 'remote')) return packets;
    return packets.concat(
      this.deskPacket(room),
      outlinePacket(currentOutline(room)),
      packet('audience', this.services.counts.audienceOf(room.name)),
    );
  }

  /** Viewers who join together get the same packets, with all the ink in them, encoded once. */
  private sharedGreeting(viewer: Member, room: Room): Packet[] {
    const [last, now] = [this.hallGreeting, performance.now()];
    if (last?.room === room && now - last.madeAt < GREETING_LIFE_MS) return last.packets;
    this.hallGreeting = { room, madeAt: now, packets: this.greeting(viewer, room) };
    return this.hallGreeting.packets;
  }

  private welcome(socket: Socket, room: string, actor: Actor): Welcome {
    const { deck, publicAddress, access } = this.services;
    const { role, deviceId } = actor;
    const welcome: Welcome = { protocol: PROTOCOL_VERSION, role, now: Date.now(), deviceId };
    if (role === 'viewer') return welcome;
    const root = publicAddress.rootUrl(socket.handshake.headers);
    welcome.joinUrl = inRoom(`${root}join`, room).href;
    if (!deck) return welcome;
    welcome.audienceUrl = inRoom(root + deck.entryPath, room).href;
    if (isAtLeast(actor, 'remote')) {
      welcome.previewPath = `${deck.entryPath || './'}?${DECK_PARAMS.copy}=${access.ticketFor(room, actor)}`;
    }
    return welcome;
  }

  private statePacket(room: Room): Packet {
    const reportWithinMs = Math.round(this.viewers.in(room.name).size * REPORT_SPACING_MS);
    return packet('state', { ...publicState(room), reportWithinMs });
  }

  private deskPacket(room: Room): Packet {
    const desk = deskOf(room);
    const connected = this.services.counts.devicesIn(room.name);
    return packet('desk', {
      ...desk,
      devices: desk.devices.map((device) => ({
        ...device,
        connected: connected.includes(device.id),
      })),
      deckUrl: room.deckUrl ?? this.services.hostedDeck ?? null,
    });
  }

  private broadcast({ before, after, cause }: RoomEvent): void {
    const { name } = after;
    for (const member of this.presenters.in(name)) {
      if (isRevoked(member.actor, after)) this.disconnectRevoked(member);
    }

    const isNewState = before.rev !== after.rev || before.epoch !== after.epoch;
    const state = isNewState && this.statePacket(after);
    const updates = inkUpdates(before, after);
    const ink = updates && {
      plain: packet('ink', updates.plain),
      short: packet('ink', updates.short),
    };
    const effect = (cause === 'refresh' || cause === 'cornify') && packet(cause);
    const sendTo = (members: ReadonlySet<Member>) => {
      if (state) for (const member of members) member.send(state);
      if (ink)
        for (const member of members) member.send(member.takesInkEdits ? ink.short : ink.plain);
      if (effect) for (const member of members) member.send(effect);
    };
    const stopTiming =
      (state || ink || effect) && this.services.metrics.broadcastSeconds.startTimer();
    sendTo(this.presenters.in(name));
    if (this.presenters.in(name).size > 0) this.updateRemotes(before, after);
    sendTo(this.viewers.in(name));
    if (stopTiming) stopTiming();
  }

  private updateRemotes(before: Room, after: Room): void {
    if (!isDeepStrictEqual(deskOf(before), deskOf(after))) {
      this.toRemotes(after.name, this.deskPacket(after));
    }
    const outline = currentOutline(after);
    if (outline !== currentOutline(before)) this.toRemotes(after.name, outlinePacket(outline));
  }

  private updateConnected(room: Room): void {
    const connected = this.services.counts.devicesIn(room.name).sort().join();
    for (const member of this.presenters.in(room.name)) {
      if (!isAtLeast(member.actor, 'remote') || member.knowsConnected === connected) continue;
      member.knowsConnected = connected;
      member.send(this.deskPacket(room));
    }
  }

  private toRemotes(room: string, message: Packet): void {
    for (const member of this.presenters.in(room)) {
      if (isAtLeast(member.actor, 'remote')) member.send(message);
    }
  }

  private disconnectRevoked(member: Member): void {
    member.refuse(revoked());
    member.socket.disconnect();
  }

  private showWriting(room: string, points: LivePoints, sender: number): void {
    const writing = packet('writing', [points]);
    for (const member of this.presenters.in(room)) {
      if (member.pointerId !== sender) member.send(writing);
    }
  }

  private sendPointers(room: string, raw: PointerUpdate[]): Promise<void> {
    // Other protocols' clients may point between units, or off the slide.
    const onSlide = (value: number) => Math.round(Math.max(0, Math.min(SLIDE_UNITS, value)));
    const updates = raw.map(({ id, at }) => ({
      id,
      at: at && { x: onSlide(at.x), y: onSlide(at.y) },
    }));
    for (const member of this.presenters.in(room)) {
      const others = updates.filter(({ id }) => id !== member.pointerId);
      if (others.length > 0) member.send(packet('pointers', others));
    }
    const forViewers = packet('pointers', updates);
    return this.viewers.eachInSlices(room, (member) => member.send(forViewers));
  }
}
