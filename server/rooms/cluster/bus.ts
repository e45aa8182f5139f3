import type { LivePoints } from '../../../protocol/ink.js';
import type { PointerUpdate } from '../../../protocol/messages.js';
import type { PictureMessage } from '../../common/deck-steps.js';
import type { Change } from '../room/apply.js';
import type { Room } from '../room/room.js';

export interface Headcount {
  viewers: number;
  unknown: number;
  /** How many show `step`. */
  inSync: number;
  step: number;
  /** The page that most viewers have open, and how many do. */
  page: [url: string, viewers: number] | null;
  /** The ids of the paired devices that are connected. */
  devices?: string[];
}

export interface BusMessages {
  room: {
    room: Omit<Room, 'outline' | 'ink' | 'places' | 'otherDecks' | 'earlierRuns'>;
    /** The stamp of the copy it replaced; null if what is left out changed too. */
    follows: string | null;
    cause: Change['type'] | undefined;
  };
  pointers: { room: string; updates: PointerUpdate[] };
  writing: { room: string; points: LivePoints; sender: number };
  /** The room's journal has new lines. */
  participation: { room: string };
  /** The voter of each of one server's viewers, sent each second while the room has a poll. */
  voters: { server: string; room: string; voters: string[] };
  /** All of one server's rooms. */
  headcounts: { server: string; rooms: [name: string, count: Headcount][] };
  pictures: PictureMessage;
  multiplex: { socketId: string };
  /** A server that has just started asks for the talks' last states. */
  'multiplex-wanted': null;
  'multiplex-known': { change: { socketId: string }; at: number }[];
}

/** Carries news to the other servers. Messages can be lost, so nothing may depend on one alone. */
export interface Bus {
  publish<Kind extends keyof BusMessages>(kind: Kind, message: BusMessages[Kind]): void;
  on<Kind extends keyof BusMessages>(kind: Kind, hear: (message: BusMessages[Kind]) => void): void;
}
