/**
 * Runs a survey. Only paging through a deck tells how many builds each slide has, and the deck on
 * screen must not move for that. So a copy of it is paged instead, in a hidden frame.
 */
import { DECK_PARAMS } from '../../../protocol/messages.js';
import { PREVIEW_FRAME_NAME } from '../../../protocol/preview.js';
import type { Plan } from '../plan.js';
import { startAddress } from '../restart.js';
import { POLL_MS, START_MS } from '../timing.js';
import { confine } from './confine.js';

/** What the asking page has, and how long it took to get it. The copy waits for as much. */
export interface Expectation {
  /** How many slides its row has. */
  slides: number;
  withinMs: number;
}

/** `progress` has the slides that are counted so far. A null `plan` means that the survey failed. */
type Report = { progress: Plan } | { plan: Plan | null };

/** The frame is named like a preview, so that the copy joins no room and makes no sound. */
const NAME = `${PREVIEW_FRAME_NAME}-survey `;
/** A projector's size, so that every device counts the same. */
const SIZE = { width: 1280, height: 720 };
const SILENCE_MS = 30_000;

/**
 * The remote's preview of the next step needs no survey, since the other preview supplies the
 * outline.
 */
export const isUpcomingPreview = () => window.name.endsWith('-upcoming');

/** Defined only if this page is a survey's hidden copy. */
export const expectation = window.name.startsWith(NAME)
  ? (JSON.parse(window.name.slice(NAME.length)) as Expectation)
  : undefined;

/**
 * Sends a report from the copy to its parent. It goes as text, because the deck's own listeners may
 * hear it first, and many throw at anything else. A page opened from a file has no origin to name.
 */
export const postReport = (report: Report) =>
  parent.postMessage(
    JSON.stringify({ deckhand: 'survey', ...report }),
    origin === 'null' ? '*' : origin,
  );

interface SurveyOptions {
  slides?: number;
  url?: URL;
  signal?: AbortSignal;
  onProgress?: (part: Plan) => void;
}

/** Has a copy surveyed. Resolves to null if it could not be paged to its end. */
export function runSurvey(options: SurveyOptions): Promise<Plan | null> {
  const { slides = 0, url: address = startAddress(), signal, onProgress } = options;
  const withinMs = Math.min(performance.now() + START_MS.least / 2, START_MS.most);
  const url = new URL(address);
  url.searchParams.delete(DECK_PARAMS.stage);
  // Some browsers refuse a frame with its parent's address.
  url.searchParams.set('deckhand-survey', '');
  const frame = Object.assign(document.createElement('iframe'), SIZE, {
    name: NAME + JSON.stringify({ slides, withinMs } satisfies Expectation),
    allow: "autoplay 'none'",
    inert: true,
    tabIndex: -1,
    src: url.href,
  });
  frame.setAttribute('sandbox', 'allow-scripts allow-same-origin');
  frame.setAttribute('aria-hidden', 'true');
  // The whole frame must lie inside the window, or the deck's intersection observers would find no
  // slide on screen.
  frame.style.cssText =
    'position:fixed;left:0;top:0;border:0;opacity:0;pointer-events:none;transform:scale(.1);transform-origin:0 0';
  const holder = document.createElement('deckhand-survey');
  holder.style.cssText = 'display:contents!important';
  holder.attachShadow({ mode: 'closed' }).append(frame);
  document.documentElement.append(holder);
  // The browser reuses the empty frame's window for the deck, so this takes effect before the
  // deck's first script.
  if (frame.contentDocument) confine(frame.contentWindow as typeof window);

  return new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout>;
    const end = (plan: Plan | null) => {
      clearTimeout(timer);
      removeEventListener('message', onMessage, true);
      holder.remove();
      resolve(plan);
    };
    const failIn = (ms: number) => {
      clearTimeout(timer);
      // In a hidden window a deck can stand still, with nothing wrong.
      timer = setTimeout(() => (document.hidden ? failIn(ms) : end(null)), ms);
    };
    function onMessage(event: MessageEvent<unknown>) {
      if (event.source !== frame.contentWindow) return;
      event.stopImmediatePropagation();
      if (typeof event.data !== 'string' || !event.data.includes('"deckhand":"survey"')) return;
      const report = JSON.parse(event.data) as Report;
      if ('plan' in report) return end(report.plan);
      failIn(SILENCE_MS);
      onProgress?.(report.progress);
    }
    addEventListener('message', onMessage, true);
    signal?.addEventListener('abort', () => end(null));
    let loads = 0;
    frame.addEventListener('load', () => {
      // A second load means that the copy has gone to another page. Without a row to check against,
      // that page would be listed as if it were the deck.
      if (loads++ && !slides) return end(null);
      // What has loaded without starting Deckhand may be the browser's refusal to frame the deck.
      if (origin !== 'null' && !frame.contentDocument?.defaultView?.deckhandStarted)
        failIn(POLL_MS);
    });
    failIn(SILENCE_MS);
  });
}
