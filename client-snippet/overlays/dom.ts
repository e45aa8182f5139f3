import { make } from '../../browser/participation/dom.js';

/**
 * Adds CSS as a constructed sheet, which no Content-Security-Policy blocks. Returns a function that
 * removes it.
 */
export function addStyles(root: Document | ShadowRoot, css: string): () => void {
  if (root.adoptedStyleSheets) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
    return () => (root.adoptedStyleSheets = root.adoptedStyleSheets.filter((s) => s !== sheet));
  }
  const style = make('style', {}, css);
  (root instanceof Document ? root.head : root).append(style);
  return () => style.remove();
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** Engines page on these events, wherever on the page they happen. */
const KEPT_FROM_ENGINE = 'click mousedown mouseup pointerdown pointerup touchstart touchend';

/** Keeps a button's events from the engine, so that using it doesn't page the deck. */
export function keepFromEngine(button: HTMLElement): void {
  for (const type of KEPT_FROM_ENGINE.split(' ')) {
    button.addEventListener(type, (event) => event.stopPropagation());
  }
  button.onkeydown = button.onkeyup = (event) => {
    if (event.key === ' ' || event.key === 'Enter') event.stopPropagation();
  };
}

/**
 * Keeps an element in the top right corner at its own size, even when a phone shrinks the page or
 * the user zooms in.
 */
export function placeTopRight({ style }: HTMLElement, topPx: number): void {
  const { offsetLeft = 0, offsetTop = 0, width = innerWidth, scale = 1 } = visualViewport ?? {};
  const corner = `translate(${offsetLeft + width}px,${offsetTop}px)`;
  style.transform = `${corner} scale(${1 / scale}) translate(calc(-100% - 10px),${topPx}px)`;
}
