/** Everything that travels between the server and Deckhand's own pages. */
import type { DeckCommand } from './decks.js';
import type { Paging } from './paging.js';
import type { InkCommand, InkUpdate, LivePoints } from './ink.js';
import type { ParticipationCommand, ParticipationEvents, VoterMessages } from './participation.js';
import type { Ended, RunCommand, Runs } from './runs.js';

/** The version need not change when an optional field or a new event is added. */
export const PROTOCOL_VERSION = 1;
export const LIVE_NAMESPACE = '/live';
export const DEFAULT_ROOM = 'main';

export type DeviceRole = 'stage' | 'remote';
export type Role = 'viewer' | DeviceRole | 'owner';

/** Integers from 0 to `SLIDE_UNITS` across the slide's own box. */
export interface Point {
  x: number;
  y: number;
}
export const SLIDE_UNITS = 10_000;

/** How far viewers may page by hand: anywhere, to the steps that have been shown, or not at all. */
export type Browsing = 'free' | 'shown' | 'locked';

/** The point that is brought to the middle of the slide's box, and the magnification. */
export interface Zoom extends Point {
  scale: number;
}

/** A first and a last step. */
export type StepRange = [first: number, last: number];

export interface Playback {
  /** Which of the slide's `video` and `audio` elements, from 0, in document order. */
  index: number;
  playing: boolean;
  /** Seconds into the recording. */
  time: number;
}
export interface Media extends Playback {
  /** The server's clock when the recording stood at `time`. */
  at: number;
}

export interface Slide {
  title: string;
  /** One, plus its builds. */
  steps: number;
  /** HTML as the deck has it. Sanitise before showing. */
  notes?: string;
  /** The slide's words, as plain text, for the remote's search. */
  text?: string;
  /** The author's name for the slide, such as its element's `id`. It helps to find it after an edit. */
  id?: string;
  /**
   * Short hashes of the slide's lines of text and its pictures, with spaces between. They tell
   * slides with the same title apart after an edit.
   */
  signature?: string;
  /** Only in a deck with no driver. */
  paging?: Paging;
}

/** Which deck a room is showing. */
export interface DeckState {
  /** Stays the same when the deck is edited, moved or renamed. It is unique within the room. */
  id: string;
  /** Changes when the deck is saved. Null for a deck that this server doesn't serve. */
  version: string | null;
  /** The deck was saved, and `step` may still change when a presenter has listed the new slides. */
  awaitsOutline?: true;
}

/** A room's whole public state. Within an epoch, a higher `rev` is newer. */
export interface State {
  epoch: string;
  rev: number;
  step: number;
  /** The slide that `step` is on, from 1. Without an outline it equals `step`. */
  slide: number;
  /** Null without an outline. */
  lastStep: number | null;
  /** The highest step shown since the last reset. */
  furthest: number;
  /** The steps before `furthest` that were jumped over and never shown, in order. Left out if there are none. */
  skipped?: StepRange[];
  blackout: boolean;
  browsing: Browsing;
  /** Which of the slide's boards covers it, from 1. Left out while none does. */
  board?: number;
  /** Some slide has ink, so a viewer who pages by hand should ask `/api/ink` for it. */
  hasInk?: true;
  zoom: Zoom | null;
  media: Media | null;
  /** An address for the stage to show as a QR code. */
  link: string | null;
  /**
   * Only while the stage is on a page that the deck links to: its path from the server's root, or
   * on a site of its own from that site's.
   */
  page?: string;
  /** Left out while the room knows of no deck. */
  deck?: DeckState;
  /** Only from the end of the talk until the next move. Screens then show a closing card. */
  ended?: Ended;
}

export interface LiveState extends State {
  /** A viewer sends `showing` at a random moment within this time, so that a hall never reports at once. */
  reportWithinMs: number;
}

/** From `/api/paging`. Only the first slide has its title, by which a viewer knows that it has started. */
export interface PagingReply {
  /** Null unless the room's outline is current and says how every slide is paged. */
  slides: Pick<Slide, 'title' | 'steps' | 'paging'>[] | null;
  /** As in the state. */
  page?: string;
}

export interface StateReply extends State {
  viewers: number;
  inSync: number;
}

