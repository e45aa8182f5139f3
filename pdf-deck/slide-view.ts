/** What is on screen: a step's picture, with its text, links and clips over it. */
import type { DeckData, PageContent, PageLink, Picture } from '../protocol/pdf-deck.js';
import { positionOf } from '../protocol/steps.js';
import { ClipLayer } from './clip-layer.js';
import { Downloads, type Loaded } from './downloads.js';
import { create, place, setChildren } from './elements.js';
import { density, sizeFor, tilesFor } from './sharpness.js';

/** From the step on show: what is fetched in advance. */
const NEAR = [1, 2, -1];
/** Nothing tells a page that it has been magnified, so it checks this often. */
const LOOK_MS = 200;
const LINES_PER_SLIDE = 22;

function placeTile({ image, picture: { tile } }: Loaded): HTMLElement {
  const { grid = 1, column = 0, row = 0 } = tile ?? {};
  return place(image, { x: column / grid, y: row / grid, width: 1 / grid, height: 1 / grid });
}

function linkFor({ box, label, href }: PageLink): HTMLElement {
  const link = create('a', { href, draggable: false });
  link.setAttribute('aria-label', label);
  if (!href.startsWith('#'))
    Object.assign(link, { target: '_blank', rel: 'noreferrer', title: href });
  return place(link, box);
}

export class SlideView {
  step = 1;
  readonly screen = create('main');
  readonly slide = create('section', { className: 'slide' });
  private readonly picture = create('div');
  private readonly tiles = create('div');
  private readonly text = create('div', { className: 'text' });
  private readonly links = create('div');
  private readonly clips = new ClipLayer();
  private downloads: Downloads;
  private written: { step?: number; content?: PageContent } = {};

  constructor(public data: DeckData) {
    const update = () => this.update();
    this.downloads = new Downloads(data.version, update);
    this.text.setAttribute('aria-live', 'polite');
    this.slide.append(this.picture, this.tiles, this.text, this.links, this.clips.element);
    this.screen.append(this.slide);
    document.body.prepend(this.screen);
    addEventListener('resize', update);
    setInterval(update, LOOK_MS);
  }

  show(step: number): void {
    this.step = step;
    this.update();
  }

  /** Takes a new version of the deck. Nothing is drawn until the next step has been chosen. */
  replace(data: DeckData): void {
    this.data = data;
    this.downloads = new Downloads(data.version, () => this.update());
    this.written = {};
  }

  private widthOf(ratio: number): number {
    return Math.min(this.screen.clientWidth, this.screen.clientHeight * ratio);
  }

  private update(): void {
    const { step, slide, downloads } = this;
    const ratio = this.data.ratios[step - 1] ?? 1;
    const width = this.widthOf(ratio);
    Object.assign(slide.style, {
      width: `${width}px`,
      height: `${width / ratio}px`,
      fontSize: `${width / ratio / LINES_PER_SLIDE}px`,
    });

    const box = slide.getBoundingClientRect();
    const pixels = box.width * density() * (window.visualViewport?.scale ?? 1);
    const tiles = tilesFor(step, ratio, pixels, box);
    // Under tiles, which are sharper still, the picture that fits the screen will do.
    const whole = tiles.length > 0 ? this.fitting(step) : [{ step, size: sizeFor(ratio, pixels) }];
    downloads.want([...whole, ...tiles, ...NEAR.flatMap((offset) => this.fitting(step + offset))]);

    // Until the picture arrives, the one before stays. After a while, the step's text covers that.
    const shown = downloads.whole(step);
    if (shown) setChildren(this.picture, [shown.image]);
    if (slide.getAttribute('aria-busy') !== `${!shown}`)
      slide.setAttribute('aria-busy', `${!shown}`);
    setChildren(this.tiles, tiles.flatMap((tile) => downloads.tile(tile) ?? []).map(placeTile));
    this.write(downloads.content(step));
  }

  private fitting(step: number): Picture[] {
    const ratio = this.data.ratios[step - 1];
    return ratio ? [{ step, size: sizeFor(ratio, this.widthOf(ratio) * density()) }] : [];
  }

  private write(content: PageContent | undefined): void {
    const { step, written } = this;
    if (written.step === step && written.content === content) return;
    this.written = { step, content };
    const { slides } = this.data;
    const { index } = positionOf(slides, step);
    const position = `Slide ${index + 1} of ${slides.length}`;
    const title = slides[index]?.title || position;
    const lines = content?.lines.filter((line) => line !== title) ?? [];
    this.slide.setAttribute('aria-label', position);
    setChildren(this.text, [
      create('h1', { textContent: title, dir: 'auto' }),
      ...lines.map((line) => create('p', { textContent: line, dir: 'auto' })),
    ]);
    setChildren(this.links, content?.links.map(linkFor) ?? []);
    this.clips.show(content?.clips ?? [], index, this.data);
  }
}
