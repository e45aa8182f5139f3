/** Takes the picture and the text of any step of an HTML deck, in a browser of its own. */
import type { Page } from 'playwright-core';
import type { Slide } from '../../../protocol/messages.js';
import type { StepContent } from '../../../protocol/pictures.js';
import { positionOf } from '../../../protocol/steps.js';
import { HangError, within } from '../rehearsal/deadline.js';
import type { Reading } from '../rehearsal/in-page/readings.js';
import type { RehearsalBrowser } from '../rehearsal/index.js';
import type { LoopbackSite } from '../rehearsal/loopback-site.js';
import type { SteppedDeck } from '../rehearsal/stepped-deck.js';
import { RATIO, SIZES } from './sizes.js';

/** A photograph is given a lower quality until it fits this, which is 52 kB at a phone's size. */
const MOST_BYTES_PER_PIXEL = 0.1;
const QUALITIES = [0.8, 0.6, 0.4, 0.2, 0.05];
const ENCODE_MS = 30_000;
/** What is drawn on a canvas leaves no trace in the page, so its screenshots are compared instead. */
const CANVAS_MS = 2_000;
const MOST_RESTLESS_CANVASES = 2;

export interface Shot {
  /** WebP, by size. */
  pictures: Map<number, Buffer>;
  content: StepContent;
  /** The number of steps of each slide, as the deck now has them. */
  slides: number[] | null;
  /** A summary of the screen, which is equal for two steps that show the same thing. */
  screen: string;
  /** Whether something that the deck has asked another site for did not arrive. */
  hasMissedFiles: boolean;
}

const stepsOf = (slides: Slide[] | null) => slides && slides.map(({ steps }) => steps);

export class Camera {
  private deck: SteppedDeck | undefined;
  private encoder: Promise<Page> | undefined;
  private restlessCanvases = 0;

  constructor(
    private readonly browser: RehearsalBrowser,
    private readonly site: LoopbackSite,
  ) {}

  /** Resolves to the number of steps of each slide, or to null if they can't be listed. */
  async openDeck(): Promise<number[] | null> {
    return stepsOf((await this.openedDeck()).slides);
  }

  /** After a `HangError` the deck is opened afresh for the next step. */
  async take(step: number): Promise<Shot> {
    try {
      const deck = await this.openedDeck();
      const { box, reading } = await deck.show(step);
      const screenshot = await this.screenshotAtRest(deck, reading);
      const [pictures, text] = await Promise.all([this.encode(screenshot), deck.text()]);
      const { slides } = deck;
      const index = slides ? positionOf(slides, step).index : step - 1;
      const heading = text.blocks.find((block) => block.type === 'heading');
      const title = slides?.[index]?.title || heading?.spans.map(({ text }) => text).join('') || '';
      return {
        pictures,
        content: { slide: index + 1, title, ratio: RATIO, box, ...text },
        slides: stepsOf(slides),
        screen: JSON.stringify([reading.text, reading.pictures]),
        hasMissedFiles: deck.tab.traffic.hasMissedFiles,
      };
    } catch (error) {
      if (error instanceof HangError) await this.deck?.close();
      this.deck = undefined;
      throw error;
    }
  }

  close(): Promise<void> {
    return this.browser.close();
  }

  private async openedDeck(): Promise<SteppedDeck> {
    return (this.deck ??= await this.browser.openStepped(this.site));
  }

  private async screenshotAtRest({ tab }: SteppedDeck, { pictures }: Reading): Promise<string> {
    let screenshot = await tab.screenshot();
    // A canvas that never stops changing is probably a moving background. After a few such steps,
    // the camera stops waiting for it.
    const mayRest = this.restlessCanvases < MOST_RESTLESS_CANVASES;
    if (!pictures.includes('canvas') || !mayRest) return screenshot;
    for (const deadline = Date.now() + CANVAS_MS; Date.now() < deadline;) {
      const before = screenshot;
      screenshot = await tab.screenshot();
      if (screenshot === before) return screenshot;
    }
    this.restlessCanvases++;
    return screenshot;
  }

  /** The browser has a fast encoder. A page of its own keeps this out of the deck's reach. */
  private async encode(screenshot: string): Promise<Map<number, Buffer>> {
    const page = await (this.encoder ??= this.browser.newBlankPage());
    const job = { screenshot, sizes: SIZES, qualities: QUALITIES, limit: MOST_BYTES_PER_PIXEL };
    const pictures = await within(ENCODE_MS, page.evaluate(encodeInPage, job));
    return new Map(pictures.map(([size, base64]) => [size, Buffer.from(base64, 'base64')]));
  }
}

interface Encoding {
  screenshot: string;
  sizes: number[];
  qualities: number[];
  limit: number;
}

/** Runs in the browser. Pictures go in and out as base64. */
async function encodeInPage({ screenshot, sizes, qualities, limit }: Encoding) {
  const image = new Image();
  image.src = `data:image/png;base64,${screenshot}`;
  await image.decode();
  return sizes.map((width): [size: number, base64: string] => {
    const height = Math.round((width * image.height) / image.width);
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    const context = canvas.getContext('2d', { alpha: false, willReadFrequently: true });
    if (context) context.imageSmoothingQuality = 'high';
    context?.drawImage(image, 0, 0, width, height);
    let base64 = '';
    for (const quality of qualities) {
      base64 = canvas.toDataURL('image/webp', quality).replace(/^.*?,/, '');
      if (base64.length * 0.75 <= limit * width * height) break;
    }
    return [width, base64];
  });
}
