/** Reads every page of a PDF: its text, links and notes, and the part of it that is the slide. */
import type { Rect } from '../../../protocol/pdf-deck.js';
import { errorMessage } from '../../common/errors.js';
import type { SecondScreen } from '../../common/options.js';
import { markdownAsHtml } from './notes/html.js';
import { isBeamerNotePage, printedNotesAsHtml } from './notes/printed.js';
import type { Link, PageReading, RendererCalls, Split, Survey } from './pdfium/types.js';
import { fits, guessSecondScreen, SPLITS, WHOLE_PAGE } from './second-screen.js';
import type { Thread } from './thread.js';
import { bookmarkTitles, headingOf, type Heading } from './titles.js';

const READ_MS = 5_000;
/** A file whose every page hangs must still open. */
const MOST_LOST_MS = 4 * READ_MS;
const FOOTER_TOP = 0.88;
const NOTHING: PageReading = { lines: [], noteLines: [], annotations: [], links: [] };

export interface Page {
  /** In the PDF, from 0. */
  index: number;
  /** What the speaker's own program calls this page or slide, from 1. */
  number: number;
  crop: Rect;
  /** Of the slide alone. */
  ratio: number;
  label: string;
  bookmark: string;
  heading: Heading;
  lines: string[];
  /** Those of the lines that are at the foot of the page. */
  footer: string[];
  links: Link[];
  /** HTML. */
  notes: string[];
  /** Beamer's `show notes` puts one of these after a slide. */
  isNotePage: boolean;
}

export async function readPages(
  renderer: Thread<RendererCalls>,
  survey: Survey,
  given: SecondScreen | undefined,
) {
  const unread = new Map<number, string>();
  let lostMs = 0;
  async function read(index: number, split: Split): Promise<PageReading> {
    if (lostMs >= MOST_LOST_MS && !unread.has(index)) unread.set(index, 'too many pages hang');
    if (unread.has(index)) return NOTHING;
    await renderer.start();
    const started = performance.now();
    return renderer.call('read', { index, split }, READ_MS).catch((error: unknown) => {
      lostMs += performance.now() - started;
      unread.set(index, errorMessage(error));
      return NOTHING;
    });
  }

  const secondScreen =
    given ?? (await guessSecondScreen(survey, async (at) => (await read(at, WHOLE_PAGE)).lines));
  const bookmarks = bookmarkTitles(survey.pages.map(({ bookmark }) => bookmark));
  const pages: Page[] = [];
  for (const [index, { ratio, label }] of survey.pages.entries()) {
    const split = given || fits(secondScreen, ratio) ? SPLITS[secondScreen] : WHOLE_PAGE;
    const { lines, noteLines, annotations, links } = await read(index, split);
    const isNotePage = !given && isBeamerNotePage(lines);
    const printed = printedNotesAsHtml(isNotePage ? lines : noteLines);
    pages.push({
      index,
      number: index + 1,
      crop: split.slide,
      ratio: (ratio * split.slide.width) / split.slide.height,
      // LaTeX's way of making a second screen puts the labels on the wrong pages.
      label: split.notes && /TeX/.test(survey.madeBy) ? '' : label,
      bookmark: bookmarks[index] ?? '',
      heading: headingOf(lines),
      lines: lines.map(({ text }) => text),
      footer: lines.filter(({ box }) => box.y > FOOTER_TOP).map(({ text }) => text),
      links,
      notes: [...annotations.map(markdownAsHtml), printed],
      isNotePage,
    });
  }
  return { pages, secondScreen, unread };
}
