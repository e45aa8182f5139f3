/** Plays the remote's part for a page that runs as a preview. With no parent, it posts to itself. */
import type { Slide } from '../../../../protocol/messages.js';
import type { Rect } from '../../../../protocol/pictures.js';
import type { Box, FromPreview, ToPreview } from '../../../../protocol/preview.js';
import { hurryMove, sleep, trackMove } from './activity.js';
import { rectOf } from './tree.js';

const WAIT_MS = 1_000;
const { postMessage } = window;

let isReady = false;
let outline: Slide[] | null | undefined;
let asked: number | undefined;
let view: { step: number; box: Box } | undefined;
let onNews = () => {};

function hear(event: MessageEvent<FromPreview | ToPreview | null>): void {
  const { source, data } = event;
  if (source !== window || !data?.deckhand || data.deckhand === 'show') return;
  if (data.deckhand === 'ready') isReady = true;
  else if (data.deckhand === 'outline') outline = data.slides;
  else if (data.deckhand === 'view') view = data;
  // A deck's own listener may throw at a message that isn't text.
  event.stopImmediatePropagation();
  onNews();
}

export function hostPreview(): void {
  addEventListener('message', hear, true);
}

const news = () => Promise.race([new Promise<void>((heard) => (onNews = heard)), sleep(WAIT_MS)]);

export async function slides(): Promise<Slide[] | null | undefined> {
  if (outline === undefined) await news();
  return outline && outline.map(({ title, steps, id }) => ({ title, steps, id }));
}

export async function show(step: number): Promise<{ slides?: Slide[] | null } | undefined> {
  if (isReady && asked !== step) {
    [asked, view] = [step, undefined];
    trackMove();
    const message: ToPreview = { deckhand: 'show', step, media: null };
    postMessage.call(window, message, { targetOrigin: '*' });
  }
  if (view?.step !== step) await news();
  if (view?.step !== step) return undefined;
  hurryMove();
  // Marp shows its controls for the first seconds, which would put them in the first pictures.
  document.querySelector<HTMLElement>('.bespoke-marp-osc')?.style.setProperty('display', 'none');
  return outline ? { slides: await slides() } : {};
}

export const slideBox = (): Rect =>
  rectOf(view?.box ?? { left: 0, top: 0, width: innerWidth, height: innerHeight });
