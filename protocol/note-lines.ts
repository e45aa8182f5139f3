/** Reads speaker notes, which are HTML, as the lines that their writer typed. It needs no DOM. */
import {
  innerHtmlOf,
  insertBefore,
  removeWithEmptyParents,
  treeOf,
  type NoteNode,
  type ParseHtml,
} from './note-tree.js';

export interface NoteLine {
  /** With single spaces, and `LITERAL_STAR` for a star that is escaped or in code. */
  text: string;
  indent: number;
  /** What separates it from the line before. A `wrap` is a line break that Pandoc may have made. */
  after: 'block' | 'blank' | 'br' | 'newline' | 'wrap';
  /** The nearest paragraph, list item or other block around it. */
  block: NoteNode;
  /** The list items around it, from the outermost. */
  items: NoteNode[];
  nodes: NoteNode[];
}

export const LITERAL_STAR = '\ue000';

const BLOCK = /^(p|div|li|ul|ol|pre|blockquote|h[1-6]|tr|td|th|dt|dd|hr|section|aside|details)$/;
const PANDOC_COLUMNS = 72;
/** A form feed is white space to a parser, so it can mark the end of a line even inside a tag. */
const FULL_LINE = '\f';

type Place = Pick<NoteLine, 'block' | 'items'> & { isCode: boolean };

export class NoteLines {
  readonly lines: NoteLine[] = [];
  private readonly root: NoteNode;
  private current: NoteLine | undefined;
  /** The breaks since the last line that had text. */
  private breaks: NoteLine['after'][] = [];

  constructor(html: string, parse: ParseHtml) {
    this.root = treeOf(parse(markFullLines(html)));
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
    if (rest && first) insertBefore(first, `${rest}\n`);
    nodes.forEach(removeWithEmptyParents);
  }

  toHtml(): string {
    return innerHtmlOf(this.root).replaceAll(FULL_LINE, '').trim();
  }

  private readChildren(parent: NoteNode, place: Place): void {
    for (const node of parent.children) {
      if (node.name === '#text') this.readText(node, place);
      else this.readElement(node, place);
    }
  }

  private readElement(element: NoteNode, place: Place): void {
    const tagName = element.name;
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

  private readText(piece: NoteNode, place: Place): void {
    const { text } = piece;
    const endsLine = text.endsWith('\n');
    if (text.trim() || !endsLine || this.current) this.add(piece, place);
    const isFull = /^(p|li)$/.test(place.block.name) && text.endsWith(`${FULL_LINE}\n`);
    if (endsLine) this.endLine(isFull ? 'wrap' : 'newline');
  }

  private add(piece: NoteNode, { block, items, isCode }: Place): void {
    const line = (this.current ??= {
      text: '',
      indent: 0,
      after: 'block',
      block,
      items,
      nodes: [],
    });
    const wasEmpty = !line.text.trim();
    line.text += piece.text.replace(isCode ? /\*/g : /\\\*/g, LITERAL_STAR);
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
}

/** Marks each line of the source that ends just where Pandoc would have had to break it. */
function markFullLines(html: string): string {
  const lines = html.replaceAll(FULL_LINE, ' ').split(/\r\n?|\n/);
  const marked = lines.map((line, index) => {
    const [nextWord = ''] = (lines[index + 1] ?? '').split(' ');
    const { length } = line;
    const isFull = length <= PANDOC_COLUMNS && length + 1 + nextWord.length > PANDOC_COLUMNS;
    return isFull ? line + FULL_LINE : line;
  });
  return marked.join('\n');
}

/** Newlines around tags only lay out the source, so `<br>` and a newline are one break. */
function separatorOf(breaks: NoteLine['after'][]): NoteLine['after'] {
  const count = (cause: NoteLine['after']) => breaks.filter((one) => one === cause).length;
  if (count('blank') > 0 || count('br') > 1) return 'blank';
  if (count('block') > 0) return count('br') > 0 ? 'blank' : 'block';
  if (count('newline') + count('wrap') > 1) return 'blank';
  return count('br') > 0 ? 'br' : (breaks[0] ?? 'block');
}
