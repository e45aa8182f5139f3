/** The thread that puts a handout together, a slide at a time, so that no move waits for it. */
import { PDFDocument, PDFRef, type PDFObject } from '@cantoo/pdf-lib';
import { BOARD_COLOR } from '../../../protocol/ink.js';
import { lendSystemFonts } from '../documents/pdfium/fonts.js';
import { answerCalls } from '../documents/thread.js';
import { addBookmarks, type Bookmark } from './bookmarks.js';
import { colorOf, drawInk } from './ink.js';
import { Lettering } from './lettering.js';
import { statesToKeep, type State } from './looks.js';
import { childrenOf } from './objects.js';
import { drawPoll } from './poll-chart.js';
import { StepPages } from './step-pages.js';
import { WHOLE, type HandoutCalls, type HandoutSlide, type PrintedStep } from './types.js';

lendSystemFonts();
const handout = await PDFDocument.create({ updateMetadata: false });
const lettering = new Lettering(handout);
const stepPages = new StepPages(handout, lettering);
const bookmarks: Bookmark[] = [];

async function stepsToKeep(steps: PrintedStep[]): Promise<PrintedStep[]> {
  if (steps.length === 1) return steps;
  const states: State[] = [];
  for (const step of steps) states.push({ look: await stepPages.lookOf(step), lines: step.lines });
  const kept = statesToKeep(states);
  return steps.filter((_, index) => kept.includes(index));
}

async function add({ number, title, steps, strokes, boards, polls }: HandoutSlide): Promise<void> {
  const firstPage = handout.getPageCount();
  // The stage keeps a slide's ink through its builds, and so does the handout.
  for (const step of await stepsToKeep(steps))
    drawInk(await stepPages.add(step), strokes, step.box);

  const page = handout.getPage(firstPage);
  const { width, height } = page.getSize();
  const children: Bookmark[] = [];
  for (const [index, board] of boards.filter(({ length }) => length > 0).entries()) {
    const sheet = handout.addPage([width, height]);
    sheet.drawRectangle({ width, height, color: colorOf(BOARD_COLOR) });
    drawInk(sheet, board, steps.at(-1)?.box ?? WHOLE);
    children.push({ title: `Board ${index + 1}`, page: sheet });
  }
  for (const poll of polls) {
    const sheet = handout.addPage([width, height]);
    await drawPoll(sheet, poll, lettering);
    children.push({ title: `Poll: ${poll.question}`, page: sheet });
  }
  bookmarks.push({ title: title || `Slide ${number}`, page, children });
}

/** A page that was given up halfway has left objects behind, which may be pictures with notes. */
function dropUnusedObjects(): void {
  const { context, catalog } = handout;
  const used = new Set<PDFObject | undefined>([catalog, ...Object.values(context.trailerInfo)]);
  for (const object of used) {
    const children = object instanceof PDFRef ? [context.lookup(object)] : childrenOf(object);
    for (const child of children) used.add(child);
  }
  for (const [ref] of context.enumerateIndirectObjects()) if (!used.has(ref)) context.delete(ref);
}

answerCalls({
  add,
  async finish(title) {
    addBookmarks(handout, bookmarks);
    handout.setTitle(title);
    handout.setProducer('Deckhand');
    await handout.flush();
    dropUnusedObjects();
    return { bytes: (await handout.save({ objectsPerTick: Infinity })).slice().buffer };
  },
} satisfies HandoutCalls);
