import { finished } from 'node:stream/promises';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { defaultTreeAdapter, html, parse, type DefaultTreeAdapterTypes, type Token } from 'parse5';
import { ParserStream } from 'parse5-parser-stream';
import { OffsetMap, type Span } from './edits.js';

export type Element = DefaultTreeAdapterTypes.Element;
type Node = DefaultTreeAdapterTypes.Node;

const CHUNK_LENGTH = 16 * 1024;

export const attribute = (element: Element, name: string): string | undefined =>
  element.attrs.find((attr) => attr.name === name)?.value;

export const classesOf = (element: Element): string[] =>
  attribute(element, 'class')?.split(/\s+/) ?? [];

export const hasClass = (element: Element | undefined, name: string): boolean =>
  element !== undefined && classesOf(element).includes(name);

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
  readonly nodes: Node[];
  readonly elements: Element[];

  private constructor(
    readonly source: string,
    document: Node,
    private readonly offsets = new OffsetMap(),
  ) {
    this.nodes = [...nodesIn(document)];
    this.elements = this.nodes.filter((node) => 'tagName' in node);
  }

  static ofSnippet(source: string): Markup {
    return new Markup(source, parse(source, { sourceCodeLocationInfo: true }));
  }

  /** Parses a piece at a time, so that a talk goes on while a large page is prepared. */
  static async ofPage(source: string): Promise<Markup> {
    const offsets = new OffsetMap();
    let justOpened: Element | undefined;
    const treeAdapter = {
      ...defaultTreeAdapter,
      onItemPush: (element: Element) => void (justOpened = element),
    };
    const parser = new ParserStream({ sourceCodeLocationInfo: true, treeAdapter });
    for (let at = 0; at < source.length;) {
      justOpened = undefined;
      parser.write(source.slice(at, at + CHUNK_LENGTH));
      at += CHUNK_LENGTH;
      const end = justOpened ? rawTextEnd(source, justOpened, offsets) : 0;
      if (end > at) {
        // Inlined libraries are most of a large page, and are slow to tokenize.
        parser.write(' ');
        offsets.drop(at, end - at - 1);
        at = end;
      }
      await letOthersRun();
    }
    parser.end();
    await finished(parser);
    return new Markup(source, parser.document, offsets);
  }

  named(tagName: string): Element[] {
    return this.elements.filter((element) => element.tagName === tagName);
  }

  span(location: Token.Location | null | undefined): Span | undefined {
    if (!location) return undefined;
    const { startOffset, endOffset } = location;
    return { start: this.offsets.toSource(startOffset), end: this.offsets.toSource(endOffset) };
  }

  attributeSpan(element: Element, name: string): Span | undefined {
    return this.span(element.sourceCodeLocation?.attrs?.[name]);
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

  /** Use this for scripts and styles, whose text in the tree may be cut short. */
  sourceInside(element: Element): string {
    const { start, end } = this.inside(element);
    return this.source.slice(start, end);
  }
}

/** Up to where a script's or style's text certainly runs; 0 for anything else. */
function rawTextEnd(source: string, element: Element, offsets: OffsetMap): number {
  const { tagName, namespaceURI, sourceCodeLocation } = element;
  const opened = sourceCodeLocation?.startTag?.endOffset;
  if (!opened || namespaceURI !== html.NS.HTML || !/^(script|style)$/.test(tagName)) return 0;
  // After "<!--" and "<script", the first end tag doesn't end a script: leave that to the parser.
  const stop = new RegExp(`</${tagName}|<script`, 'gi');
  const start = (stop.lastIndex = offsets.toSource(opened));
  for (let match = stop.exec(source); match; match = stop.exec(source)) {
    if (match[0][1] === '/') return match.index;
    if (source.slice(start, match.index).includes('<!--')) break;
  }
  return 0;
}
