import { setImmediate as letOthersRun } from 'node:timers/promises';
import { parse, type DefaultTreeAdapterTypes, type Token } from 'parse5';
import { OffsetMap, type Span } from './edits.js';
import { parseInPieces } from './parse.js';

export type Element = DefaultTreeAdapterTypes.Element;
export type Node = DefaultTreeAdapterTypes.Node;

const PART_NODES = 10_000;

export const attribute = (element: Element, name: string): string | undefined =>
  element.attrs.find((attr) => attr.name === name)?.value;

export const classesOf = (element: Element): string[] =>
  attribute(element, 'class')?.split(/\s+/) ?? [];

export const parentOf = ({ parentNode }: Element): Element | undefined =>
  parentNode && 'tagName' in parentNode ? parentNode : undefined;

/** In document order, templates included. Not recursive: unclosed tags can nest very deep. */
function* nodesIn(root: Node): Generator<Node> {
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node !== root) yield node;
    const parent = 'content' in node ? node.content : node;
    const children = 'childNodes' in parent ? parent.childNodes : [];
    for (const child of children.toReversed()) waiting.push(child);
  }
}

export const elementsIn = (root: Node): Element[] =>
  [...nodesIn(root)].filter((node) => 'tagName' in node);

/** A page as a browser parses it, with each part's place in the source. */
export class Markup {
  readonly elements: Element[];
  private readonly byName = new Map<string, Element[]>();

  private constructor(
    readonly source: string,
    readonly nodes: Node[],
    private readonly offsets = new OffsetMap(),
  ) {
    this.elements = this.nodes.filter((node) => 'tagName' in node);
  }

  static ofSnippet(source: string): Markup {
    return new Markup(source, [...nodesIn(parse(source, { sourceCodeLocationInfo: true }))]);
  }

  static async ofPage(source: string): Promise<Markup> {
    const { document, offsets } = await parseInPieces(source);
    const nodes: Node[] = [];
    for (const node of nodesIn(document)) {
      if (nodes.push(node) % PART_NODES === 0) await letOthersRun();
    }
    return new Markup(source, nodes, offsets);
  }

  /** The page in parts, with a pause before each, for work on every element. Most pages are one part. */
  async *parts(): AsyncGenerator<Markup> {
    for (let at = 0; at < this.nodes.length; at += PART_NODES) {
      await letOthersRun();
      yield new Markup(this.source, this.nodes.slice(at, at + PART_NODES), this.offsets);
    }
  }

  named(tagName: string): Element[] {
    const known = this.byName.get(tagName);
    const elements = known ?? this.elements.filter((element) => element.tagName === tagName);
    this.byName.set(tagName, elements);
    return [...elements];
  }

  span(location: Token.Location | null | undefined): Span | undefined {
    if (!location) return undefined;
    const { startOffset, endOffset } = location;
    return { start: this.offsets.toSource(startOffset), end: this.offsets.toSource(endOffset) };
  }

  attributeSpan(element: Element, name: string): Span | undefined {
    return this.span(element.sourceCodeLocation?.attrs?.[name]);
  }

  /**
   * Returns an attribute's whole value. Use it for `data:` addresses, which the tree cuts short.
   */
  wholeAttribute(element: Element, name: string): string | undefined {
    const [value, span] = [attribute(element, name), this.attributeSpan(element, name)];
    if (!span || !value?.startsWith('data:')) return value;
    return this.source.slice(span.start, span.end).replace(/^[^=]*=\s*["']?|["']$/g, '');
  }

  /** What lies between an element's tags. */
  inside(element: Element): Span {
    const location = element.sourceCodeLocation;
    const start = this.span(location?.startTag)?.end ?? 0;
    const endTag = this.span(location?.endTag);
    if (endTag) return { start, end: endTag.start };
    // Where the end tag is missing, the parser's own record of the end can fall short.
    let end = Math.max(start, this.span(location)?.end ?? 0);
    for (const node of nodesIn(element)) {
      end = Math.max(end, this.span(node.sourceCodeLocation)?.end ?? 0);
    }
    return { start, end };
  }

  /** Returns an element's whole content from the source, because the tree cuts long texts short. */
  sourceInside(element: Element): string {
    const { start, end } = this.inside(element);
    return this.source.slice(start, end);
  }
}
