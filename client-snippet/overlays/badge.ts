import { make } from '../../browser/participation/dom.js';
import { keepTapsAfterDrags } from '../../browser/taps.js';
import type { Layer } from './layer.js';
import { keepFromEngine, placeTopRight } from './dom.js';

const TEXTS = {
  live: 'Live',
  alone: 'Browsing alone',
  connecting: 'Connecting…',
  reconnecting: 'Reconnecting…',
};
export type BadgeStatus = keyof typeof TEXTS;

const CSS = `
.badge{position:absolute;z-index:2;top:0;left:0;transform-origin:0 0;display:flex;align-items:center;gap:8px;
padding:6px 12px;border-radius:22px;background:#16181d;box-shadow:0 0 0 1px #fff4}
.badge:before{content:"";flex:none;width:8px;height:8px;border-radius:50%;background:#fbbf24}
.live:before{background:#4ade80}
.alone:before{background:#a8b0bd}
.faded{opacity:0;transition:opacity .6s}
button{margin:-2px -8px -2px 2px;padding:8px 14px;border:0;border-radius:18px;font:inherit;
color:#16181d;background:#4ade80;cursor:pointer;pointer-events:auto}
button:focus-visible{outline:2px solid #fff;outline-offset:1px}`;
const FADE_AFTER_MS = 2_500;

export class Badge {
  private readonly text = make('span');
  private readonly button = make('button', {}, 'Back to live');
  private readonly badge = make('aside', { className: 'badge' }, this.text, this.button);
  private status: BadgeStatus | undefined;
  private fading: ReturnType<typeof setTimeout> | undefined;

  constructor(layer: Layer, backToLive: () => void) {
    this.badge.setAttribute('aria-label', 'Live slides');
    this.text.setAttribute('role', 'status');
    this.button.onclick = backToLive;
    keepTapsAfterDrags(this.button, 'button');
    keepFromEngine(this.button);
    layer.add(this.badge, CSS);
    for (const type of ['resize', 'scroll']) {
      visualViewport?.addEventListener(type, () => this.place());
    }
  }

  show(status: BadgeStatus): void {
    if (status === this.status) return;
    this.status = status;
    this.say();
  }

  /** Shows a sentence for a moment, in place of the status. */
  say(sentence?: string): void {
    const { status = 'connecting', badge } = this;
    this.text.textContent = sentence ?? TEXTS[status];
    this.button.hidden = status !== 'alone';
    badge.className = `badge ${status}`;
    this.place();
    clearTimeout(this.fading);
    this.fading = setTimeout(() => {
      if (status === 'live') badge.classList.add('faded');
      else this.text.textContent = TEXTS[status];
    }, FADE_AFTER_MS);
  }

  private place(): void {
    placeTopRight(this.badge, 10);
  }
}
