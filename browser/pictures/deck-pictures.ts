import type { State } from '../../protocol/messages.js';
import { PICTURES_PATH, type PictureIndex } from '../../protocol/pictures.js';
import type { Api } from '../api.js';
import { Store } from '../store.js';

/** Each pause is randomly lengthened by up to 100%, so that a hall doesn't ask all at once. */
const ASK_AGAIN_MS = { failed: 1_000, waiting: 1_500, addressUnknown: 10_000 };
const TIMEOUT_MS = 15_000;

const editionOf = ({ deck }: State) => `${deck?.id} ${deck?.version}`;

/** Says which pictures there are of the deck and version that the room is on. Undefined until that is known. */
export class DeckPictures extends Store<PictureIndex | undefined> {
  private state: State | undefined;
  private requests = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly api: Api) {
    super(undefined);
  }

  /** Call it with every state. */
  follow(state: State): void {
    const before = this.state;
    this.state = state;
    if (before && editionOf(before) === editionOf(state)) return;
    // A request may have gone out before the first state came, to save a round trip.
    const isFirstAnswerGood = !before && this.requests > 0 && !this.isOutdated(this.value);
    if (isFirstAnswerGood) return;
    this.set(undefined);
    void this.load();
  }

  async load(): Promise<void> {
    const request = ++this.requests;
    clearTimeout(this.timer);
    const index = await this.fetchIndex().catch(() => undefined);
    if (request !== this.requests) return;
    if (!index || this.isOutdated(index)) return this.askAgain(ASK_AGAIN_MS.failed);
    if (JSON.stringify(index) !== JSON.stringify(this.value)) this.set(index);
    if (index.status === 'waiting') this.askAgain(ASK_AGAIN_MS.waiting);
    else if (index.status === 'none' && !index.deckUrl) this.askAgain(ASK_AGAIN_MS.addressUnknown);
  }

  private async fetchIndex(): Promise<PictureIndex | undefined> {
    const url = new URL(PICTURES_PATH, this.api.server);
    url.searchParams.set('room', this.api.room);
    const abort = new AbortController();
    setTimeout(() => abort.abort(), TIMEOUT_MS);
    const response = await fetch(url, { cache: 'no-store', signal: abort.signal });
    return response.ok ? response.json() : undefined;
  }

  /** A cluster's servers notice a save at slightly different times. */
  private isOutdated(index: PictureIndex | undefined): boolean {
    const wanted = this.state?.deck?.version;
    return Boolean(wanted && index && 'version' in index && index.version !== wanted);
  }

  private askAgain(pauseMs: number): void {
    this.timer = setTimeout(() => void this.load(), pauseMs * (1 + Math.random()));
  }
}

/** The pictures, if there are any of the page that the room is on. */
export function availablePictures(index: PictureIndex | undefined, state: State | undefined) {
  return index && 'folder' in index && state && !state.page ? index : undefined;
}
