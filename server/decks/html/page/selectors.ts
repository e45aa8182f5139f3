/** CSS selectors, matched against a parsed page. */
import { compile, type Options } from 'css-select';
import { attribute, type Element, type Node } from './html.js';

const childrenOf = (node: Node | null): Node[] =>
  node && 'childNodes' in node ? node.childNodes : [];
const parentNodeOf = (node: Node) => ('parentNode' in node ? node.parentNode : null);

const adapter: Options<Node, Element>['adapter'] = {
  isTag: (node) => 'tagName' in node,
  getName: (element) => element.tagName,
  getAttributeValue: attribute,
  hasAttrib: (element, name) => attribute(element, name) !== undefined,
  getChildren: childrenOf,
  getParent: parentNodeOf,
  getSiblings: (node) => (parentNodeOf(node) ? childrenOf(parentNodeOf(node)) : [node]),
  getText: (node) => ('value' in node ? node.value : ''),
  removeSubsets: (nodes) => nodes,
};

export type Matcher = (element: Element) => boolean;

/** Throws for a selector that it doesn't understand. */
export const matcher = (selector: string | undefined): Matcher =>
  selector ? compile<Node, Element>(selector, { adapter, relativeSelector: false }) : () => false;
