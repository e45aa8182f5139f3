/** What is on screen: a step's picture, with its text, links and clips over it. */
import { create, setChildren } from '../browser/pictures/elements.js';
import { RECHECK_MS, PictureView, type Fit } from '../browser/pictures/picture-view.js';
import { folderOf, SIZES, type DeckData, type PageContent } from '../protocol/pdf-deck.js';
import { positionOf } from '../protocol/steps.js';
import { ClipLayer } from './clip-layer.js';

/** The steps that are fetched in advance, relative to the one on show. */
const NEAR = [1, 2, -1];
const LINES_PER_SLIDE = 22;

export class SlideView {
  step = 1;
  readonly screen = create('main');
  readonly slide = create('section', { className: 'slide' });
  private readonly picture = new PictureView<PageContent>(() => this.update());
  private readonly text = create('div', { className: 'text' });
  private readonly clips = new ClipLayer();
  private written: { step?: number; content?: PageContent } = {};

  constructor(public data: DeckData) {
    const update = () => this.update();
    this.text.setAttribute('aria-live', 'polite');
    this.slide.append(this.text, this.picture.element, this.clips.element);
    this.screen.append(this.slide);
    document.body.prepend(this.screen);
    addEventListener('resize', update);
    setInterval(update, RECHECK_MS);
  }

  show(step: number): void {
    this.step = step;
    this.update();
  }

  /** Takes a new version of the deck. Nothing is drawn until the next step has been chosen. */
  replace(data: DeckData): void {
    this.data = data;
    this.written = {};
  }

  private fitOf(step: number): Fit {
    const ratio = this.data.ratios[step - 1] ?? 1;
    const width = Math.min(this.screen.clientWidth, this.screen.clientHeight * ratio);
    return { step, ratio, width };
  }

  private update(): void {
    const { step, slide, data } = this;
    const fit = this.fitOf(step);
    const height = fit.width / fit.ratio;
    Object.assign(slide.style, {
      width: `${fit.width}px`,
      height: `${height}px`,
      fontSize: `${height / LINES_PER_SLIDE}px`,
    });

    const near = NEAR.map((offset) => step + offset).filter((next) => data.ratios[next - 1]);
    const { hasPicture, content } = this.picture.show(
      { folder: folderOf(data.version), sizes: SIZES, hasTiles: true },
      fit,
      near.map((next) => this.fitOf(next)),
    );
    // When the picture is late, the styles cover the one before with the step's text.
    if (slide.getAttribute('aria-busy') !== `${!hasPicture}`)
      slide.setAttribute('aria-busy', `${!hasPicture}`);
    this.write(content);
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
    this.clips.show(content?.clips ?? [], index, this.data);
  }
}
