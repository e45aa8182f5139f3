/** Reads speaker notes, which are HTML, as the lines that their writer typed. It needs no DOM. */
import {
  defaultTreeAdapter as tree,
  parseFragment,
  serialize,
  type DefaultTreeAdapterTypes as Html,
} from 'parse5';

export interface NoteLine {
  /** With single spaces, and `LITERAL_STAR` for a star that is escaped or in code. */
  text: string;
  indent: number;
  /** What parts it from the line before. A `wrap` is a line break that Pandoc may have made. */
  after: 'block' | 'blank' | 'br' | 'newline' | 'wrap';
  /** The nearest paragraph, list item or other block around it. */
  block: Html.ParentNode;
  /** The list items around it, from the outermost. */
  items: Html.Element[];
  nodes: Html.ChildNode[];
}

export const LITERAL_STAR = '\ue000';

const BLOCK = /^(p|div|li|ul|ol|pre|blockquote|h[1-6]|tr|td|th|dt|dd|hr|section|aside|details)$/;
const NOT_TEXT = /^(script|style)$/;
const PANDOC_COLUMNS = 72;

type Place = Pick<NoteLine, 'block' | 'items'> & { isCode: boolean };

export class NoteLines {
  readonly lines: NoteLine[] = [];
  private readonly root: Html.DocumentFragment;
  private readonly source: string[];
  private current: NoteLine | undefined;
  /** The breaks since the last line that had text. */
  private breaks: NoteLine['after'][] = [];

  constructor(html: string) {
    this.source = html.split(/\r\n?|\n/);
    this.root = parseFragment(html, { sourceCodeLocationInfo: true });
    this.readChildren(this.root, { block: this.root, items: [], isCode: false });
    // Pandoc fills every line of a paragraph, so one short line shows that the writer broke them all.
    const typed = new Set(
      this.lines.flatMap((line) => (line.after === 'newline' ? line.block : [])),
    );
    for (const line of this.lines) {
      line.text = line.text.replace(/\s+/g, ' ').trim();
      if (line.after === 'wrap' && typed.has(line.block)) line.after = 'newline';
    }
  }

  /** Takes a line out of the notes, or leaves `rest` in its place. */
  remove({ nodes }: NoteLine, rest = ''): void {
    const [first] = nodes;
    if (rest && first?.parentNode) tree.insertTextBefore(first.parentNode, `${rest}\n`, first);
    nodes.forEach(removeWithEmptyParents);
  }

  toHtml(): string {
    return serialize(this.root).trim();
  }

  private readChildren(parent: Html.ParentNode, place: Place): void {
    for (const node of [...parent.childNodes]) {
      if (tree.isTextNode(node)) this.readText(node, parent, place);
      else if (tree.isElementNode(node)) this.readElement(node, place);
    }
  }

  private readElement(element: Html.Element, place: Place): void {
    const { tagName } = element;
    if (NOT_TEXT.test(tagName)) return;
    if (tagName === 'br') {
      this.current?.nodes.push(element);
      return this.endLine('br');
    }
    if (!BLOCK.test(tagName)) {
      return this.readChildren(element, { ...place, isCode: place.isCode || tagName === 'code' });
    }
    const items = tagName === 'li' ? [...place.items, element] : place.items;
    const linesBefore = this.lines.length;
    this.endLine('block');
    this.readChildren(element, { ...place, block: element, items });
    this.endLine(this.lines.length === linesBefore ? 'blank' : 'block');
  }

  /** Splits the node at its line breaks, so that each line can be removed by itself. */
  private readText(node: Html.TextNode, parent: Html.ParentNode, place: Place): void {
    const firstLine = (node.sourceCodeLocation?.startLine ?? 1) - 1;
    const isInParagraph = /^(p|li)$/.test(place.block.nodeName);
    for (const [index, part] of (node.value.match(/[^\n]*\n|[^\n]+/g) ?? []).entries()) {
      const piece = tree.createTextNode(part);
      tree.insertBefore(parent, piece, node);
      if (part.trim() || !part.endsWith('\n') || this.current) this.add(piece, place);
      if (!part.endsWith('\n')) continue;
      this.endLine(isInParagraph && this.isFull(firstLine + index) ? 'wrap' : 'newline');
    }
    tree.detachNode(node);
  }

  private add(piece: Html.TextNode, { block, items, isCode }: Place): void {
    const line = (this.current ??= {
      text: '',
      indent: 0,
      after: 'block',
      block,
      items,
      nodes: [],
    });
    const wasEmpty = !line.text.trim();
    line.text += piece.value.replace(isCode ? /\*/g : /\\\*/g, LITERAL_STAR);
    line.nodes.push(piece);
    if (!wasEmpty || !line.text.trim()) return;
    line.indent = line.text.replace(/\t/g, '    ').search(/\S/);
    line.after = separatorOf(this.breaks);
    this.breaks = [];
    this.lines.push(line);
  }

  private endLine(cause: NoteLine['after']): void {
    this.current = undefined;
    this.breaks.push(cause);
  }

  /** Whether the source's line ends just where Pandoc would have had to break it. */
  private isFull(index: number): boolean {
    const { length } = this.source[index] ?? '';
    const [nextWord = ''] = (this.source[index + 1] ?? '').split(' ');
    return length <= PANDOC_COLUMNS && length + 1 + nextWord.length > PANDOC_COLUMNS;
  }
}

/** Newlines around tags only lay out the source, so `<br>` and a newline are one break. */
function separatorOf(breaks: NoteLine['after'][]): NoteLine['after'] {
  const count = (cause: NoteLine['after']) => breaks.filter((one) => one === cause).length;
  if (count('blank') > 0 || count('br') > 1) return 'blank';
  if (count('block') > 0) return count('br') > 0 ? 'blank' : 'block';
  if (count('newline') + count('wrap') > 1) return 'blank';
  return count('br') > 0 ? 'br' : (breaks[0] ?? 'block');
}

function removeWithEmptyParents(node: Html.ChildNode): void {
  const parent = node.parentNode;
  tree.detachNode(node);
  if (!parent || !tree.isElementNode(parent)) return;
  const isEmpty = parent.childNodes.every((child) => tree.isTextNode(child) && !child.value.trim());
  if (isEmpty) removeWithEmptyParents(parent);
}
