/** Helpers for office XML. Names are matched without their prefix, which each program may choose. */
import type { Element, Node } from '@xmldom/xmldom';

export type { Element };

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

export const isNamed = (element: Element, ...names: string[]) =>
  names.includes(element.localName ?? '');

export const descendants = (root: Element | undefined, name: string): Element[] => [
  ...(root?.getElementsByTagNameNS('*', name) ?? []),
];

/** With `names`, only the children that have one of them. */
export function children(parent: Element | undefined, ...names: string[]): Element[] {
  const all = [...(parent?.childNodes ?? [])].filter(isElement);
  return names.length > 0 ? all.filter((element) => isNamed(element, ...names)) : all;
}

/** The element at the end of a path of children's names. */
export const childAt = (parent: Element | undefined, ...path: string[]) =>
  path.reduce((element, name) => children(element, name)[0], parent);

/** Lists an element's ancestors, the nearest first. */
export function ancestors({ parentNode }: Element): Element[] {
  return parentNode && isElement(parentNode) ? [parentNode, ...ancestors(parentNode)] : [];
}

export function attribute(element: Element | undefined, name: string): string | undefined {
  return [...(element?.attributes ?? [])].find(({ localName }) => localName === name)?.value;
}

export const copyOf = (element: Element) => element.cloneNode(true) as Element;

export function remove(...elements: Element[]): void {
  for (const element of elements) element.parentNode?.removeChild(element);
}

export function replace(old: Element, ...nodes: Node[]): void {
  for (const node of nodes) old.parentNode?.insertBefore(node, old);
  remove(old);
}

/** Makes elements in one namespace, for the document that `neighbour` is in. */
export const elementMaker =
  (namespace: string, prefix: string) =>
  (neighbour: Element, name: string, attributes = {}, ...content: (Node | string)[]): Element => {
    const document = neighbour.ownerDocument;
    if (!document) throw new Error('an element has no document');
    const element = document.createElementNS(namespace, prefix ? `${prefix}:${name}` : name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    for (const item of content)
      element.appendChild(typeof item === 'string' ? document.createTextNode(item) : item);
    return element;
  };
