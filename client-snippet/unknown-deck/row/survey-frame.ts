/**
 * Runs a survey. Only paging through a deck tells how many builds each slide has, and the deck on
 * screen must not move for that. So a copy of it is paged instead, in a hidden frame.
 */
import { DECK_PARAMS } from '../../../protocol/messages.js';
import { PREVIEW_FRAME_NAME } from '../../../protocol/preview.js';
import { listensToKeys } from '../listening.js';
import { startAddress } from '../restart.js';
import type { Expectation, Report } from './survey-report.js';

/** The frame is named like a preview, so that the copy joins no room and makes no sound. */
const NAME = `${PREVIEW_FRAME_NAME}-survey `;
/** A projector's size, so that every device counts the same. */
const SIZE = { width: 1280, height: 720 };
const SILENCE_MS = 30_000;
/**
 * A frame that has loaded without starting Deckhand gets this long to report. What it loaded may be
 * the browser's refusal to frame the deck.
 */
const REFUSED_MS = 500;

/** The longest that the copy waits for its slides and its key listeners to appear. */
const LONGEST_WAIT_MS = 15_000;
const SLACK_MS = 2_000;

/**
 * Describes this page, so that the copy knows when it has started. `slides` is the length of its
 * row.
 */
export const expectationOf = (slides: number): Expectation => ({
  slides,
  hasKeys: listensToKeys(),
  withinMs: Math.min(performance.now() + SLACK_MS, LONGEST_WAIT_MS),
});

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
  parent.postMessage(JSON.stringify(report), origin === 'null' ? '*' : origin);

function memoryStorage(): Storage {
  const items: Record<string, string> = {};
  return Object.setPrototypeOf(items, {
    getItem: (key: string) => (Object.keys(items).includes(key) ? items[key] : null),
    setItem: (key: string, value: unknown) => void (items[key] = String(value)),
    removeItem: (key: string) => void delete items[key],
    clear: () => Object.keys(items).forEach((key) => delete items[key]),
    key: (index: number) => Object.keys(items)[index] ?? null,
    get length() {
      return Object.keys(items).length;
    },
  });
}

/** Keeps the copy from moving the real deck, taking its focus or making a sound. */
export function confine(copy: typeof window): void {
  const nothing = () => {};
  for (const name of ['localStorage', 'sessionStorage']) {
    Object.defineProperty(copy, name, { value: memoryStorage(), configurable: true });
  }
  if ('BroadcastChannel' in copy) {
    const Channel = copy.BroadcastChannel;
    copy.BroadcastChannel = class extends Channel {
      constructor() {
        super(`deckhand survey ${Math.random()}`);
      }
    };
  }
  copy.focus = copy.HTMLElement.prototype.focus = nothing;
  copy.HTMLMediaElement.prototype.play = async () => {};
  if ('AudioScheduledSourceNode' in copy) {
    copy.AudioScheduledSourceNode.prototype.start = nothing;
    copy.AudioBufferSourceNode.prototype.start = nothing;
  }
  if ('speechSynthesis' in copy) copy.speechSynthesis.speak = nothing;
  copy.History.prototype.pushState = copy.History.prototype.replaceState;
}

/** Has a copy surveyed, and resolves to whether it was paged to its end. */
export function runSurvey(
  expected: Expectation,
  hear: (report: Report) => void,
  { url: address = startAddress(), signal }: { url?: URL; signal?: AbortSignal } = {},
): Promise<boolean> {
  const url = new URL(address);
  url.searchParams.delete(DECK_PARAMS.stage);
  // Some browsers refuse a frame with its parent's address.
  url.searchParams.set('deckhand-survey', '');
  const frame = Object.assign(document.createElement('iframe'), SIZE, {
    name: NAME + JSON.stringify(expected),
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
    const end = (done: boolean) => {
      clearTimeout(timer);
      removeEventListener('message', onMessage, true);
      holder.remove();
      resolve(done);
    };
    const failIn = (ms: number) => {
      clearTimeout(timer);
      // In a hidden window a deck can stand still, with nothing wrong.
      timer = setTimeout(() => (document.hidden ? failIn(ms) : end(false)), ms);
    };
    function onMessage(event: MessageEvent<unknown>) {
      if (event.source !== frame.contentWindow) return;
      event.stopImmediatePropagation();
      if (typeof event.data !== 'string' || !event.data.includes('"deckhand":"survey"')) return;
      const report = JSON.parse(event.data) as Report;
      if ('ended' in report) return end(report.ended === 'done');
      failIn(SILENCE_MS);
      hear(report);
    }
    addEventListener('message', onMessage, true);
    signal?.addEventListener('abort', () => end(false));
    let loads = 0;
    frame.addEventListener('load', () => {
      // A second load means that the copy has gone to another page. Without a row to check against,
      // that page would be listed as if it were the deck.
      if (loads++ && !expected.slides) return end(false);
      if (origin !== 'null' && !frame.contentDocument?.defaultView?.deckhandStarted)
        failIn(REFUSED_MS);
    });
    failIn(SILENCE_MS);
  });
}
