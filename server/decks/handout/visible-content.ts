/**
 * Rewrites a content stream without what a reader can't see in it: what is off the page, clipped
 * away, fully transparent or in a layer that is off, and text under an opaque rectangle. Cropping
 * alone would leave the notes' half of a second screen in the file. The rest stays as it was written.
 */
import { PDFName, type PDFDict, type PDFObject } from '@cantoo/pdf-lib';
import type { Copier } from './copier.js';
import {
  boxAround,
  contains,
  cornersOf,
  grown,
  IDENTITY,
  intersection,
  multiply,
  overlaps,
  transform,
  transformBox,
  translation,
  written,
  type Box,
  type Matrix,
  type Point,
} from './geometry.js';
import { at, contentOf, nameOf, numberOf, numbersOf } from './objects.js';
import { isString, operationsOf, type Operation } from './operations.js';
import { layOut, metricsOf, writeRun, type Piece, type TextStyle } from './text-runs.js';

export interface Surroundings {
  copier: Copier;
  /** The handout's page. */
  page: Box;
  isLayerOff(layer: PDFObject | undefined): boolean;
  /** Told of each picture that is kept, with the box that the whole of it would fill. */
  onPicture(box: Box): void;
}

interface GraphicsState extends TextStyle {
  /** From the stream's current space to the handout's page. */
  matrix: Matrix;
  /** All that can be seen lies in this box. */
  clip: Box;
  isClipExact: boolean;
  fillAlpha: number;
  strokeAlpha: number;
  lineWidth: number;
  leading: number;
  /** A pattern, a mask or a blend mode may let through what is beneath a fill. */
  hasPattern: boolean;
  isBlended: boolean;
}

/** Marked content. `line` is where it opens, in the output. */
interface Span {
  line: number;
  isOff: boolean;
}

const DEEPEST_FORM = 30;
const NOTHING = '0 0 0 0 re W n';
const UNIT_SQUARE: Box = [0, 0, 1, 1];
const PATH_PARTS = ['m', 'l', 'c', 'v', 'y', 'h', 're', 'W', 'W*'];
const PAINTERS = ['f', 'F', 'f*', 'S', 's', 'B', 'B*', 'b', 'b*', 'n'];
const SETTINGS = {
  w: 'lineWidth',
  TL: 'leading',
  Tc: 'characterSpacing',
  Tw: 'wordSpacing',
  Ts: 'rise',
} as const;

export function stateWithin(page: Box): GraphicsState {
  return {
    matrix: IDENTITY,
    clip: page,
    isClipExact: true,
    fillAlpha: 1,
    strokeAlpha: 1,
    lineWidth: 1,
    hasPattern: false,
    isBlended: false,
    metrics: metricsOf(undefined),
    size: 0,
    leading: 0,
    characterSpacing: 0,
    wordSpacing: 0,
    stretch: 1,
    rise: 0,
  };
}

