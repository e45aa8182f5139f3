/** The renderer's thread, for one version of one PDF. */
import { answerCalls, threadData } from '../thread.js';
import { annotatedLinks, linksWithin, readNotes, writtenLinks } from './annotations.js';
import { readCharacters } from './characters.js';
import { PdfDocument } from './document.js';
import { draw, type Bitmap } from './draw.js';
import { lendSystemFonts } from './fonts.js';
import { PageSpace } from './geometry.js';
import { memoryBytes, pdfium } from './library.js';
import { survey } from './survey.js';
import { linesWithin } from './text.js';
import type { PageReading, PdfFile, RendererCalls, Split } from './types.js';
import { asWebp } from './webp.js';

const BLOATED_BYTES = 96 * 1024 * 1024;

lendSystemFonts();
const file = await threadData<PdfFile>();
const document = new PdfDocument(file);
let drawn: Bitmap | undefined;

function read(page: number, { slide, notes }: Split): PageReading {
  const space = new PageSpace(page);
  const textPage = pdfium.FPDFText_LoadPage(page);
  const characters = readCharacters(textPage, space);
  const areas = [...annotatedLinks(document.handle, page, space), ...writtenLinks(textPage, space)];
  const reading = {
    lines: linesWithin(slide, characters, textPage, space),
    noteLines: notes ? linesWithin(notes, characters, textPage, space) : [],
    annotations: readNotes(page),
    links: linksWithin(slide, areas, characters),
  };
  pdfium.FPDFText_ClosePage(textPage);
  return reading;
}

answerCalls({
  survey: () => survey(document.handle, file.name),
  read: ({ index, split }) => document.withPage(index, (page) => read(page, split)),
  draw(drawing) {
    drawn = document.withPage(drawing.index, (page) => draw(page, drawing));
  },
  async encode() {
    if (!drawn) throw new Error('nothing was drawn');
    const bytes = await asWebp(drawn);
    drawn.free();
    drawn = undefined;
    return { bytes, isBloated: memoryBytes() > BLOATED_BYTES };
  },
} satisfies RendererCalls);
