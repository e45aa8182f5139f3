import { SLIDE_UNITS, type Zoom } from '../../protocol/messages.js';
import type { Box } from '../../protocol/preview.js';
import type { Deck } from '../deck/deck.js';
import { addStyles } from './dom.js';

/** The part of the slide that fills its box: its corner and its size, as fractions of the slide. */
export interface View {
  x: number;
  y: number;
  size: number;
}
const WHOLE: View = { x: 0, y: 0, size: 1 };
const ZOOM_ANIMATION_MS = 160;

export function viewOf({ x, y, scale }: Zoom): View {
  const size = 1 / Math.max(1, scale);
  const corner = (middle: number) =>
    Math.max(0, Math.min(1 - size, middle / SLIDE_UNITS - size / 2));
  return { x: corner(x), y: corner(y), size };
}

/**
 * Keeps the page's layout as it is while the root is scaled, and returns a function that ends this.
 * Fixed elements are placed relative to a scaled root, so it must be as large as the window, and it
 * must not get scroll bars. A root that doesn't set `overflow` takes the body's.
 */
function holdLayout(): () => void {
  const root = document.documentElement;
  const overflows = (element: Element) => getComputedStyle(element).overflow === 'visible';
  const scroller = overflows(root) && !overflows(document.body) ? 'body' : ':root';
  const gutter = innerWidth > root.clientWidth ? 'scrollbar-gutter:stable;' : '';
  // Phones widen their window to fit whatever overflows, unless the root is fixed. Fixing it would
  // undo any scrolling, so that is only done on a page that isn't scrolled.
  const pin = scrollX || scrollY ? '' : 'position:fixed!important;inset:0 0 auto!important;';
  const css = `:root{${gutter}${pin}min-height:100%!important}${scroller}{overflow:hidden!important}`;
  return addStyles(document, `@media screen{${css}}`);
}

/**
 * Magnifies the whole page, so no engine's own transforms are touched. An animation holds the
 * scale: it changes no attribute, and cancelling it leaves no trace.
 */
export class Magnifier {
  private zoom: Zoom | null = null;
  private from = WHOLE;
  private changedAt = 0;
  private animation: Animation | undefined;
  private releaseLayout: (() => void) | undefined;

  constructor(private readonly deck: Deck) {}

  /**
   * Zooming in is animated. Ending the zoom is instant, because the next slide may be on its way.
   */
  set(zoom: Zoom | null): void {
    if (zoom === this.zoom) return;
    this.from = this.view();
    this.zoom = zoom;
    this.changedAt = performance.now();
  }

  /** Brings the page up to date, and returns the slide's box as it then appears. */
  apply(): Box {
    if (!this.zoom || matchMedia('print').matches) {
      this.release();
      return this.deck.box();
    }
    this.animation?.cancel();
    const plain = this.deck.box();
    const { x, y, size } = this.view();
    const [width, height] = [plain.width / size, plain.height / size];
    const box = { left: plain.left - x * width, top: plain.top - y * height, width, height };
    this.releaseLayout ??= holdLayout();
    this.animation = scalePage(plain, box, 1 / size);
    return box;
  }

  /** Leaves the page as it was, until the next `apply`. */
  release(): void {
    this.animation?.cancel();
    this.releaseLayout?.();
    this.animation = this.releaseLayout = undefined;
  }

  private view(): View {
    if (!this.zoom) return WHOLE;
    const to = viewOf(this.zoom);
    const atOnce = document.hidden || matchMedia('(prefers-reduced-motion: reduce)').matches;
    const done = atOnce ? 1 : Math.min(1, (performance.now() - this.changedAt) / ZOOM_ANIMATION_MS);
    const mix = (key: keyof View) => this.from[key] + (to[key] - this.from[key]) * done;
    return { x: mix('x'), y: mix('y'), size: mix('size') };
  }
}

/** Scales the page so that what is at `from` appears at `to`. */
function scalePage(from: Box, to: Box, scale: number): Animation {
  // A fullscreen element is drawn apart from the root, and takes `scale` but no `transform`.
  const page = document.fullscreenElement ?? document.documentElement;
  const { left, top } = page.getBoundingClientRect();
  const [originX = 0, originY = 0] = getComputedStyle(page)
    .transformOrigin.split(' ')
    .map(parseFloat);
  const shift = (start: number, end: number, origin: number) =>
    `${end - origin - (start - origin) * scale}px`;
  const translate = `${shift(from.left, to.left, left + originX)} ${shift(from.top, to.top, top + originY)}`;
  return page.animate({ scale: [`${scale}`], translate: [translate] }, { fill: 'forwards' });
}
