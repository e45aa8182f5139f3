import type { Socket } from 'socket.io-client';
import type { Problem } from '../../protocol/messages.js';
import type { VoterMessages } from '../../protocol/participation.js';
import type { Link } from '../link.js';

const ANSWER_WITHIN_MS = 3_000;
const RETRY_MS = 1_000;

const OFFLINE: Problem = { code: 'unavailable', message: 'There is no connection.', retry: true };

/**
 * Resolves to null once the server has the message. Without a connection it fails at once, where
 * Socket.IO would silently hold the message and send it late.
 */
export function sendOnce<Event extends keyof VoterMessages>(
  { socket }: Link,
  event: Event,
  data: VoterMessages[Event],
): Promise<Problem | null> {
  if (!socket.connected) return Promise.resolve(OFFLINE);
  // Socket.IO's types can't pair a generic event with its data.
  return (socket as Socket)
    .timeout(ANSWER_WITHIN_MS)
    .emitWithAck(event as string, data)
    .catch(() => OFFLINE);
}

/** A server whose disk has failed still counts what it gets, and says that it is unsaved. */
export const hasArrived = (problem: Problem | null) =>
  !problem || (problem.code === 'unavailable' && !problem.retry);

/** Sends the latest message of one kind until the server takes or refuses it, even after a reload. */
export class Outbox<Event extends keyof VoterMessages> {
  pending: VoterMessages[Event] | undefined;
  isHeldUp = false;
  private attempts = 0;
  private retry: ReturnType<typeof setTimeout> | undefined;
  private readonly storageKey: string;

  constructor(
    private readonly link: Link,
    room: string,
    private readonly event: Event,
    private readonly settled: (data: VoterMessages[Event], problem: Problem | null) => void,
    private readonly changed: () => void,
  ) {
    this.storageKey = `deckhand unsent ${event} ${room}`;
    try {
      this.pending = JSON.parse(sessionStorage[this.storageKey]);
    } catch {
      // Nothing was left, or storage is blocked.
    }
    link.socket.on('welcome', () => void this.attempt());
    void this.attempt();
  }

  /** What the page says while a message is pending. */
  get status(): string | undefined {
    if (!this.pending) return undefined;
    return this.isHeldUp ? 'Not sent yet. It will go when the connection is back.' : 'Sending…';
  }

  send(data: VoterMessages[Event]): void {
    this.hold(data);
    void this.attempt();
    this.changed();
  }

  private hold(data: VoterMessages[Event] | undefined): void {
    this.pending = data;
    this.isHeldUp = false;
    try {
      if (data) sessionStorage.setItem(this.storageKey, JSON.stringify(data));
      else sessionStorage.removeItem(this.storageKey);
    } catch {
      // Without storage the message is still sent, unless the page is closed first.
    }
  }

  private async attempt(): Promise<void> {
    const data = this.pending;
    const attempt = ++this.attempts;
    clearTimeout(this.retry);
    if (!data) return;
    const problem = await sendOnce(this.link, this.event, data);
    if (attempt !== this.attempts) return;
    if (problem?.retry) {
      this.isHeldUp = true;
      this.retry = setTimeout(() => void this.attempt(), RETRY_MS * (1 + Math.random()));
    } else {
      this.hold(undefined);
      this.settled(data, problem);
    }
    this.changed();
  }
}
