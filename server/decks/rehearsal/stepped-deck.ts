/**
 * A served deck that can be put on any of the room's steps. The page runs as one of the remote's
 * previews does, so it is moved by a viewer's own driver, but has no socket and no overlays.
 */
import type { Browser } from 'playwright-core';
import type { Slide } from '../../../protocol/messages.js';
import type { Rect } from '../../../protocol/pictures.js';
import { stepOf } from '../../../protocol/steps.js';
import { HangError } from './deadline.js';
import type { Reading, StepText } from './in-page/readings.js';
import type { LoopbackSite } from './loopback-site.js';
import { Tab } from './tab.js';

/** An engine gets 15 s to start, and a deck without a driver is then paged through to be listed. */
const START_MS = 60_000;
const MOVE_MS = 30_000;
/** A number that counts up, or a title that is typed out, can take this long. */
const REST_MS = 2_500;

export class SteppedDeck {
  /** Null if they can't be listed. */
  slides: Slide[] | null = null;

  private constructor(
    readonly tab: Tab,
    private readonly root: string,
  ) {}

  /** This and the other methods reject with a `HangError` if the deck stops answering. */
  static async open(
    browser: Browser,
    { deckUrl, root }: LoopbackSite,
    pixelRatio?: number,
  ): Promise<SteppedDeck> {
    const deck = new SteppedDeck(
      await Tab.create(browser, { url: deckUrl, isPreview: true, pixelRatio }),
      root,
    );
    try {
      await deck.tab.open();
      deck.slides = await until(START_MS, () => deck.tab.ask('slides'));
      return deck;
    } catch (error) {
      await deck.close();
      throw error;
    }
  }

  /** Resolves once the step is at rest. `box` is the slide's own, within the window. */
  async show(step: number): Promise<{ box: Rect; reading: Reading }> {
    const { tab } = this;
    const { slides } = await until(MOVE_MS, () => tab.ask('show', step));
    this.slides = slides ?? this.slides;
    const reading = await tab.read(REST_MS);
    return { box: await tab.ask('slideBox'), reading };
  }

  /** The text and the links that are on screen. */
  text(): Promise<StepText> {
    const slides = this.slides ?? [];
    const stepsById = slides.flatMap(({ id }, index): [string, number][] =>
      id ? [[id, stepOf(slides, { index, build: 0 })]] : [],
    );
    return this.tab.ask('stepText', { root: this.root, stepsById });
  }

  close(): Promise<void> {
    return this.tab.close();
  }
}

/** Each question waits a little in the page, and gives undefined if there is no answer yet. */
async function until<Value>(ms: number, ask: () => Promise<Value | undefined>): Promise<Value> {
  for (const deadline = Date.now() + ms; Date.now() < deadline;) {
    const answer = await ask();
    if (answer !== undefined) return answer;
  }
  throw new HangError();
}
