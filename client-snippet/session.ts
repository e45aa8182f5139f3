import type { Api } from '../browser/api.js';
import { Link } from '../browser/link.js';
import { voterId } from '../browser/participation/voter.js';
import type { State } from '../protocol/messages.js';
import type { Deck } from './deck/deck.js';
import { loadEffects } from './effects.js';
import { Follower } from './follower.js';
import { interceptKeys } from './keys.js';
import { load } from './load.js';
import { warn } from './log.js';
import { Layer } from './overlays/layer.js';
import { loadParticipation } from './participation/loader.js';
import type { RoleController, SessionView } from './role.js';
import type { RoomPage } from './room-page.js';
import { keepScreenAwake } from './wake-lock.js';

declare global {
  interface Window {
    cornify_add?: () => void;
  }
}

const PASSIVE_WATCH_MS = 500;

/** This window's place in a room: the link, the deck, and the role that joins the two. */
export class DeckSession implements SessionView {
  readonly layer = new Layer();
  connected = false;
  /** Until the engine is ready there is none. */
  follower: Follower | undefined;
  link!: Link;
  role!: RoleController;
  private updateEffects!: () => void;
  private updateParticipation!: () => void;
  /** An engine's own presenter or print view has left the room, and is as it was without us. */
  left = false;
  /** The version of the deck whose states this page follows: its own, unless a reload didn't help. */
  followedVersion: string | undefined;
  /** The room's state when it was last on that version. */
  private lastState: State | undefined;
  private isLoadingVersion = false;

  constructor(
    readonly api: Api,
    readonly roomPage: RoomPage,
    /** The version of the deck that this page has. Only a served page has one. */
    public version: string | undefined,
  ) {
    this.followedVersion = version;
    // Before any driver listens, however long the role takes to load.
    interceptKeys((event) => !!this.follower && !this.left && this.role.takesKey(event));
  }

  /**
   * The steps of another page or version mean nothing here. So there is no state while the room is
   * on another page, and the last one stays while it is on another version.
   */
  get state(): State | undefined {
    const state = this.isOutdated ? this.lastState : this.link.state;
    return state && this.roomPage.isRooms(state) ? state : undefined;
  }

  async run(
    finding: Promise<Deck>,
    stage: RoleController | null,
    makeViewer: () => RoleController,
  ): Promise<void> {
    this.role = stage ?? makeViewer();
    this.connect(makeViewer);
    this.updateEffects = loadEffects(this);
    this.updateParticipation = loadParticipation(this);
    keepScreenAwake();
    this.update();

    const deck = await finding;
    this.follower = new Follower(deck, (cause) => {
      if (cause && !this.left) this.role.moved(cause);
      this.update();
    });
    this.update();
  }

  update(): void {
    if (this.left) return;
    if (this.follower?.deck.passive) return this.leave(this.follower.deck);
    if (this.isOutdated) return void this.loadNewVersion();
    this.lastState = this.link.state;
    if (!this.settlePage()) return;
    // A zoom must be gone before the engine measures its next slide.
    this.updateEffects();
    this.role.update();
    this.updateParticipation();
    this.updateEffects();
  }

  private get isOutdated(): boolean {
    const wanted = this.link.state?.deck?.version;
    return Boolean(wanted && this.followedVersion && wanted !== this.followedVersion);
  }

  private async loadNewVersion(): Promise<void> {
    if (this.isLoadingVersion) return;
    this.isLoadingVersion = true;
    await (await load(this.api.server, 'new-version')).loadNewVersion(this);
    this.isLoadingVersion = false;
    this.update();
  }

  /** Returns false while the deck must stay where somebody has paged it to. */
  private settlePage(): boolean {
    const { roomPage, role, link, follower } = this;
    if (link.state && roomPage.follow(link.state, role.name === 'stage')) role.strayed?.();
    if (!roomPage.wasPagedTo) return true;
    if (!this.connected || !follower?.shown) return false;
    roomPage.wasPagedTo = false;
    if (role.pagedTo) role.pagedTo(follower.shown);
    else role.moved('person');
    return true;
  }

  private leave(deck: Deck): void {
    this.left = true;
    this.connected = false;
    this.link.close();
    this.layer.remove();
    this.role.silence?.lift(true);
    // Slidev goes to its presenter view and back within one page.
    const watch = setInterval(() => {
      if (deck.passive) return;
      clearInterval(watch);
      location.reload();
    }, PASSIVE_WATCH_MS);
  }

  private connect(makeViewer: () => RoleController): void {
    const { api } = this;
    const status = (connected: boolean) => {
      this.connected = connected;
      this.update();
    };
    this.link = new Link(
      api,
      {
        state: () => {
          // If somebody has just paged this deck, that must be noticed before the state moves it.
          this.follower?.check();
          this.update();
        },
        status: (connected) => {
          if (!connected)
            warn(`can’t reach ${api.server.href}, so the deck is on its own for now.`);
          status(connected);
        },
        refused: (problem) => {
          warn(problem.message);
          if (problem.code === 'unpaired' && this.role.unpaired) {
            this.role.unpaired(problem);
            this.role = makeViewer();
            api.token = undefined;
            this.link.reconnect();
          }
          status(false);
        },
      },
      () => ({
        version: this.version ?? null,
        ...(api.token
          ? { role: 'stage' }
          : { page: location.origin + location.pathname, voter: voterId() }),
      }),
    );
    this.link.socket
      .on('refresh', () => location.reload())
      .on('cornify', () => window.cornify_add?.())
      .on('refused', ({ message }) => warn(message));
  }
}
