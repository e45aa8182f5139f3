/** Reads printed steps: the pixels of each, and its page for the handout. */
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import {
  drawObject,
  PDFDocument,
  popGraphicsState,
  pushGraphicsState,
  scale,
  type PDFPage,
} from '@cantoo/pdf-lib';
import { Copier } from './copier.js';
import type { Lettering } from './lettering.js';
import { looksAlike, type Look } from './looks.js';
import { copyPage } from './page-copy.js';
import { PdfInMemory } from './pdf-in-memory.js';
import { WHOLE, type PrintedStep } from './types.js';

const LOOK_SIZE = 480;
/** A page that can't be copied becomes a picture of about 200 dpi on A4. */
const PICTURE_SIZE = 2_400;
/**
 * The width in points of a page that is a picture. It is the same as that of a printed HTML deck.
 */
const PAGE_WIDTH = 960;

interface OpenFile {
  path: string;
  renderer: PdfInMemory;
  /** Undefined for a file that only PDFium can read. */
  parsed: PDFDocument | undefined;
}

export class StepPages {
  private readonly copier: Copier;
  /** A document has one file for all its steps, and an HTML deck has one for each. */
  private file: OpenFile | undefined;

  constructor(
    private readonly handout: PDFDocument,
    private readonly lettering: Lettering,
  ) {
    this.copier = new Copier(handout.context);
  }

  /** The step's pixels, as the stage showed them. */
  async lookOf(step: PrintedStep): Promise<Look> {
    if (!step.screenshot) return (await this.open(step.file)).renderer.draw(step, LOOK_SIZE);
    // PDFium reads JPEG, but only from within a PDF.
    const wrapper = await PDFDocument.create();
    await addScreenshot(wrapper, step.screenshot);
    const renderer = new PdfInMemory(await wrapper.save());
    const look = renderer.draw({ index: 0, crop: WHOLE }, LOOK_SIZE);
    renderer.close();
    return look;
  }

  /** Adds the step as it was printed, or where that fails as a picture with its text. */
  async add(step: PrintedStep): Promise<PDFPage> {
    const { renderer, parsed } = await this.open(step.file);
    const isFaithful =
      !step.screenshot || looksAlike(renderer.draw(step, LOOK_SIZE), await this.lookOf(step));
    const copy = isFaithful && parsed && this.copy(parsed, step);
    if (copy) return copy;
    const page = step.screenshot
      ? await addScreenshot(this.handout, step.screenshot)
      : addPicture(this.handout, renderer.draw(step, PICTURE_SIZE));
    await this.addUnseenText(page, step.lines);
    return page;
  }

  private copy(source: PDFDocument, { index, crop }: PrintedStep): PDFPage | undefined {
    try {
      return copyPage(source.getPage(index), crop, this.handout, this.copier);
    } catch {
      // PDFium is more forgiving of a damaged page.
      return undefined;
    }
  }

  private async addUnseenText(page: PDFPage, lines: string[]): Promise<void> {
    await this.lettering.prepare(lines);
    const { width, height } = page.getSize();
    const spacing = height / Math.max(20, lines.length + 1);
    for (const [index, line] of lines.entries()) {
      const size = Math.min(0.7 * spacing, width / (this.lettering.widthOf(line, 1) + 1));
      this.lettering.draw(page, line, {
        x: 1,
        y: height - (index + 1) * spacing,
        size,
        opacity: 0,
      });
    }
  }

  private async open(path: string): Promise<OpenFile> {
    if (this.file?.path === path) return this.file;
    this.file?.renderer.close();
    const bytes = readFileSync(path);
    const renderer = new PdfInMemory(bytes);
    // Where the two count pages differently, a step's index could name a hidden page.
    const parsed = await PDFDocument.load(bytes, { password: '', updateMetadata: false })
      .then((document) => (document.getPageCount() === renderer.pageCount ? document : undefined))
      .catch(() => undefined);
    return (this.file = { path, renderer, parsed });
  }
}

async function addScreenshot(document: PDFDocument, path: string): Promise<PDFPage> {
  const image = await document.embedJpg(new Uint8Array(readFileSync(path)));
  const page = document.addPage([PAGE_WIDTH, (PAGE_WIDTH * image.height) / image.width]);
  page.drawImage(image, page.getSize());
  return page;
}

function addPicture(document: PDFDocument, { width, height, pixels }: Look): PDFPage {
  const colours = pixels.filter((_, at) => at % 4 < 3);
  const image = document.context.stream(deflateSync(colours), {
    Type: 'XObject',
    Subtype: 'Image',
    Width: width,
    Height: height,
    ColorSpace: 'DeviceRGB',
    BitsPerComponent: 8,
    Filter: 'FlateDecode',
  });
  const page = document.addPage([PAGE_WIDTH, (PAGE_WIDTH * height) / width]);
  const name = page.node.newXObject('Picture', document.context.register(image));
  const fitted = scale(page.getWidth(), page.getHeight());
  page.pushOperators(pushGraphicsState(), fitted, drawObject(name), popGraphicsState());
  return page;
}
