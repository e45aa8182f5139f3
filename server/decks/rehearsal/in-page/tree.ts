/** Walks a page as it is drawn: into shadow roots and its own frames, but not into Deckhand's. */
import type { Rect } from '../../../../protocol/pictures.js';
import type { Box } from '../../../../protocol/preview.js';

export const isText = (node: Node): node is Text => node.nodeType === 3;
export const isElement = (node: Node): node is Element => node.nodeType === 1;

const NOT_CONTENT = /^(head|script|style|noscript|template|defs|title|desc|deckhand-.*)$/;

export const isContent = ({ localName }: Element): boolean => !NOT_CONTENT.test(localName);

export const frameRoot = (element: Element): Element | undefined =>
  (element as HTMLIFrameElement).contentDocument?.documentElement;

export function childrenOf(element: Element): Iterable<Node> {
  const slotted = element.localName === 'slot' ? (element as HTMLSlotElement).assignedNodes() : [];
  return slotted.length > 0 ? slotted : (element.shadowRoot ?? element).childNodes;
}

export const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** A box in the window, as fractions of it. */
export function rectOf({ left, top, width, height }: Box): Rect {
  const share = (length: number, whole: number) => Number((length / whole).toFixed(4));
  return {
    x: share(left, innerWidth),
    y: share(top, innerHeight),
    width: share(width, innerWidth),
    height: share(height, innerHeight),
  };
}
