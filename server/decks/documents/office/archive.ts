/** Both office formats are zip files of XML. */
import { DOMParser, onErrorStopParsing, type Element, type Node } from '@xmldom/xmldom';
import { strFromU8, unzipSync } from 'fflate';

const MOST_XML_BYTES = 256 * 1024 * 1024;

export type { Element };

export class Archive {
  private readonly parts: Record<string, Uint8Array>;

  constructor(bytes: Uint8Array) {
    let total = 0;
    this.parts = unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/\.(xml|rels)$/i.test(name)) return false;
        if ((total += originalSize) > MOST_XML_BYTES) throw new Error('it unpacks to too much');
        return true;
      },
    });
  }

  has(name: string): boolean {
    return Object.hasOwn(this.parts, name);
  }

  /** The root element of a part. */
  read(name: string): Element {
    const bytes = this.parts[name];
    if (!bytes) throw new Error(`it has no ${name}`);
    const parser = new DOMParser({ onError: onErrorStopParsing });
    const root = parser.parseFromString(strFromU8(bytes).trim(), 'text/xml').documentElement;
    if (!root) throw new Error(`its ${name} is empty`);
    return root;
  }
}

/** Names are matched without their prefix, which each program may choose. */
export const descendants = (root: Element | undefined, name: string): Element[] => [
  ...(root?.getElementsByTagNameNS('*', name) ?? []),
];

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

export const children = (parent: Element): Element[] => [...parent.childNodes].filter(isElement);

export function attribute(element: Element | undefined, name: string): string | undefined {
  return [...(element?.attributes ?? [])].find(({ localName }) => localName === name)?.value;
}
