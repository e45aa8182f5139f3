import { make } from '../../browser/participation/dom.js';
import { addStyles } from './dom.js';

const CSS = `
:host{all:initial!important;display:contents!important}
.layer{all:initial;display:block;position:fixed;inset:0;z-index:2147483647;overflow:hidden;
pointer-events:none;direction:ltr;color:#fff;font:500 14px/20px system-ui,sans-serif}
[hidden]{display:none!important}
@media print{.layer{display:none}}
@media (prefers-reduced-motion:reduce){*{transition:none!important}}`;

/**
 * A transparent layer over the whole window. It holds every overlay, out of reach of the deck's
 * CSS.
 */
export class Layer {
  readonly glass = make('div', { className: 'layer' });
  private readonly host = document.createElement('deckhand-overlay');
  private readonly root = this.host.attachShadow({ mode: 'open' });
  private removed = false;

  constructor() {
    addStyles(this.root, CSS);
    this.glass.popover = 'manual';
    this.glass.lang = 'en';
    this.root.append(this.glass);
    addEventListener('fullscreenchange', () => this.raise(), true);
    this.raise();
  }

  add<Overlay extends Element>(overlay: Overlay, css: string): Overlay {
    addStyles(this.root, css);
    return this.glass.appendChild(overlay);
  }

  remove(): void {
    this.removed = true;
    this.host.remove();
  }

  /**
   * Puts the layer outside `body`, which engines transform. In full screen it goes inside the
   * full-screen element, as everything else is inert. Being a popover puts it above any `z-index`.
   */
  private raise(): void {
    if (this.removed) return;
    const full = document.fullscreenElement;
    const showsChildren = full && !full.shadowRoot && !full.matches('video,iframe,img,canvas');
    (showsChildren ? full : document.documentElement).append(this.host);
    this.glass.showPopover?.();
  }
}
