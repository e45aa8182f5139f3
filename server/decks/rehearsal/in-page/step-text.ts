/** Reads the text that is on screen as headings, lists, code and links, for a page of its own. */
import type { Block, PageLink, Span } from '../../../../protocol/pictures.js';
import { isTicking } from './activity.js';
import type { LinkContext, StepText } from './readings.js';
import { shownNodes } from './screen.js';
import { childrenOf, frameRoot, isContent, isElement, isText, rectOf, tidy } from './tree.js';

const MOST_CHARACTERS = 20_000;
const MOST_LINKS = 100;
const SAFE_SCHEMES = ['http:', 'https:', 'mailto:', 'tel:'];
const MATH = '.katex, mjx-container, .MathJax, .MathJax_SVG, .MathJax_CHTML, math';
const CODE_BLOCK = 'pre, marp-pre, code.remark-code';
/** Shower repeats the slide here for screen readers, and a theme may only cover it up. */
const ANNOUNCEMENT = '.region[aria-live]';
const INTERACTIVE = 'video, audio, iframe, input:not([type=hidden]), textarea, select';
const COUNTER = /^\d+( ?(\/|of) ?\d+)?$/;

type TextBlock = Extract<Block, { spans: Span[] }>;
type WithoutSpans<Each> = Each extends unknown ? Omit<Each, 'spans'> : never;
type Kind = WithoutSpans<TextBlock>;

/** What an element passes on to the text within it. */
interface Setting {
  /** Of the next block. A list item's gives way to a paragraph's once it has been used. */
  block: { kind: Kind };
  depth: number;
  style: Omit<Span, 'text'>;
}

/** A formula's TeX where the page has kept it, or else its symbols in a row. */
function formulaOf(element: Element): string {
  // MathJax 2 keeps it in a script, whose id is the formula's without "-Frame".
  const script = document.getElementById(/^(.*)-Frame$/.exec(element.id)?.[1] ?? '');
  const source = element.querySelector('annotation') ?? script;
  return tidy((source ?? element.querySelector('math') ?? element).textContent);
}

/** The whole listing, also the lines that are dimmed or scrolled out of view. */
function codeOf(element: HTMLElement): string {
  // To highlight lines, reveal.js stacks copies of the listing, and makes a table of each.
  const code = element.querySelector<HTMLElement>(':scope > code') ?? element;
  const rows = [...code.querySelectorAll('tr')].map((row) => row.lastElementChild?.textContent);
  const text = rows.length > 0 ? rows.join('\n') : code.innerText;
  return text.replace(/\u00a0/g, ' ').replace(/^\n+|\s+$/g, '');
}

function numberOf(item: Element): number | undefined {
  const list = item.parentElement;
  if (list?.localName !== 'ol') return undefined;
  const items = [...list.children].filter(({ localName }) => localName === 'li');
  return (list as HTMLOListElement).start + items.indexOf(item);
}

class TextReader {
  readonly result: StepText = { blocks: [], links: [] };
  private readonly shown = shownNodes(`${MATH}, ${INTERACTIVE}`);
  /** The block that text is being added to. */
  private open: TextBlock | undefined;
  private characters = 0;

  constructor(private readonly context: LinkContext) {}

  read(element: Element, outer: Setting): void {
    if (!isContent(element) || this.characters > MOST_CHARACTERS) return;
    const { localName } = element;
    if (localName === 'br') return this.addText(' ', outer);
    if (!this.shown.has(element) || element.matches(ANNOUNCEMENT)) return;
    if (element.matches(MATH)) return this.addText(formulaOf(element), asCode(outer));
    if (element.matches(INTERACTIVE)) this.result.isInteractive = true;
    if (element.matches(CODE_BLOCK)) {
      return this.addBlock({ type: 'code', text: codeOf(element as HTMLElement) });
    }
    if (localName === 'img' || element.matches('[role=img][aria-label], canvas[aria-label]')) {
      return this.addImage(element, outer);
    }
    if (localName === 'table' && !element.querySelector(`table, a, img, ${CODE_BLOCK}`)) {
      return this.addTable(element as HTMLTableElement);
    }

    const { display } = getComputedStyle(element);
    const inner = this.settingIn(element, outer);
    // A heading is one block, however its parts are laid out.
    const isWithinHeading = outer.block.kind.type === 'heading';
    const isBlock = !/^(inline|contents|ruby)/.test(display);
    const endBlock = () => (isWithinHeading ? this.addText(' ', outer) : (this.open = undefined));
    if (isBlock) endBlock();
    const framed = frameRoot(element);
    for (const child of framed ? [framed] : childrenOf(element)) {
      if (isElement(child)) this.read(child, inner);
      else if (isText(child) && !isTicking(element)) {
        this.addText(this.shown.has(child) ? child.data : child.data && ' ', inner);
      }
    }
    if (isBlock) endBlock();
  }