export interface Timer {
  /** Time counted before `runningSince`. */
  elapsedMs: number;
  /** The server's clock; null while paused. */
  runningSince: number | null;
  targetMs: number | null;
}

export interface Device {
  id: string;
  name: string;
  role: DeviceRole;
  pairedAt: number;
  /** The id of the device that invited it. Left out if the owner did, or if that is not known. */
  invitedBy?: string;
  /** Whether it has a connection open, to any server. */
  connected?: boolean;
}

/** What only a remote is told about its room. */
export interface Desk {
  /** The name of the deck on show, as `GET /api/decks` has it. Only a served deck has one. */
  deckName?: string;
  timer: Timer;
  /** Where the deck is hosted, if not here: from the command line, or as a presenter gave it. */
  deckUrl: string | null;
  movedBy: { deviceId: string | null; name: string; at: number } | null;
  devices: Device[];
  /** The slides that have ink, on themselves or on a board. */
  inkedSlides: number[];
  /** The number of the current slide's last board that has ink, or 0. */
  lastBoard: number;
  /** How much of the room's limit for ink is used, in whole percent. */
  inkUsed: number;
  runs: Runs;
  /** After a jump: the step that the talk was on before it. */
  returnTo?: number;
}

export interface Audience {
  viewers: number;
  inSync: number;
  /** Viewers that cannot say what they show, such as other protocols' clients. */
  unknown: number;
  /** The page most viewers have open. They are strangers, so a presenter must confirm it. */
  suggestedDeckUrl: string | null;
}

export interface Welcome {
  protocol: number;
  role: Role;
  /** The server's clock. */
  now: number;
  /** Null for viewers, the owner, and keyless presenters on an open server. */
  deviceId: string | null;
  /** Presenters only: the address that an audience can open, when this server has the deck. */
  audienceUrl?: string;
  /** Presenters only: the address of the page for answering and asking. */
  joinUrl?: string;
  /** Remotes only: the served deck with its notes left in, relative to the server's root. */
  previewPath?: string;
}

export type Command = RoomCommand | DeckCommand | ParticipationCommand;

export type RoomCommand =
  | RunCommand
  /** With `from`, the step it was made on, a move that another presenter has just made isn't made twice. */
  | { type: 'advance'; from?: number }
  | { type: 'recede'; from?: number }
  | { type: 'reset' }
  | { type: 'goto'; step: number }
  | { type: 'refresh' }
  | { type: 'cornify' }
  /** Toggles when `on` is left out. */
  | { type: 'blackout'; on?: boolean }
  | { type: 'browsing'; mode: Browsing }
  /** With `slide`, it is ignored once the room has left that slide. */
  | { type: 'zoom'; zoom: Zoom | null; slide?: number }
  | { type: 'media'; playback: Playback | null }
  | { type: 'link'; url: string | null }
  /** Takes the QR code off the stage, or the board, or the poll or question, as Esc does there. */
  | { type: 'uncover'; what: 'link' | 'board' | 'participation' }
  | { type: 'timer'; action: 'start' | 'pause' | 'reset' }
  | { type: 'timer-target'; targetMs: number | null }
  | { type: 'deck-url'; url: string | null }
  | InkCommand
  /** Toggles when `on` and `number` are left out. With `slide`, it is ignored once the room has left that. */
  | { type: 'board'; on?: boolean; number?: number; slide?: number }
  /** Null goes back to the first deck. Without `step`, a deck is entered where it was left. */
  | { type: 'page'; page: string | null; step?: number }
  /**
   * Slides that leave `notes` out keep the notes that the room has for them. Null says that the
   * deck's slides can't be listed. The command is ignored unless `page` matches the state's, and
   * `version` does too, if it is given.
   */
  | { type: 'outline'; slides: Slide[] | null; page?: string; version?: string };

/** What makes a command count once, in time and in order. Over HTTP these are `HEADERS`. */
export interface Delivery {
  key?: string;
  deadline?: number;
  /** The type and the key, with a space between, of a command that must be applied first. */
  after?: string;
}

export interface PointerUpdate {
  id: number;
  /** Null when the pointer is lifted or its owner has left. */
  at: Point | null;
}

