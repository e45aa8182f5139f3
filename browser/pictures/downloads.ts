/** Fetches pictures and text for the steps near the one on show, and forgets the others. */
import { contentName, pictureName, type Picture } from '../../protocol/pdf-deck.js';

/** After each failure in a row, a step is left alone for longer. */
const RETRY_MS = [1_000, 1_000, 2_000, 4_000];
const LONGEST_RETRY_MS = 8_000;
/** What has arrived is kept for this many steps each way. */
const KEPT_STEPS = 2;

export interface Loaded {
  picture: Picture;
  image: HTMLImageElement;
}

export class Downloads<Content> {
  private loaded: Loaded[] = [];
  private loading: Loaded | undefined;
  private readonly contents = new Map<number, Content>();
  private readonly contentRequests = new Map<number, AbortController>();
  private readonly failures = new Map<number, { count: number; retryAt: number }>();

  constructor(
    readonly folder: string,
    private readonly arrived: () => void,
  ) {}

  /** The largest whole picture of a step so far. */
  whole(step: number): Loaded | undefined {
    return this.loaded
      .filter(({ picture }) => picture.step === step && !picture.tile)
      .sort((a, b) => b.picture.size - a.picture.size)[0];
  }

  tile(wanted: Picture): Loaded | undefined {
    return this.loaded.find(({ picture }) => pictureName(picture) === pictureName(wanted));
  }

  content(step: number): Content | undefined {
    return this.contents.get(step);
  }

  /**
   * `pictures` are in order of urgency, and come one at a time: a browser has six connections to a
   * server, and a swipe on the remote must not wait for one behind its previews' pictures.
   */
  want(pictures: Picture[]): void {
    this.forgetAllBut(pictures);
    const due = pictures.filter(
      ({ step }) => performance.now() >= (this.failures.get(step)?.retryAt ?? 0),
    );
    for (const { step } of due) {
      if (!this.contents.has(step) && !this.contentRequests.has(step)) void this.fetchContent(step);
    }
    const missing = due.find((picture) =>
      picture.tile
        ? !this.tile(picture)
        : (this.whole(picture.step)?.picture.size ?? 0) < picture.size,
    );
    const nameOf = (picture?: Picture) => picture && pictureName(picture);
    if (nameOf(missing) !== nameOf(this.loading?.picture)) {
      this.loading?.image.removeAttribute('src');
      this.loading = missing && this.load(missing);
    }
  }

  private forgetAllBut(pictures: Picture[]): void {
    const names = pictures.map(pictureName);
    const isNear = (step: number) => Math.abs(step - (pictures[0]?.step ?? NaN)) <= KEPT_STEPS;
    this.loaded = this.loaded.filter(({ picture }) =>
      picture.tile ? names.includes(pictureName(picture)) : isNear(picture.step),
    );
    for (const [step, request] of this.contentRequests) if (!isNear(step)) request.abort();
    for (const byStep of [this.contents, this.failures]) {
      for (const step of byStep.keys()) if (!isNear(step)) byStep.delete(step);
    }
  }

  private load(picture: Picture): Loaded {
    const image = Object.assign(new Image(), { alt: '', decoding: 'sync', draggable: false });
    const entry = { picture, image };
    const settle = ({ type }: Event) => {
      if (this.loading !== entry) return;
      this.loading = undefined;
      if (type !== 'load') return this.fail(picture.step);
      // It is decoded now, so that turning to it takes no time.
      image.decode().catch(() => undefined);
      this.loaded.push(entry);
      this.arrived();
    };
    for (const type of ['load', 'error']) image.addEventListener(type, settle);
    image.src = this.folder + pictureName(picture);
    return entry;
  }

  private async fetchContent(step: number): Promise<void> {
    const request = new AbortController();
    this.contentRequests.set(step, request);
    try {
      const response = await fetch(this.folder + contentName(step), { signal: request.signal });
      if (!response.ok) throw new Error(response.statusText);
      this.contents.set(step, (await response.json()) as Content);
    } catch {
      if (!request.signal.aborted) this.fail(step);
    }
    this.contentRequests.delete(step);
    if (this.contents.has(step)) this.arrived();
  }

  private fail(step: number): void {
    const { count = 0 } = this.failures.get(step) ?? {};
    const retryAt = performance.now() + (RETRY_MS[count] ?? LONGEST_RETRY_MS);
    this.failures.set(step, { count: count + 1, retryAt });
  }
}
