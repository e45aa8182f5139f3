/** The slide engine for a PDF: it pages through the server's pictures, and brings its own driver. */
import type { Driver } from '../client-snippet/deck/driver.js';
import type { DeckData } from '../protocol/pdf-deck.js';
import { positionOf, stepOf } from '../protocol/steps.js';
import { listenForInput } from './input.js';
import { SlideView } from './slide-view.js';

const dataIn = (page: Document) =>
  JSON.parse(page.getElementById('deck-data')?.textContent ?? '') as DeckData;
const view = new SlideView(dataIn(document));

/** Rejects if the server now has a deck of another kind. */
async function loadSaved(): Promise<string | undefined> {
  const response = await fetch(location.pathname, { cache: 'no-cache' });
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  view.replace(dataIn(page));
  document.title = page.title;
  return page.querySelector<HTMLElement>('script[data-deckhand]')?.dataset.deckhandVersion;
}

function goTo(step: number): void {
  view.show(Math.max(1, Math.min(view.data.ratios.length, step)));
  try {
    history.replaceState(history.state, '', `#${view.step}`);
  } catch {
    // Safari limits how often the address may change.
  }
}

const stepInAddress = () => Number(/^#(\d+)$/.exec(location.hash)?.[1]);

view.show(Math.min(view.data.ratios.length, stepInAddress() || 1));
addEventListener('hashchange', () => stepInAddress() && goTo(stepInAddress()));
listenForInput(view.screen, { moveBy: (steps) => goTo(view.step + steps), goTo });

const driver: Driver = {
  name: 'PDF',
  slides: () => view.data.slides,
  show: (position) => goTo(stepOf(view.data.slides, position)),
  position: () => positionOf(view.data.slides, view.step),
  box: () => view.slide,
  loadSaved,
};
(window.deckhandDrivers ??= []).push(driver);
