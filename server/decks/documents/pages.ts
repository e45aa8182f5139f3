/** Reads every page of a PDF: its text, links and notes, and the part of it that is the slide. */
import type { Rect } from '../../../protocol/pdf-deck.js';
import { markdownAsHtml } from './notes/html.js';
import { printedNotesAsHtml } from './notes/printed.js';
import type { OfficeClip } from './office/types.js';
import type { PageReader } from './page-reader.js';
import type { Link, Metadata, NamedClip, PageReading, Split } from './pdfium/types.js';
import { bookmarkTitles, headingsOf, type Heading } from './titles.js';

const FOOTER_TOP = 0.88;

export interface Page {
  /** In the PDF, from 0. */
  index: number;
  /** What the speaker's own program calls this page or slide, from 1. */
  number: number;
  /** The part of the page that the audience may see. */
  crop: Rect;
  /** The width of that part, divided by its height. */
  ratio: number;
  label: string;
  hasBookmark: boolean;
  /** Empty if there is none, or if it says no more than "Slide 3". */
  bookmark: string;
  heading: Heading;
  lines: string[];
  /** Those of the lines that are at the foot of the page. */
  footer: string[];
  links: Link[];
  namedClips: (NamedClip & Partial<Omit<OfficeClip, 'file'>>)[];
  graphics: string[];
  unembeddedLetters: string;
  /** Whether Beamer has put text outside the page, as it does with what a later overlay uncovers. */
  hasCoveredText: boolean;
  /** The page's notes, each as HTML. */
  notes: string[];
  /** The whole page is the speaker's, so it is not a step. */
  isNotePage: boolean;
}

/** `splitOf` says which part of each page is the slide. A page's reading has the same index. */
export async function readPages(
  reader: PageReader,
  metadata: Metadata,
  splitOf: (index: number) => Split,
): Promise<{ pages: Page[]; readings: PageReading[] }> {
  const read = [];
  for (const [index, size] of metadata.pages.entries()) {
    const split = { ...splitOf(index), hasMisplacedLinks: /TeX/.test(metadata.madeBy) };
    read.push({ ...size, split, reading: await reader.read(index, split) });
  }
  const bookmarks = bookmarkTitles(read.map(({ bookmark }) => bookmark));
  const headings = headingsOf(
    read.map(({ reading, height, split }) => ({
      lines: reading.lines,
      height: height * split.slide.height,
    })),
  );
  const pages = read.map(({ ratio, label, bookmark, split, reading }, index): Page => {
    const { lines, noteLines, objects } = reading;
    return {
      index,
      number: index + 1,
      crop: split.slide,
      ratio: (ratio * split.slide.width) / split.slide.height,
      // LaTeX's way of making a second screen puts the labels on the wrong pages.
      label: split.notes && /TeX/.test(metadata.madeBy) ? '' : label,
      hasBookmark: bookmark !== '',
      bookmark: bookmarks[index] ?? '',
      heading: headings[index] ?? { text: '', y: 0 },
      lines: lines.map(({ text }) => text),
      footer: lines.filter(({ box }) => box.y > FOOTER_TOP).map(({ text }) => text),
      links: reading.links,
      namedClips: reading.clips,
      graphics: reading.graphics,
      unembeddedLetters: reading.unembeddedLetters,
      hasCoveredText: objects.some(({ box }) => box.x > 1),
      notes: [
        ...reading.annotations.map(markdownAsHtml),
        printedNotesAsHtml(noteLines, objects, split.notes),
      ],
      isNotePage: false,
    };
  });
  return { pages, readings: read.map(({ reading }) => reading) };
}
