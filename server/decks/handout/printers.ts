/** Turns a deck's steps into pages of PDF files: a document's are there already, and a browser prints the others. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Slide } from '../../../protocol/messages.js';
import type { Block } from '../../../protocol/pictures.js';
import { ProblemError } from '../../common/errors.js';
import type { HandoutOrder, SourcePdf } from '../../common/handout.js';
import { StepCount } from '../pictures/step-count.js';
import { RehearsalBrowser, type ChromeOptions } from '../rehearsal/index.js';
import { serveOnLoopback, type Site } from '../rehearsal/loopback-site.js';
import { WHOLE, type PrintedStep } from './types.js';

/** For canvases, and for the screenshot that stands in for a bad print. */
const PIXEL_RATIO = 1.5;

export interface Printer {
  /** Null if they can't be listed. */
  readonly slides: Slide[] | null;
  /** Where slides can't be listed, this is an upper bound until the end has been found. */
  readonly lastStep: number;
  /** Undefined for a step that only repeats an earlier one, in a deck whose slides can't be listed. */
  print(step: number): Promise<PrintedStep | undefined>;
  close(): Promise<void>;
}

export async function documentPrinter(pdf: SourcePdf, folder: string): Promise<Printer> {
  const file = join(folder, 'deck.pdf');
  await writeFile(file, chunksOf(pdf.file));
  return {
    slides: pdf.slides,
    lastStep: pdf.steps.length,
    async print(step) {
      const page = pdf.steps[step - 1];
      if (!page) return undefined;
      const { index, crop, footer } = page;
      // A page number in the footer would make each build look like a replacement.
      const lines = page.lines.map((line) =>
        footer.includes(line) ? line.replace(/\d/g, '') : line,
      );
      return { file, index, crop, box: WHOLE, lines };
    },
    close: async () => {},
  };
}

/** Reads by position, since the deck's renderers share the file. */
async function* chunksOf(file: SourcePdf['file']): AsyncGenerator<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(1 << 20), position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

export async function browserPrinter(
  options: ChromeOptions,
  site: Site,
  folder: string,
  { signal, isDuringTalk }: HandoutOrder,
): Promise<Printer> {
  const isOff = options.chrome?.toLowerCase() === 'none';
  const browser = isOff
    ? '--chrome is "none"'
    : await RehearsalBrowser.tryToStart(options, { isBackground: isDuringTalk });
  if (typeof browser === 'string') {
    const remedy = 'install Chrome, Edge or Chromium, or give --chrome its program';
    const sentence = `An HTML deck's handout needs a browser, but ${browser}: ${remedy}.`;
    throw new ProblemError('unavailable', sentence, 503, false);
  }
  const loopback = await serveOnLoopback(site);
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= browser.close().then(loopback.close));
  signal.addEventListener('abort', () => void close());
  try {
    signal.throwIfAborted();
    const deck = await browser.openStepped(loopback, PIXEL_RATIO);
    const count = new StepCount(deck.slides?.map(({ steps }) => steps));
    const screens = new Set<string>();
    return {
      slides: deck.slides,
      get lastStep() {
        return count.last;
      },
      async print(step) {
        const { box, reading } = await deck.show(step);
        const screen = JSON.stringify([reading.text, reading.pictures]);
        count.note(step, screen, count.slides);
        if (!count.slides && screens.has(screen)) return undefined;
        screens.add(screen);
        const [file, screenshot] = [join(folder, `${step}.pdf`), join(folder, `${step}.jpg`)];
        const { blocks } = await deck.text();
        await writeFile(screenshot, await deck.tab.screenshot('jpeg'), 'base64');
        await writeFile(file, await deck.tab.print(), 'base64');
        return { file, index: 0, crop: WHOLE, box, lines: blocks.flatMap(linesOf), screenshot };
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function linesOf(block: Block): string[] {
  if (block.type === 'image') return [];
  if (block.type === 'code') return block.text.split('\n');
  if (block.type === 'table') return block.rows.map((cells) => cells.join(' '));
  return [block.spans.map(({ text }) => text).join('')];
}
