/** Fetches pictures and text for the steps near the one on show, and forgets the others. */
import {
  contentName,
  folderOf,
  pictureName,
  type PageContent,
  type Picture,
} from '../protocol/pdf-deck.js';

const RETRY_MS = 1_000;

export interface Loaded {
  picture: Picture;
  image: HTMLImageElement;
}

export class Downloads {
  private loaded: Loaded[] = [];
  private loading: Loaded | undefined;
  private readonly contents = new Map<number, PageContent | undefined>();
  private restUntil = 0;
  private readonly folder: string;

  constructor(
    version: string,
    private readonly arrived: () => void,
  ) {
    this.folder = folderOf(version);
  }

  /** The largest whole picture of a step so far. */
  whole(step: number): Loaded | undefined {
    return this.loaded
      .filter(({ picture }) => picture.step === step && !picture.tile)
      .sort((a, b) => b.picture.size - a.picture.size)[0];
  }

  tile(wanted: Picture): Loaded | undefined {
    return this.loaded.find(({ picture }) => pictureName(picture) === pictureName(wanted));
  }

  content(step: number): PageContent | undefined {
    return this.contents.get(step);
  }

  /**
   * `pictures` are in order of urgency, and come one at a time: a browser has six connections to a
   * server, and a swipe on the remote must not wait for one behind its previews' pictures.
   */
  want(pictures: Picture[]): void {
    const steps = new Set(pictures.map(({ step }) => step));
    const names = pictures.map(pictureName);
    this.loaded = this.loaded.filter(({ picture }) =>
      picture.tile ? names.includes(pictureName(picture)) : steps.has(picture.step),
    );
    for (const step of this.contents.keys()) if (!steps.has(step)) this.contents.delete(step);
    if (performance.now() < this.restUntil) return;

    const missing = pictures.find((picture) =>
      picture.tile
        ? !this.tile(picture)
        : (this.whole(picture.step)?.picture.size ?? 0) < picture.size,
    );
    const nameOf = (picture?: Picture) => picture && pictureName(picture);
    if (nameOf(missing) !== nameOf(this.loading?.picture)) {
      this.loading?.image.removeAttribute('src');
      this.loading = missing && this.load(missing);
    }
    for (const step of steps) if (!this.contents.has(step)) void this.fetchContent(step);
  }

  private load(picture: Picture): Loaded {
    const image = Object.assign(new Image(), { alt: '', decoding: 'sync' });
    const entry = { picture, image };
    const settle = ({ type }: Event) => {
      if (this.loading !== entry) return;
      this.loading = undefined;
      if (type !== 'load') return this.rest();
      // Now, so that turning to it takes no time.
      image.decode().catch(() => undefined);
      this.loaded.push(entry);
      this.arrived();
    };
    for (const type of ['load', 'error']) image.addEventListener(type, settle);
    image.src = this.folder + pictureName(picture);
    return entry;
  }

  private async fetchContent(step: number): Promise<void> {
    this.contents.set(step, undefined);
    try {
      const response = await fetch(this.folder + contentName(step));
      this.contents.set(step, (await response.json()) as PageContent);
      this.arrived();
    } catch {
      this.contents.delete(step);
      this.rest();
    }
  }

  private rest(): void {
    this.restUntil = performance.now() + RETRY_MS;
  }
}