export interface ServerEvents extends ParticipationEvents {
  /** First on every connection. */
  welcome(welcome: Welcome): void;
  state(state: LiveState): void;
  /**
   * Always about the sheet on show, and sent after the `state` that leads there. Drop the
   * strokes held on every `welcome` and whenever `state.slide` changes: a slide with ink gets a
   * `keep: 0` update then, and one without gets none.
   */
  ink(update: InkUpdate): void;
  /** Strokes that are being written. Each ends with an `ink` event that has the same id. */
  writing(round: LivePoints[]): void;
  pointers(updates: PointerUpdate[]): void;
  /** For clients that asked for it, over a WebSocket: the link is alive, and when to expect the next. */
  beat(nextInMs: number): void;
  refresh(): void;
  cornify(): void;
  /** A message was refused. With the code `unpaired`, the connection then ends. */
  refused(problem: Problem): void;
  /** Remotes only, on connect and on change. */
  desk(desk: Desk): void;
  /** Remotes only, on connect and on change. */
  outline(slides: Slide[] | null): void;
  /** Remotes only, on connect and on change. */
  audience(audience: Audience): void;
}

type VoterEvents = {
  [Name in keyof VoterMessages]: (
    data: VoterMessages[Name],
    ack: (problem: Problem | null) => void,
  ) => void;
};

export interface ClientEvents extends VoterEvents {
  /** Asks for `questions` events, or for no more. */
  'watch-questions'(on: boolean): void;
  /** The step on this viewer's screen; null when that can't be told. Past the deck's end, the room's step. */
  showing(step: number | null): void;
  point(at: Point | null): void;
  /** Remotes only. Nothing of it is stored: the finished stroke is sent as an `ink` command. */
  write(points: LivePoints): void;
  /** Presenters only: a command as a route takes it, answered with the room's step or a problem. */
  command(message: Delivery & { command: Command }, ack: (answer: number | Problem) => void): void;
}

export interface Handshake {
  room?: string;
  token?: string;
  /** The role wanted. Without a token, only an open server grants it. */
  role?: DeviceRole;
  /** A viewer's own address, without its query and hash. */
  page?: string;
  /** Asks for `beat` events. */
  beats?: boolean;
  /** The client understands `drop` and `at` in an `ink` event. */
  inkEdits?: boolean;
  /** A random id of 16 to 64 characters that the browser keeps, for answering and asking. */
  voter?: string;
  /**
   * The version of the deck that this page was served with, or null if it has none. A page that
   * gives one reloads by itself when the state names another, and isn't in sync until it has.
   */
  version?: string | null;
}

export type ProblemCode =
  | 'invalid'
  | 'unpaired'
  | 'forbidden'
  | 'not-found'
  | 'bad-code'
  | 'too-late'
  | 'limit'
  | 'unavailable';

export interface Problem {
  code: ProblemCode;
  /** One sentence that names the cause. */
  message: string;
  /** Whether the same request may succeed later. */
  retry: boolean;
}

/** The body of `POST /api/devices`, which trades a pairing code for a token. */
export interface PairingClaim {
  code: string;
  name?: string;
  /** Random. Repeating a claim with the same nonce gives the same token, in case the reply was lost. */
  nonce?: string;
  /** The token that this browser held before. That pairing ends, so that a browser has only one. */
  replaces?: string;
}

export interface Paired {
  token: string;
  deviceId: string;
  role: DeviceRole;
  room: string;
}

/** The reply to `POST /api/pairings`. */
export interface Invitation {
  url: string;
  expiresAt: number;
}

export const HEADERS = {
  idempotencyKey: 'Idempotency-Key',
  /** On a command: the server's time after which it must not be applied. */
  deadline: 'Deckhand-Deadline',
  /** On a command: see `Delivery.after`. */
  after: 'Deckhand-After',
  /** On a reply: the server's clock. */
  time: 'Deckhand-Time',
  /** On an error reply: its `ProblemCode`. */
  problem: 'Deckhand-Problem',
} as const;

/** Query parameters that Deckhand adds to a deck's own address. */
export const DECK_PARAMS = {
  /** A pairing code that makes this window the stage. */
  stage: 'deckhand-stage',
  /** A read-only ticket for a copy with notes. */
  copy: 'deckhand-copy',
} as const;