  private settingIn(element: Element, outer: Setting): Setting {
    const { localName } = element;
    const level = Number(/^h([1-6])$/.exec(localName)?.[1]);
    if (level) return { ...outer, block: { kind: { type: 'heading', level } } };
    if (localName === 'li') {
      const kind: Kind = { type: 'item', depth: outer.depth, number: numberOf(element) };
      return { ...outer, block: { kind }, depth: outer.depth + 1 };
    }
    if (/^(code|kbd|samp)$/.test(localName)) return asCode(outer);
    const href = localName === 'a' && this.addLink(element);
    return href ? { ...outer, style: { ...outer.style, href } } : outer;
  }

  private addText(raw: string, { block, style }: Setting): void {
    const text = raw.replace(/\s+/g, ' ').slice(0, MOST_CHARACTERS);
    if (!this.open) {
      if (!text.trim()) return;
      const opened: TextBlock = { ...block.kind, spans: [] };
      this.addBlock(opened);
      this.open = opened;
      if (block.kind.type === 'item') block.kind = { type: 'paragraph' };
    }
    this.characters += text.length;
    const last = this.open.spans.at(-1);
    const added = !last || last.text.endsWith(' ') ? text.trimStart() : text;
    if (last && last.href === style.href && last.isCode === style.isCode) last.text += added;
    else if (added) this.open.spans.push({ text: added, ...style });
  }

  private addBlock(block: Block): void {
    this.open = undefined;
    if (block.type === 'code') block.text = block.text.slice(0, MOST_CHARACTERS);
    this.characters += JSON.stringify(block).length;
    this.result.blocks.push(block);
  }

  private addImage(image: Element, setting: Setting): void {
    const alt = tidy(image.getAttribute('alt') ?? image.getAttribute('aria-label') ?? '');
    // An emoji that is drawn as an image belongs to its sentence, and a linked image is a link.
    if (setting.style.href || !/[\p{L}\p{N}]/u.test(alt)) this.addText(alt, setting);
    else this.addBlock({ type: 'image', alt });
  }

  private addTable({ rows }: HTMLTableElement): void {
    const shownRows = [...rows].filter((row) => this.shown.has(row));
    const textOf = (cell: HTMLElement) => (this.shown.has(cell) ? tidy(cell.innerText) : '');
    this.addBlock({
      type: 'table',
      rows: shownRows.map(({ cells }) => [...cells].map(textOf)),
      hasHeader: [...(shownRows[0]?.cells ?? [])].every(({ localName }) => localName === 'th'),
    });
  }

  private addLink(link: Element): string | undefined {
    const href = this.targetOf(link);
    const { links } = this.result;
    if (!href || link.ownerDocument !== document) return href;
    const label = tidy(link.textContent) || link.querySelector('img')?.alt || href;
    // A link that wraps has a box for each line, and one round an image may have none of its own.
    const boxes = (link.querySelector('img') ?? link).getClientRects();
    const placed = [...boxes].map((box): PageLink => ({ box: rectOf(box), label, href }));
    links.push(...placed.slice(0, MOST_LINKS - links.length));
    return href;
  }

  /** Undefined for a link that would lead nowhere outside the deck itself. */
  private targetOf(link: Element): string | undefined {
    const written = link.getAttribute('href');
    if (!written || !URL.canParse(written, link.baseURI)) return undefined;
    const url = new URL(written, link.baseURI);
    const { root, stepsById } = this.context;
    if (url.origin !== location.origin) {
      return SAFE_SCHEMES.includes(url.protocol) ? url.href : undefined;
    }
    if (url.pathname !== location.pathname && !written.startsWith('#')) {
      return url.href.startsWith(root) ? `./${url.href.slice(root.length)}` : undefined;
    }
    const name = url.hash.replace(/^#\/?/, '');
    const [, step] = stepsById.find(([id]) => id === name || encodeURI(id) === name) ?? [];
    return step ? `#${step}` : undefined;
  }
}

const asCode = (outer: Setting): Setting => ({ ...outer, style: { ...outer.style, isCode: true } });

export function stepText(context: LinkContext): StepText {
  const reader = new TextReader(context);
  const { documentElement } = document;
  reader.read(documentElement, { block: { kind: { type: 'paragraph' } }, depth: 0, style: {} });
  const { blocks, ...rest } = reader.result;
  for (const block of blocks) {
    const last = 'spans' in block ? block.spans.at(-1) : undefined;
    if (last) last.text = last.text.trimEnd();
  }
  // The slide's number is usually the last thing in the page, and the reader is told it anyway.
  const last = blocks.at(-1);
  const isCounter =
    last?.type === 'paragraph' && COUNTER.test(last.spans.map(({ text }) => text).join(''));
  return {
    ...rest,
    blocks: isCounter && blocks.length > 1 ? blocks.slice(0, -1) : blocks,
    ...(documentElement.lang && { language: documentElement.lang }),
  };
}
