/** What travels between the command and its start page. */
import type { DeckListing } from './decks.js';
import type { DeviceRole } from './messages.js';

/** What Deckhand runs on, as far as reaching it from a phone goes. */
export type System = 'mac' | 'windows' | 'linux' | 'wsl' | 'container';

/** What gave the links their address: Deckhand's own choice, or the option of that name. */
export type AddressSource = 'network' | 'host' | 'public-url' | 'tunnel';

export interface OtherAddress {
  address: string;
  /** The network interface's name. */
  via: string;
}

/** Something about the deck that the speaker can decide. */
export interface DeckChoice {
  question: string;
  /** Whether the speaker should look at it before the talk. */
  isUrgent: boolean;
  /** `picture` is a data URL. */
  options: { value: string; label: string; detail?: string; picture?: string | undefined }[];
  chosen: string;
}

export interface ProgrammeStatus {
  /** Only a deck that was added on the start page can be removed there. */
  decks: (DeckListing & { isAdded: boolean })[];
  onShow: string;
  /** The command was given no deck, so the speaker chooses one on the start page. */
  wasStartedEmpty: boolean;
  /** False in a cluster. */
  mayAdd: boolean;
}

export interface NamedPath {
  name: string;
  path: string;
}

/** A folder of the machine that Deckhand runs on. */
export interface FolderListing {
  path: string;
  parent: string | null;
  folders: NamedPath[];
  decks: NamedPath[];
  /** The home folder, its usual folders, and the drives. */
  shortcuts: NamedPath[];
}

export interface StartStatus {
  title: string;
  /** Null unless this server serves the deck. */
  programme: ProgrammeStatus | null;
  /** The server's root as other devices reach it. */
  root: string;
  /** Null once a phone has paired, until another is asked for. */
  pairingUrl: string | null;
  /** Null with no deck. */
  audienceUrl: string | null;
  /** The tag to paste, unless the deck is served with it. */
  tag: string | null;
  warnings: string[];
  /** Whether phones get pictures of the slides, and if not, why. Null with no deck. */
  pictures: string | null;
  choice: DeckChoice | null;
  /** The paths of the files that are served from outside the deck's folder. */
  outsideFiles: readonly string[];
  devices: { name: string; role: DeviceRole; isThisComputer: boolean }[];
  viewers: number;
  /** Set while no other device has got through, once that has lasted too long. */
  unreached: Unreached | null;
}

export interface Unreached {
  system: System;
  source: AddressSource;
  port: number;
  otherAddresses: OtherAddress[];
}
