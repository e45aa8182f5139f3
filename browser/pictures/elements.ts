import type { Rect } from '../../protocol/pdf-deck.js';

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
) {
  return Object.assign(document.createElement(tag), properties);
}

/** Leaves alone what is already there, since taking an element out loses the focus. */
export function setChildren(parent: Element, wanted: Element[]): void {
  for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove();
  for (const child of wanted) if (child.parentNode !== parent) parent.append(child);
}

export function place<Placed extends HTMLElement>(
  element: Placed,
  { x, y, width, height }: Rect,
): Placed {
  const [left, top, across, down] = [x, y, width, height].map((share) => `${100 * share}%`);
  Object.assign(element.style, { left, top, width: across, height: down });
  return element;
}
