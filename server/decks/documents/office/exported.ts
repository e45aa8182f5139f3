/** A PDF that was exported from an office file has no notes, but the office file beside it does. */
import { basename, extname } from 'node:path';
import type { Advice } from '../../../common/advice.js';
import { errorMessage } from '../../../common/errors.js';
import { quoted } from '../../../common/text.js';
import { fileBeside } from '../beside.js';
import type { Page } from '../pages.js';
import { readOfficeSlides } from './convert.js';
import type { OfficeSlide } from './types.js';

/** The office files whose notes can be read without LibreOffice. */
export const SOURCE_EXTENSIONS = ['.pptx', '.pptm', '.ppsx', '.odp'];
/** Titles can be pictures, or be read in another order, so only this share of them must be found. */
const LEAST_TITLES_FOUND = 0.7;

export const lendsNotes = (path: string) => SOURCE_EXTENSIONS.includes(extname(path).toLowerCase());

/** The PDF beside an office file, if that could be shown with the file's notes. */
export const exportOf = async (path: string) =>
  lendsNotes(path) ? fileBeside(path, ['.pdf']) : undefined;

const lettersOf = (text: string) =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** The slides of `source`, if they are the ones that the pages show. */
export async function slidesOfSource(
  source: string,
  pages: Page[],
  signal: AbortSignal,
): Promise<{ slides?: OfficeSlide[]; advice: Advice[] }> {
  const name = quoted(basename(source));
  const withoutNotes = (why: string, fix: string) => ({
    advice: [{ what: `The notes in ${name} are left out, since ${why}`, fix }],
  });
  let slides: OfficeSlide[];
  try {
    slides = await readOfficeSlides(source, signal);
  } catch (error) {
    return withoutNotes(
      `it can't be read. ${errorMessage(error).replace(/: [^:]*$/, '')}`,
      'save it again, without a password',
    );
  }
  if (!slides.some(({ notes }) => notes)) return { advice: [] };
  const exportAgain = 'export the PDF again, without hidden slides';
  if (slides.length !== pages.length)
    return withoutNotes(
      `it shows ${slides.length} slides and the PDF has ${pages.length} pages`,
      exportAgain,
    );

  const titled = slides.flatMap((slide, index) => {
    const title = slide.title || slide.firstParagraph;
    const text = lettersOf(pages[index]?.lines.join('') ?? '');
    return text && lettersOf(title) ? { title: lettersOf(title), text } : [];
  });
  const isOnItsPage = ({ title, text }: (typeof titled)[number]) => text.includes(title);
  const hasMoved = (slide: (typeof titled)[number]) =>
    !isOnItsPage(slide) &&
    titled.some((other) => !isOnItsPage(other) && other.text.includes(slide.title));
  if (
    titled.some(hasMoved) ||
    titled.filter(isOnItsPage).length < LEAST_TITLES_FOUND * titled.length
  )
    return withoutNotes("its slides are not the PDF's pages", exportAgain);
  return { slides, advice: [] };
}
