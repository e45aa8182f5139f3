import { Api } from '../browser/api.js';
import { PREVIEW_FRAME_NAME } from '../protocol/preview.js';
import { coverIfReloaded } from './cover.js';
import { findDeck } from './deck/find-deck.js';
import { load } from './load.js';
import { stopAutoplay, watchTimers } from './page/autoplay.js';
import { deferRefusedHistoryWrites } from './page/history-limit.js';
import { mendReplacedMethods } from './page/replaced-methods.js';
import { RoomPage } from './room-page.js';
import { DeckSession } from './session.js';
import { pinAddress, readSettings } from './settings.js';
import { mayBeStage } from './stage/token.js';
import { Viewer } from './viewer/viewer.js';

declare global {
  interface Window {
    deckhandStarted?: true;
  }
}

/** Joins this page to its room, once, however many tags it has. */
export function start(tag: HTMLScriptElement): void {
  if (window.deckhandStarted) return;
  window.deckhandStarted = true;
  mendReplacedMethods();
  deferRefusedHistoryWrites();
  watchTimers();
  pinAddress(tag);
  const uncover = coverIfReloaded();
  const run = () => void join(tag, uncover);
  if (document.readyState !== 'loading') run();
  // This comes before `DOMContentLoaded`, on which engines start.
  else document.addEventListener('readystatechange', run, { once: true });
}

async function join(tag: HTMLScriptElement, uncover?: () => void): Promise<void> {
  // The server's rehearsal runs a preview as a page of its own, and the remote runs them in frames.
  const isPreview = window.name.startsWith(PREVIEW_FRAME_NAME);
  if (!isPreview && isInsideDeck(tag)) return;
  const settings = readSettings(tag);
  const { server, room } = settings;
  const deck = findDeck(settings.tag);
  if (isPreview) return (await load(server, 'preview')).runPreview(server, deck, stopAutoplay);

  const session = new DeckSession(
    new Api(server, room),
    new RoomPage(settings, mayBeStage(settings)),
    settings.tag.dataset.deckhandVersion,
  );
  const stage = mayBeStage(settings) && (await load(server, 'stage'));
  const role = stage && (await stage.takeStage(session, settings));
  void session.run(deck, role || null, () => new Viewer(session));
  if (uncover) await (await load(server, 'new-version')).uncoverWhenSettled(session, uncover);
}

/** A chart or demo framed by a slide gets the tag too when it is served, but it is not a deck. */
function isInsideDeck(tag: HTMLScriptElement): boolean {
  if (parent === window) return false;
  try {
    return parent.deckhandStarted === true;
  } catch {
    // The parent has another origin. That may be another site that frames a real deck. But a served
    // page in a sandbox with no origin is a widget on a slide.
    return window.origin === 'null' && 'deckhand' in tag.dataset;
  }
}
