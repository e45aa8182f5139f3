import type { Media } from '../../protocol/messages.js';
import {
  PREVIEW_FRAME_NAME,
  type Box,
  type FromPreview,
  type ToPreview,
} from '../../protocol/preview.js';
import { byId, create } from '../dom.js';
import { readReport } from './reports.js';

/** A projector's size, so that a deck lays itself out as the audience sees it. */
const WINDOW: Box = { left: 0, top: 0, width: 1280, height: 720 };

/** A frame shares the pad's thread, and a big deck is slow to turn, so it sits out a run of swipes. */
const RUN = { gapMs: 600, restMs: 250 };

/** Longer than a frame waits between reports of a box that is still moving. */
const BOX_SETTLES_MS = 400;

export interface FrameListener {
  report?(report: FromPreview): void;
  /** Also for an error page: browsers don't say which. */
  loaded?(): void;
}

/** One copy of the deck, scaled down and cropped to the slide's box. */
export class PreviewFrame {
  ready = false;
  private iframe: HTMLIFrameElement | undefined;
  private box = WINDOW;
  private settling: number | undefined;
  private wanted: ToPreview | undefined;
  private steppedAt = -Infinity;
  private resting: number | undefined;

  /** `name` is the id of its place in remote.html. */
  constructor(
    private readonly name: 'current' | 'upcoming',
    private readonly listener: FrameListener = {},
  ) {
    new ResizeObserver(() => this.fit()).observe(byId(name));
    addEventListener('message', ({ source, data }) => {
      const report = source && source === this.iframe?.contentWindow && readReport(data);
      if (report) this.hear(report);
    });
  }

  /** A new element each time, as navigating the old one would add to the remote's history. */
  load(url: URL | undefined): void {
    this.ready = false;
    this.iframe?.remove();
    this.iframe = url && this.createFrame(url);
    byId(this.name).classList.toggle('loading', url !== undefined);
    if (this.iframe) byId(`${this.name}-frame`).append(this.iframe);
    this.fit();
  }

  show(step: number, media: Media | null): void {
    const now = performance.now();
    const stepped = step !== this.wanted?.step;
    const inRun = stepped && now - this.steppedAt < RUN.gapMs;
    if (stepped) this.steppedAt = now;
    this.wanted = { deckhand: 'show', step, media };
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.post(), inRun ? RUN.restMs : 0);
  }

  private createFrame(url: URL): HTMLIFrameElement {
    const iframe = create('iframe');
    // No dialogs, pop-ups or navigating the remote away. Many engines fail without their origin.
    iframe.setAttribute('sandbox', 'allow-scripts allow-same-origin');
    iframe.setAttribute('aria-hidden', 'true');
    Object.assign(iframe, {
      name: `${PREVIEW_FRAME_NAME}-${this.name}`,
      title: `Preview of the ${this.name} slide`,
      allow: "autoplay 'none'",
      inert: true,
      tabIndex: -1,
      width: WINDOW.width,
      height: WINDOW.height,
      src: url.href,
    });
    iframe.addEventListener('load', () => this.listener.loaded?.());
    return iframe;
  }

  private post(): void {
    // The deck's address may redirect to another origin, and a step is no secret.
    if (this.ready && this.wanted) this.iframe?.contentWindow?.postMessage(this.wanted, '*');
  }

  private hear(report: FromPreview): void {
    if (report.deckhand === 'ready') {
      this.ready = true;
      byId(this.name).classList.remove('loading');
      this.post();
    } else if (report.deckhand === 'view') {
      this.crop(report.box);
    }
    this.listener.report?.(report);
  }

  /** A slide that glides in has its box off screen at first, and following it would show nothing. */
  private crop(box: Box): void {
    clearTimeout(this.settling);
    this.settling = window.setTimeout(() => {
      this.box = box;
      this.fit();
    }, BOX_SETTLES_MS);
  }

  private fit(): void {
    const { left, top, width, height } = this.box;
    const { clientWidth, clientHeight } = byId(this.name);
    const scale = Math.min(clientWidth / width, clientHeight / height);
    const { style } = byId(`${this.name}-slide`);
    style.width = `${width * scale}px`;
    style.height = `${height * scale}px`;
    this.iframe?.style.setProperty('transform', `scale(${scale}) translate(${-left}px, ${-top}px)`);
  }
}

/** Some engines focus themselves, even when inert. The keyboard would then page a preview. */
export function keepFocusOutOfFrames(): void {
  let focused: EventTarget | null = null;
  addEventListener('pointerdown', () => (focused = null));
  addEventListener('focusin', ({ target }) => (focused = target));
  addEventListener('blur', () =>
    setTimeout(() => {
      const thief = document.activeElement;
      if (!(thief instanceof HTMLIFrameElement)) return;
      thief.blur();
      window.focus();
      if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    }),
  );
}
