/** The renderer's thread, for one version of one PDF. */
import type { Rect } from '../../../../protocol/pdf-deck.js';
import { holdsMiddleOf, relativeTo } from '../rects.js';
import { answerCalls, threadData } from '../thread.js';
import { annotatedLinks, linksWithin, readNotes, writtenLinks } from './annotations.js';
import { readCharacters, unembeddedLetters } from './characters.js';
import { readClips } from './clips.js';
import { PdfDocument } from './document.js';
import { draw, type Bitmap } from './draw.js';
import { lendSystemFonts, requireLetters } from './fonts.js';
import { PageSpace } from './geometry.js';
import { memoryBytes, pdfium } from './library.js';
import { notesPositionInXmp, readMetadata } from './metadata.js';
import { areasOfSlide } from './misplaced.js';
import { readObjects } from './objects.js';
import { linesWithin } from './text.js';
import type { PageReading, PdfFile, RendererCalls, Split } from './types.js';
import { asWebp } from './webp.js';

const BLOATED_BYTES = 96 * 1024 * 1024;

lendSystemFonts();
const file = await threadData<PdfFile>();
const document = new PdfDocument(file);
let drawn: Bitmap | undefined;

function read(page: number, index: number, split: Split): PageReading {
  const { slide, notes } = split;
  const space = new PageSpace(page);
  const textPage = pdfium.FPDFText_LoadPage(page);
  const characters = readCharacters(textPage, space);
  const onSlide = <Area extends { box: Rect }>(all: Area[]) =>
    areasOfSlide(all, split, characters, space);
  const areas = [
    ...onSlide(annotatedLinks(document.handle, page, space)),
    ...writtenLinks(textPage, space),
  ];
  const reading = {
    lines: linesWithin(slide, characters, textPage, space),
    noteLines: notes ? linesWithin(notes, characters, textPage, space) : [],
    annotations: readNotes(page),
    links: linksWithin(slide, areas, characters),
    clips: onSlide(readClips(document.handle, page, index, space))
      .filter(({ box }) => holdsMiddleOf(slide, box))
      .map(({ box, file }) => ({ box: relativeTo(slide, box), file })),
    unembeddedLetters: unembeddedLetters(characters, textPage),
    ...readObjects(page, space),
  };
  pdfium.FPDFText_ClosePage(textPage);
  return reading;
}

answerCalls({
  metadata: () => readMetadata(document.handle, file.name),
  notesPositionInXmp: () => notesPositionInXmp(file),
  read: ({ index, split }) => document.withPage(index, (page) => read(page, index, split)),
  draw(drawing) {
    if (requireLetters(drawing.unembeddedLetters)) document.reopen();
    drawn = document.withPage(drawing.index, (page) => draw(document.handle, page, drawing));
  },
  async encode() {
    if (!drawn) throw new Error('nothing was drawn');
    const bytes = await asWebp(drawn);
    drawn.free();
    drawn = undefined;
    return { bytes, isBloated: memoryBytes() > BLOATED_BYTES };
  },
} satisfies RendererCalls);
