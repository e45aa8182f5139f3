import type { Api } from '../browser/api.js';
import type { Link } from '../browser/link.js';
import type { Problem, State } from '../protocol/messages.js';
import type { Cause, Follower } from './follower.js';
import type { Layer } from './overlays/layer.js';
import type { Silence } from './page/silence.js';

/** What this window is to its room: a viewer or the stage. */
export interface RoleController {
  readonly name: 'viewer' | 'stage';
  /** Whether the screen follows the room, rather than showing a step that somebody has paged to. */
  readonly following: boolean;
  /** The speaker has closed the board here, and the room has yet to hear of it. */
  readonly hidesBoard?: boolean;
  /** Mutes the deck's sound. Only a viewer has one. */
  readonly silence?: Silence;
  /** Brings the deck and the role's own controls in line with the session. Safe to repeat. */
  update(): void;
  /** The step on screen changed, and Deckhand didn't move it. */
  moved(cause: Cause): void;
  /** Whether the role has dealt with this key press, which the engine then never sees. */
  takesKey(event: KeyboardEvent): boolean;
  /** Somebody here has paged to this file, from another of the same deck. Without it, `moved` is told. */
  pagedTo?(step: number): void;
  /** Somebody here has followed a link to a page that the room isn't on. Called at every update. */
  strayed?(): void;
  /** The server turned this window's token down. */
  unpaired?(problem: Problem): void;
}

/** The part of the session that its own parts use. Importing the session would make a cycle. */
export interface SessionView {
  readonly api: Api;
  readonly layer: Layer;
  readonly link: Link;
  readonly role: RoleController;
  readonly follower: Follower | undefined;
  readonly connected: boolean;
  readonly state: State | undefined;
}

/** What loading a new version of the deck may change in the session. */
export interface VersionedSession extends SessionView {
  version: string | undefined;
  followedVersion: string | undefined;
}