export class VisibleContent {
  private readonly lines: string[] = [];
  private readonly saved: GraphicsState[] = [];
  private readonly spans: Span[] = [];
  private readonly xObjects: PDFDict;
  /** The text that has been kept so far, which a later rectangle may yet cover. */
  private texts: { box: Box; hide(): void }[] = [];
  private path: Operation[] = [];
  private textMatrix = IDENTITY;
  private lineMatrix = IDENTITY;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly resources: PDFObject | undefined,
    private state: GraphicsState,
    private readonly depth = 0,
  ) {
    this.xObjects = surroundings.copier.target.obj({});
  }

  /** Whatever state the content leaves behind is undone after it. */
  add(content: string, matrix = IDENTITY): void {
    const outer = this.state;
    this.state = { ...outer, matrix: multiply(matrix, outer.matrix) };
    this.lines.push(`q ${written(...matrix)} cm`);
    for (const operation of operationsOf(content)) {
      const line = this.take(operation);
      if (line) this.lines.push(line);
    }
    this.lines.push(...this.spans.splice(0).map(() => 'EMC'));
    this.lines.push(...this.saved.splice(0).map(() => 'Q'), 'Q');
    this.state = outer;
  }

  /** Draws a form that the content doesn't name, such as an annotation's appearance. */
  addForm(form: PDFObject, matrix: Matrix): void {
    const outer = this.state;
    this.state = { ...outer, matrix };
    this.lines.push(`q ${written(...matrix)} cm ${this.drawObject(form)} Q`);
    this.state = outer;
  }

  /** The content, and its resources as they are in the handout. */
  finish(): { content: string; resources: PDFDict } {
    const content = this.lines.join('\n');
    const kinds = ['Font', 'ExtGState', 'ColorSpace', 'Pattern', 'Shading'];
    const resources = this.surroundings.copier.resourcesFor(content, this.resources, kinds);
    resources.set(PDFName.of('XObject'), this.xObjects);
    return { content, resources };
  }

  /** Returns what is written in the operation's place. */
  private take(operation: Operation): string {
    const { operator, operands, source } = operation;
    if (PATH_PARTS.includes(operator)) return (this.path.push(operation), '');
    if (PAINTERS.includes(operator)) return this.paintPath(operator);
    switch (operator) {
      case 'q':
        this.saved.push(this.state);
        return source;
      case 'Q':
        if (this.saved.length === 0) return '';
        this.state = this.saved.pop() ?? this.state;
        return source;
      case 'Tj':
      case 'TJ':
        return this.showText(operands, source);
      case "'":
      case '"':
        return this.showOnNextLine(operands);
      case 'Do':
        return this.drawObject(at(this.resources, 'XObject', operands[0] ?? ''));
      case 'BI':
        return this.keepsPicture() ? source : '';
      case 'sh':
        return this.canSee(this.state.clip) ? source : '';
      case 'BMC':
      case 'BDC':
        return this.openSpan(operands);
      case 'EMC':
        return this.spans.pop() ? source : '';
      case 'MP':
      case 'DP':
        return '';
      default:
        this.moveText(operation);
        this.state = { ...this.state, ...this.changeOf(operation) };
        return source;
    }
  }

  private changeOf({ operator, operands }: Operation): Partial<GraphicsState> {
    const [name = '', numbers] = [operands[0], operands.map(Number)];
    const [first = 0, second = 0] = numbers;
    if (Object.hasOwn(SETTINGS, operator)) {
      return { [SETTINGS[operator as keyof typeof SETTINGS]]: first };
    }
    switch (operator) {
      case 'cm':
        return { matrix: multiply(numbers as Matrix, this.state.matrix) };
      case 'Tf':
        return { metrics: metricsOf(at(this.resources, 'Font', name)), size: second };
      case 'Tz':
        return { stretch: first / 100 };
      case 'TD':
        return { leading: -second };
      case 'g':
      case 'rg':
      case 'k':
      case 'sc':
      case 'scn':
        return { hasPattern: numbers.some(Number.isNaN) };
      case 'gs': {
        const setting = (key: string) => at(this.resources, 'ExtGState', name, key);
        const isPlain = (key: string) =>
          !setting(key) || ['None', 'Normal'].includes(nameOf(setting(key)) ?? '');
        return {
          fillAlpha: numberOf(setting('ca')) ?? this.state.fillAlpha,
          strokeAlpha: numberOf(setting('CA')) ?? this.state.strokeAlpha,
          isBlended: this.state.isBlended || !isPlain('SMask') || !isPlain('BM'),
        };
      }
      default:
        return {};
    }
  }

  private moveText({ operator, operands }: Pick<Operation, 'operator' | 'operands'>): void {
    const numbers = operands.map(Number);
    const [x = 0, y = -this.state.leading] = numbers;
    if (operator === 'BT') this.lineMatrix = IDENTITY;
    else if (operator === 'Tm') this.lineMatrix = numbers as Matrix;
    else if (!['Td', 'TD', 'T*'].includes(operator)) return;
    else this.lineMatrix = multiply(translation(x, y), this.lineMatrix);
    this.textMatrix = this.lineMatrix;
  }

  private canSee(box: Box, alpha = this.state.fillAlpha): boolean {
    return alpha > 0 && overlaps(box, this.state.clip) && !this.spans.some(({ isOff }) => isOff);
  }

  private showOnNextLine(operands: string[]): string {
    const [text = '', characters, words] = operands.toReversed();
    const before = `${words ? `${words} Tw ${characters} Tc ` : ''}T*`;
    for (const operation of operationsOf(before)) this.lines.push(this.take(operation));
    return this.showText([text], `${text} Tj`);
  }

  private showText(tokens: string[], source: string): string {
    const { state, lines } = this;
    const { pieces, moved } = layOut(tokens, state, multiply(this.textMatrix, state.matrix));
    this.textMatrix = multiply(moved, this.textMatrix);
    const isSeen = ({ box }: Piece) => !!box && this.canSee(box);
    const seen = pieces.filter(isSeen);
    const [line, spans] = [lines.length, [...this.spans]];
    const without = (keeps: (piece: Piece) => boolean) => {
      // A span's replacement text would still spell out the glyphs that go.
      for (const span of spans) lines[span.line] = '/Span BMC';
      return writeRun(pieces, state.size, keeps);
    };
    if (seen.length === 0) return without(() => false);
    const box = boxAround(seen.flatMap((piece) => (piece.box ? cornersOf(piece.box) : [])));
    this.texts.push({ box, hide: () => (lines[line] = without(() => false)) });
    const isWhole = seen.length === pieces.filter(({ hex }) => hex).length;
    return isWhole || !state.metrics.isExact ? source : without(isSeen);
  }

  private paintPath(painter: string): string {
    const { state } = this;
    const path = this.path.splice(0);
    const box = boxAround(path.flatMap(pointsOf).map((point) => transform(state.matrix, point)));
    const shapes = path.filter(({ operator }) => !/^[Wh]/.test(operator));
    const [a, b, c, d] = state.matrix;
    const isRectangle = shapes.length === 1 && shapes[0]?.operator === 're' && !b && !c;
    const source = [...path.map((part) => part.source), painter].join('\n');

    const [fills, strokes] = [/^[fb]/i.test(painter), /^[sb]/i.test(painter)];
    const reach = strokes ? state.lineWidth * Math.hypot(a, b, c, d) : 0;
    const alpha = Math.max(fills ? state.fillAlpha : 0, strokes ? state.strokeAlpha : 0);
    const isSeen = this.canSee(grown(box, reach), alpha);
    if (isSeen && fills && isRectangle) this.cover(box);
    if (!path.some(({ operator }) => operator.startsWith('W'))) return isSeen ? source : '';
    const isClipExact = state.isClipExact && isRectangle;
    this.state = { ...state, clip: intersection(state.clip, box), isClipExact };
    return overlaps(box, state.clip) ? source : NOTHING;
  }

  private cover(box: Box): void {
    const { clip, isClipExact, fillAlpha, hasPattern, isBlended } = this.state;
    if (!isClipExact || fillAlpha < 1 || hasPattern || isBlended) return;
    const covered = intersection(box, clip);
    this.texts = this.texts.filter((text) => {
      const isCovered = contains(covered, text.box);
      if (isCovered) text.hide();
      return !isCovered;
    });
  }

  private keepsPicture(): boolean {
    const box = transformBox(this.state.matrix, UNIT_SQUARE);
    // A picture that only touches the edge is the other half's.
    const isSeen = this.canSee(box) && overlaps(box, grown(this.surroundings.page, -1));
    if (isSeen) this.surroundings.onPicture(box);
    return isSeen;
  }

  private drawObject(object: PDFObject | undefined): string {
    if (!object || this.surroundings.isLayerOff(at(object, 'OC'))) return '';
    const copy =
      nameOf(at(object, 'Subtype')) !== 'Image'
        ? this.copyForm(object)
        : this.keepsPicture() && this.surroundings.copier.copy(object);
    if (!copy) return '';
    const name = PDFName.of(`X${this.xObjects.keys().length}`);
    this.xObjects.set(name, copy);
    return `${name} Do`;
  }

  private copyForm(form: PDFObject): PDFObject | undefined {
    const { surroundings, state, depth } = this;
    const { copier } = surroundings;
    const matrix = multiply(numbersOf<Matrix>(at(form, 'Matrix'), 6) ?? IDENTITY, state.matrix);
    const bounds = numbersOf<Box>(at(form, 'BBox'), 4);
    const box = bounds ? transformBox(matrix, bounds) : state.clip;
    if (!this.canSee(box) || depth > DEEPEST_FORM) return undefined;
    const inside = { ...state, matrix, clip: intersection(state.clip, box) };
    const ownResources = at(form, 'Resources') ?? this.resources;
    const visible = new VisibleContent(surroundings, ownResources, inside, depth + 1);
    visible.add(contentOf(form));
    const { content, resources } = visible.finish();
    const dict = copier.target.obj({ Type: 'XObject', Subtype: 'Form', Resources: resources });
    for (const key of ['BBox', 'Matrix', 'Group']) {
      if (at(form, key)) dict.set(PDFName.of(key), copier.copy(at(form, key)));
    }
    return copier.addStream(dict, content);
  }

  /** Of a span's properties only its replacement text is kept, which says what a ligature stands for. */
  private openSpan(operands: string[]): string {
    const [tag, name = ''] = operands;
    const layer = tag === '/OC' ? at(this.resources, 'Properties', name) : undefined;
    this.spans.push({ line: this.lines.length, isOff: this.surroundings.isLayerOff(layer) });
    const text = operands[operands.indexOf('/ActualText') + 1] ?? '';
    return isString(text) ? `/Span << /ActualText ${text} >> BDC` : '/Span BMC';
  }
}

function pointsOf({ operator, operands }: Operation): Point[] {
  const numbers = operands.map(Number);
  const [x = 0, y = 0, width = 0, height = 0] = numbers;
  if (operator === 're') return cornersOf([x, y, x + width, y + height]);
  return numbers.flatMap((first, index): Point[] =>
    index % 2 ? [] : [[first, numbers[index + 1] ?? 0]],
  );
}
