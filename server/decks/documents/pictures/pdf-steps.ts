/** One version of a document as a list of steps, whose pictures are drawn when they are needed. */
import {
  contentName,
  GRIDS,
  pictureName,
  SIZES,
  TILE_SIZE,
  type Picture,
} from '../../../../protocol/pdf-deck.js';
import type { StepContent } from '../../../../protocol/pictures.js';
import { positionOf } from '../../../../protocol/steps.js';
import type { Asker, DeckSteps, StepFile, StepsIndex } from '../../../common/deck-steps.js';
import { ProblemError } from '../../../common/errors.js';
import { PictureQueue, type QueueListener } from '../../pictures/queue.js';
import { contentOf } from '../deck-page.js';
import type { Page } from '../pages.js';
import type { Presentation } from '../presentation.js';
import { blocksOf } from './blocks.js';
import { pdfPictureSource } from './pdf-source.js';
import { placeholderFor } from './placeholder.js';

/** A tile that can't be drawn is transparent, so that the whole picture shows through it. */
const EMPTY_TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

export class PdfSteps implements DeckSteps {
  readonly queue: PictureQueue;

  constructor(
    private readonly presentation: Presentation,
    listener: QueueListener,
  ) {
    const { steps, renderers } = presentation;
    this.queue = new PictureQueue(pdfPictureSource(steps, renderers), listener);
  }

  /** The pictures' own version is not enough, since a step's content has its slide's title too. */
  get key(): string {
    return this.presentation.fingerprint;
  }

  index(): StepsIndex {
    const { steps, slides } = this.presentation;
    return {
      status: 'ready',
      sizes: [...SIZES],
      hasTiles: true,
      ratio: steps[0]?.ratio ?? 1,
      slides: slides.map(({ steps }) => steps),
    };
  }

  async file(name: string, asker: Asker): Promise<StepFile | undefined> {
    const step = parseInt(name);
    const page = this.presentation.steps[step - 1];
    if (!page) return undefined;
    if (name === contentName(step)) {
      const bytes = Buffer.from(JSON.stringify(this.content(step, page)));
      return { bytes, type: 'application/json' };
    }
    const picture = pictureNamed(name);
    if (!picture) return undefined;
    const bytes = await this.queue.picture(picture, asker);
    if (bytes) return { bytes, type: 'image/webp' };
    // A page would go on showing a placeholder, whereas after an error it asks again.
    if (this.queue.isClosed || asker.signal.aborted) {
      throw new ProblemError('unavailable', 'That picture has not been drawn.');
    }
    const svg = picture.tile ? EMPTY_TILE : placeholderFor(page);
    return { bytes: Buffer.from(svg), type: 'image/svg+xml', isPlaceholder: true };
  }

  private content(step: number, page: Page): StepContent {
    const { steps, slides, clips, language } = this.presentation;
    const { index } = positionOf(slides, step);
    return {
      slide: index + 1,
      title: slides[index]?.title ?? '',
      ratio: page.ratio,
      box: { x: 0, y: 0, width: 1, height: 1 },
      blocks: blocksOf(page),
      links: contentOf(page, steps).links,
      ...(clips.byStep[step - 1]?.length && { isInteractive: true }),
      ...(language && { language }),
    };
  }
}

/** Only the listed sizes and tiles exist, each under one name. */
function pictureNamed(name: string): Picture | undefined {
  const [step = 0, first = 0, column, row = 0] = name.match(/\d+/g)?.map(Number) ?? [];
  const tile = column === undefined ? undefined : { grid: first, column, row };
  const exists = tile
    ? GRIDS.some((grid) => grid === tile.grid && tile.column < grid && tile.row < grid)
    : SIZES.some((size) => size === first);
  const picture = { step, size: tile ? TILE_SIZE : first, tile };
  return exists && pictureName(picture) === name ? picture : undefined;
}
