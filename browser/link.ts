import { io, type Socket } from 'socket.io-client';
import { TIMING } from '../protocol/limits.js';
import {
  LIVE_NAMESPACE,
  type ClientEvents,
  type Command,
  type Delivery,
  type Handshake,
  type Problem,
  type ServerEvents,
  type State,
} from '../protocol/messages.js';
import type { Api } from './api.js';
import { NewestState } from './newest-state.js';

const PROBE_EVERY_MS = 1_000;
const PROBE_TIMEOUT_MS = 3_000;
/**
 * How late a beat or a ping may be before the state is fetched over HTTP, and how late before the
 * socket is replaced.
 */
const DOUBT_MS = 400;
const GIVE_UP_MS = 2_000;
const DIAL_TIMEOUT_MS = 15_000;
const REFUSED_PAUSE_MS = 5_000;

export interface LinkListener {
  /** Called only for a state that is newer than the last. */
  state(state: State): void;
  status(connected: boolean): void;
  /**
   * The server refused the connection. Unless `problem.retry` is set, the link makes no further
   * attempt until `reconnect()` is called.
   */
  refused(problem: Problem): void;
}

/**
 * The connection to a room. Whenever the socket is down or a beat is late, it asks for the state
 * over HTTP each second. That is cheap for the server, and gives the right state as soon as the
 * network is back.
 */
export class Link {
  readonly socket: Socket<ServerEvents, ClientEvents>;
  /** The latest `LiveState.reportWithinMs`. */
  reportWithinMs = 0;
  private readonly newest = new NewestState();
  /** When the server's next beat or ping should come. */
  private dueAt = Infinity;
  private getsBeats = false;
  private watchdog: ReturnType<typeof setTimeout> | undefined;
  private dialledAt = Date.now();
  private failedDials = 0;
  private restUntil = 0;
  private awaitingFirstState = true;

  constructor(
    private readonly api: Api,
    private readonly listener: LinkListener,
    handshake: () => Pick<Handshake, 'role' | 'page' | 'voter' | 'version'> = () => ({}),
  ) {
    this.socket = io(api.server.origin + LIVE_NAMESPACE, {
      path: `${api.server.pathname}socket.io`,
      auth: (send) =>
        send({
          room: api.room,
          token: api.token,
          beats: true,
          inkEdits: true,
          version: null,
          ...handshake(),
        }),
      transports: ['websocket', 'polling'],
      tryAllTransports: true,
      reconnection: false,
      forceNew: true,
      timeout: 2 * DIAL_TIMEOUT_MS,
    });
    this.listen();
    // The random start spreads a hall's probes over the second.
    setTimeout(
      () => setInterval(() => this.tick(), PROBE_EVERY_MS),
      Math.random() * PROBE_EVERY_MS,
    );
    addEventListener('online', () => void this.probe());
    document.addEventListener('visibilitychange', () => {
      if (!document.hidden) void this.probe();
    });
  }

  get state(): State | undefined {
    return this.newest.current;
  }

  /** Starts a new connection, with the token that `api` now has. */
  reconnect(): void {
    this.restUntil = 0;
    this.socket.disconnect().connect();
    this.dialledAt = Date.now();
  }

  /**
   * Also sends a command down the open socket, which saves opening an HTTP connection. Failures are
   * ignored here, because the same command goes to its route, which reports them.
   */
  sendCommand(command: Command, delivery: Delivery, done: (step: number) => void): void {
    const { socket } = this;
    // Socket.IO would hold the command for the next connection if there is none now. Over polling,
    // it would be no quicker than the route.
    if (!socket.connected || socket.io.engine.transport.name !== 'websocket') return;
    socket.emit(
      'command',
      { ...delivery, command },
      (step) => typeof step === 'number' && done(step),
    );
  }

  /** Leaves the room for good. */
  close(): void {
    this.restUntil = Infinity;
    this.socket.off().disconnect();
  }

  private listen(): void {
    const { socket, listener } = this;
    socket.io.on('ping', () => this.getsBeats || this.expectNext(TIMING.pingIntervalMs));
    socket.on('beat', (nextInMs) => {
      this.getsBeats = true;
      this.expectNext(nextInMs);
    });
    socket.on('welcome', ({ now }) => {
      this.getsBeats = false;
      this.expectNext(TIMING.pingIntervalMs);
      this.api.setServerTime(now);
      this.awaitingFirstState = true;
      this.failedDials = 0;
    });
    socket.on('state', (state) => {
      const first = this.awaitingFirstState;
      this.awaitingFirstState = false;
      this.reportWithinMs = state.reportWithinMs;
      if (this.newest.fromSocket(state)) listener.state(state);
      if (first) listener.status(true);
    });
    socket.on('disconnect', () => {
      this.dueAt = Infinity;
      this.dialledAt = 0;
      listener.status(false);
    });
    socket.on('refused', (problem) => {
      if (problem.code === 'unpaired') this.rest(problem);
    });
    socket.on('connect_error', (error: Error & { data?: Problem }) => {
      this.dialledAt = 0;
      if (error.data) this.rest(error.data);
      else listener.status(false);
    });
  }

  private rest(problem: Problem): void {
    this.restUntil = problem.retry ? Date.now() + REFUSED_PAUSE_MS : Infinity;
    this.socket.disconnect();
    this.listener.refused(problem);
  }

  private expectNext(inMs: number): void {
    this.dueAt = Date.now() + inMs;
    clearTimeout(this.watchdog);
    this.watchdog = setTimeout(() => this.socket.connected && void this.probe(), inMs + DOUBT_MS);
  }

  private isDownOrLate(byMs: number): boolean {
    return !this.socket.connected || Date.now() > this.dueAt + byMs;
  }

  private tick(): void {
    if (this.isDownOrLate(DOUBT_MS)) void this.probe();
  }

  private async probe(): Promise<void> {
    if (this.restUntil === Infinity) return;
    const call = { method: 'GET', timeoutMs: PROBE_TIMEOUT_MS } as const;
    const heldBefore = this.state;
    const state = await this.api.json<State>('api/state', call).catch(() => undefined);
    if (!state) return;
    if (this.newest.fromReply(state, heldBefore)) this.listener.state(state);
    if (this.isDownOrLate(GIVE_UP_MS) && Date.now() > this.restUntil) this.redial();
  }

  /** Replaces the socket. It is called when HTTP gets through and the socket doesn't. */
  private redial(): void {
    const { socket } = this;
    // Each attempt gets longer than the last, so that one can finish on a slow link or a busy
    // server.
    const patienceMs = Math.min(PROBE_TIMEOUT_MS * (this.failedDials + 1), DIAL_TIMEOUT_MS);
    if (!socket.connected && Date.now() - this.dialledAt < patienceMs) return;
    // Some networks swallow WebSockets without an error, so every other attempt starts by polling.
    const pollFirst = !socket.connected && this.dialledAt > 0 && ++this.failedDials % 2 === 1;
    socket.io.opts.transports = pollFirst ? ['polling', 'websocket'] : ['websocket', 'polling'];
    socket.disconnect();
    this.dialledAt = Date.now();
    socket.connect();
  }
}
