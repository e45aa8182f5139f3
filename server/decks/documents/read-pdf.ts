/** Finds a PDF's slides and notes, wherever its speaker has put the notes. */
import type { Advice } from '../../common/advice.js';
import type { SecondScreen } from '../../common/options.js';
import { fileBeside } from './beside.js';
import { markNotePages, splitOfNotesSheets } from './notes/note-pages.js';
import { readPdfpc } from './notes/pdfpc-file.js';
import type { Pdfpc } from './notes/pdfpc.js';
import { slidesOfSource, SOURCE_EXTENSIONS } from './office/exported.js';
import type { PageReader } from './page-reader.js';
import { readPages, type Page } from './pages.js';
import type { Metadata } from './pdfium/types.js';
import {
  fits,
  guessSecondScreen,
  SPLITS,
  statedSide,
  WHOLE_PAGE,
  type ChosenSide,
  type Guess,
} from './second-screen.js';
import { outlineOfExport, outlineOfPdf } from './slides.js';
import { numbered } from './wording.js';

interface PdfSettings {
  path: string;
  signal: AbortSignal;
  /** The side that the speaker has given as an option. */
  secondScreen: SecondScreen | undefined;
  decided: ChosenSide | undefined;
  /** Stands in for a pdfpc file that is half written. */
  previousPdfpc: Pdfpc | undefined;
}

const SHOW_WHOLE = 'if that is wrong, give --second-screen none';

export async function readPdf(reader: PageReader, metadata: Metadata, settings: PdfSettings) {
  const { path, previousPdfpc } = settings;
  const { pdfpc, advice } = await readPdfpc(path, metadata.pdfpc, previousPdfpc);
  const given = settings.secondScreen ?? statedSide(pdfpc?.secondScreen);
  const guess = given ? undefined : await guessSecondScreen(reader, metadata);
  const sheets = guess?.side === 'none' ? await splitOfNotesSheets(reader, metadata) : undefined;
  const { decided } = settings;
  if (guess?.candidates.length && guess.side === decided?.guessed) guess.chosen = decided.side;
  const side = given ?? guess?.chosen ?? guess?.side ?? 'none';
  const splitOf = (index: number) =>
    sheets ?? (given || fits(side, metadata.pages[index]?.ratio ?? 1) ? SPLITS[side] : WHOLE_PAGE);

  const { pages, readings } = await readPages(reader, metadata, splitOf);
  if (guess?.side === 'none' && !sheets) markNotePages(pages, readings, metadata.madeBy);
  if (guess) advice.push(...adviceOnGuess(guess), ...adviceOnNotePages(pages));
  if (sheets) {
    const what = 'Each page is taken for a notes page, so the audience gets only the slide on it';
    advice.push({ what, fix: SHOW_WHOLE });
  }
  const outline = outlineOfPdf(pages, metadata.madeBy, pdfpc);
  const hasOwnNotes = pdfpc || side !== 'none' || sheets || outline.steps.length < pages.length;
  const source = hasOwnNotes ? undefined : await fileBeside(path, SOURCE_EXTENSIONS);
  const original = source ? await slidesOfSource(source, pages, settings.signal) : undefined;
  advice.push(...(original?.advice ?? []));
  return {
    ...(original?.slides ? outlineOfExport(pages, original.slides) : outline),
    advice,
    pdfpc,
    guess,
  };
}

function adviceOnGuess({ side, candidates, isCertain, chosen }: Guess): Advice[] {
  if (chosen) return [];
  const taken = `The ${side} half of each page is taken for speaker notes, and only the phone gets it`;
  if (isCertain) return side === 'none' ? [] : [{ what: taken, fix: SHOW_WHOLE }];
  const what =
    side === 'none'
      ? 'Each page is shown whole, though it has the shape of a slide with its notes'
      : `${taken}, but the file leaves it in doubt which half they are on`;
  const flag = `--second-screen ${candidates.join(', ')} or none`;
  return [{ what, fix: `look at both halves on the start page and choose, or give ${flag}` }];
}

function adviceOnNotePages(pages: Page[]): Advice[] {
  const numbers = pages.filter(({ isNotePage }) => isNotePage).map(({ number }) => number);
  if (numbers.length === 0) return [];
  const what = `Only the phone gets ${numbered('page', numbers)}, taken for speaker notes`;
  return [{ what, fix: SHOW_WHOLE }];
}
