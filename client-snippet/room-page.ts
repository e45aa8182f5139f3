/** Keeps this tab on the page that the room is on, when the stage follows links within a site. */
import { DECK_PARAMS, type State } from '../protocol/messages.js';
import { navigation, pageParam, type Settings } from './settings.js';
import { recall, remember } from './tab-storage.js';

/** Loads another page because the room has gone there. The new page must not take that for somebody's move. */
export function lead(address: string | URL, addEntry = false): void {
  const url = new URL(address);
  for (const name of ['room', DECK_PARAMS.copy]) {
    const value = pageParam(name);
    if (value) url.searchParams.set(name, value);
  }
  remember('led', '1');
  location[addEntry ? 'assign' : 'replace'](url);
}

export class RoomPage {
  /** True if somebody paged to this page from another file of the same deck. */
  wasPagedTo: boolean;
  /** As `State.page` would name this page. Undefined for the deck that the tab first opened. */
  readonly page: string | undefined;
  /** True if this page was reached with the browser's Back or Forward button. */
  readonly cameBack: boolean;
  private readonly root: URL;
  private readonly home: string;
  private readonly id: string;
  /**
   * Set while the person here has followed a link that the room hasn't. It is the page that the
   * room was on, or true until that is known.
   */
  private strayedFrom: string | true | undefined;
  private isLeaving = false;

  constructor({ tag, server, room }: Settings, isStage: boolean) {
    const { pathname } = location;
    const key = `page ${server.href} ${room}`;
    const [lastId, lastPath, home] = recall(key)?.split(' ') ?? [];
    // Coming back from the browser's cache ends in a reload.
    const how = recall('restored') ? 'back_forward' : navigation()?.type;
    const isLed = recall('led');
    const isLink =
      recall('used') && (isStage || document.referrer) && !pageParam(DECK_PARAMS.stage);
    this.cameBack = how === 'back_forward';
    const byHand = !isLed && how !== 'reload' && (this.cameBack || isLink);

    this.root = 'deckhand' in tag.dataset ? server : new URL('/', location.href);
    const first = tag.dataset.pages?.match(/\S+/)?.[0] ?? '';
    const path = new URL(first, location.href).pathname
      .slice(this.root.pathname.length - 1)
      .replace(/\/(index\.html?|\d+)$/, '/');
    // After a reload the earlier id is kept, because an engine may have put its slide in the path.
    this.id = tag.dataset.page ?? ((how === 'reload' && lastId) || path);
    this.home = ((byHand || isLed || how === 'reload') && home) || this.id;
    this.page = this.id === this.home ? undefined : this.id;
    this.wasPagedTo =
      !!byHand && this.id === lastId && pathname !== lastPath && !!tag.dataset.pages;
    if (byHand && lastId && this.id !== lastId) this.strayedFrom = true;

    remember(key, `${this.id} ${pathname} ${this.home}`);
    for (const flag of ['led', 'used', 'restored']) remember(flag, '');
    for (const type of ['pointerdown', 'keydown', 'wheel']) {
      addEventListener(type, () => remember('used', '1'), {
        capture: true,
        passive: true,
        once: true,
      });
    }
    addEventListener('pageshow', ({ persisted }) => {
      if (!persisted || recall(key) === `${this.id} ${pathname} ${this.home}`) return;
      remember('restored', '1');
      location.reload();
    });
  }

  isRooms({ page }: State): boolean {
    return (page ?? this.home) === this.id;
  }

  /** Goes where the room is, unless the person here went elsewhere. Returns whether they did. */
  follow(state: State, isStage: boolean): boolean {
    const wanted = state.page ?? this.home;
    if (this.strayedFrom === true) this.strayedFrom = wanted;
    if (this.strayedFrom !== wanted || wanted === this.id) this.strayedFrom = undefined;
    if (this.strayedFrom || wanted === this.id || this.isLeaving) return !!this.strayedFrom;
    this.isLeaving = true;
    // The stage's Back button then returns to the first deck.
    lead(new URL(`.${wanted}`, this.root), isStage && !this.page);
    return false;
  }

  rejoin(): void {
    this.strayedFrom = undefined;
  }
}
