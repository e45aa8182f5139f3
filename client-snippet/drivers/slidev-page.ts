/**
 * What all versions of Slidev have in common. A built deck has no global, so it is reached through
 * its Vue app.
 */
import type { Slide } from '../../protocol/messages.js';
import { all, describe, one, textAsHtml } from '../page/dom.js';
import { keyEvent } from '../page/key-presses.js';
import { nextTask } from '../page/wait.js';

export interface SlideInfo {
  title?: string;
  noteHTML?: string;
  /** Early versions have one of these instead. */
  notesHTML?: string;
  note?: string;
}

interface VueRoot extends HTMLElement {
  __vue_app__?: {
    config: { globalProperties: { $router?: unknown } };
    _context: { provides: Record<string | symbol, unknown> };
  };
}

export const MOUNT_MS = 20_000;

export const vueApp = () => (one('#app') as VueRoot | null)?.__vue_app__;

export const pageOf = (no: number) => one(`#slide-content .slidev-page-${no}`);

export const describeSlide = (no: number, info: SlideInfo | undefined, clicks: number): Slide => ({
  steps: 1 + clicks,
  notes: info?.noteHTML || info?.notesHTML || (info?.note && textAsHtml(info.note)),
  get title() {
    const page = pageOf(no);
    return (page && describe(page, 1).title) || (info?.title ?? '');
  },
});

/**
 * Early versions keep the closed overview in the page, and later ones fade it out, so only its size
 * and opacity tell whether it is open.
 */
export const overview = {
  inOverview: () =>
    !!one('.slides-overview,.z-modal.backdrop-blur-5px:not(.opacity-0)')?.offsetHeight,
  closeOverview() {
    // Slidev checks which keys are held only after the event, so the key is released a task later.
    document.body.dispatchEvent(keyEvent('keydown', 'Escape'));
    void nextTask().then(() => document.body.dispatchEvent(keyEvent('keyup', 'Escape')));
  },
};

/** Vue hides the old slide only after some animation frames, and a hidden window gets none. */
export function hideOthers(no: number): void {
  if (!document.hidden) return;
  for (const page of all('#slideshow>.slidev-page')) {
    if (page !== pageOf(no)) page.style.display = 'none';
  }
}
