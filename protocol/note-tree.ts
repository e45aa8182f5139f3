/**
 * Speaker notes as a tree that can be edited and written out again. The caller brings the HTML
 * parser: the browser has its own, and the server uses parse5.
 */

/** A node as the DOM or parse5 gives it. */
export interface ParsedNode {
  nodeName: string;
  childNodes?: ArrayLike<ParsedNode>;
  /** A text node's text, in the DOM and in parse5. */
  nodeValue?: string | null;
  value?: unknown;
  /** An element's attributes, in the DOM and in parse5. */
  attributes?: ArrayLike<Attribute>;
  attrs?: ArrayLike<Attribute>;
}

interface Attribute {
  name: string;
  value: string;
}

export type ParseHtml = (html: string) => ParsedNode;

export interface NoteNode {
  /** An element's name in lower case, `#text`, or `#document-fragment` for the root. */
  name: string;
  text: string;
  attributes: Attribute[];
  children: NoteNode[];
  parent: NoteNode | undefined;
}

const NOT_TEXT = /^(#comment|script|style|template)$/;
const VOID = /^(area|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\u00a0': '&nbsp;',
};

export function textNode(text: string, parent: NoteNode | undefined): NoteNode {
  return { name: '#text', text, attributes: [], children: [], parent };
}

/** Each line of a text becomes a node of its own, so that it can be removed by itself. */
export function treeOf(parsed: ParsedNode, parent?: NoteNode): NoteNode {
  const node: NoteNode = {
    name: String(parsed.nodeName).toLowerCase(),
    text: '',
    attributes: Array.from(parsed.attrs ?? parsed.attributes ?? []),
    children: [],
    parent,
  };
  node.children = Array.from(parsed.childNodes ?? []).flatMap((child) => {
    if (child.nodeName === '#text') {
      const lines = String(child.nodeValue ?? child.value).match(/[^\n]*\n|[^\n]+/g) ?? [];
      return lines.map((line) => textNode(line, node));
    }
    const element = treeOf(child, node);
    return NOT_TEXT.test(element.name) ? [] : element;
  });
  return node;
}

const escape = (text: string, special: RegExp) =>
  text.replace(special, (one) => ESCAPES[one] ?? '');

export function innerHtmlOf({ children }: NoteNode): string {
  return children.map(htmlOf).join('');
}

function htmlOf(node: NoteNode): string {
  if (node.name === '#text') return escape(node.text, /[&<>\u00a0]/g);
  const attributes = node.attributes.map(
    ({ name, value }) => ` ${name}="${escape(value, /[&"]/g)}"`,
  );
  const start = `<${node.name}${attributes.join('')}>`;
  return VOID.test(node.name) ? start : `${start}${innerHtmlOf(node)}</${node.name}>`;
}

export function insertBefore(node: NoteNode, text: string): void {
  const { parent } = node;
  parent?.children.splice(parent.children.indexOf(node), 0, textNode(text, parent));
}

export function removeWithEmptyParents(node: NoteNode): void {
  const { parent } = node;
  if (!parent) return;
  parent.children = parent.children.filter((child) => child !== node);
  node.parent = undefined;
  const isEmpty = parent.children.every(({ name, text }) => name === '#text' && !text.trim());
  if (isEmpty) removeWithEmptyParents(parent);
}
