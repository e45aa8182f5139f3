/**
 * The rehearsal service: opens decks in a browser that is installed on this machine. It is given
 * addresses, and knows nothing of rooms or of what its readings are used for.
 */
import type { Browser, Page } from 'playwright-core';
import { pageByKey, type Walk } from './by-key.js';
import { closeBrowser, launchFirst, startBrowser, type ChromeOptions } from './chrome.js';
import type { LoopbackSite } from './loopback-site.js';
import { SteppedDeck } from './stepped-deck.js';
import { Tab, type Address } from './tab.js';

export type { Address, ChromeOptions, Tab, Walk };

export interface WalkOptions {
  /** With a known engine the first key that works is trusted. With any other, keys are compared. */
  isKnownEngine: boolean;
  /** Called with the number of the step on screen. It starts again at 1 if another key is tried. */
  onStep(step: number): void;
}

export class RehearsalBrowser {
  private constructor(private readonly browser: Browser) {}

  /**
   * Resolves to the reason, as a clause, if no browser is found or none starts. Rejects with a
   * `SetupError` instead if the user named the browser.
   */
  static async start(options: ChromeOptions): Promise<RehearsalBrowser | string> {
    const browser = await startBrowser(options);
    return typeof browser === 'string' ? browser : new RehearsalBrowser(browser);
  }

  /** Starts it at low priority, for work during a talk. It never rejects. */
  static startInBackground(options: ChromeOptions): Promise<RehearsalBrowser | string> {
    return RehearsalBrowser.tryToStart(options, { isBackground: true });
  }

  /** Like `start`, but it never rejects. */
  static async tryToStart(
    options: ChromeOptions,
    priority: { isBackground: boolean },
  ): Promise<RehearsalBrowser | string> {
    const browser = await launchFirst(options, priority);
    return typeof browser === 'string' ? browser : new RehearsalBrowser(browser);
  }

  /** Opens a served deck, so that it can be put on any of the room's steps. */
  openStepped(site: LoopbackSite, pixelRatio?: number): Promise<SteppedDeck> {
    return SteppedDeck.open(this.browser, site, pixelRatio);
  }

  /** A tab for a deck, with storage of its own. `tab.open()` loads the deck. */
  newTab(address: Address): Promise<Tab> {
    return Tab.create(this.browser, address);
  }

  /** Opens a deck, pages to its end by its own keys, and reads the screen at each step. */
  walk(address: Address, { isKnownEngine, onStep }: WalkOptions): Promise<Walk> {
    return pageByKey(() => this.newTab(address), isKnownEngine, onStep);
  }

  /** An empty page, for work that needs a browser and no deck. */
  newBlankPage(): Promise<Page> {
    return this.browser.newPage();
  }

  /** Closes all its tabs too. It never rejects, and doesn't wait long for a browser that is stuck. */
  close(): Promise<void> {
    return closeBrowser(this.browser);
  }
}
